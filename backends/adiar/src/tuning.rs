//! Every threshold that chooses an algorithm, with its reason.
//!
//! The constants are the same for all engines. The fields of [`Tuning`] follow the budget, or are
//! shrunk by the tests so that small BDDs reach every path.

/// Outside a loop, a recursion leaves its operation to the sweeps after this many steps. A sweep
/// first has to copy its operands out of the shared table, and only a long one earns that back.
pub(crate) const STEPS_OUTSIDE_LOOPS: u64 = 1 << 14;

/// The same in a loop. There the next operations will need the result in the shared table, and can
/// use what this one leaves in the cache.
pub(crate) const STEPS_IN_LOOPS: u64 = 1 << 20;

/// The same in a loop that has been seen to rely on the cache.
pub(crate) const STEPS_IN_CACHED_LOOPS: u64 = 1 << 23;

/// A loop relies on the cache if it has at least this many hits on entries of earlier operations for
/// each step. One such hit often saves hundreds of steps.
pub(crate) const CARRY_OVER_OF_CACHED_LOOPS: f64 = 0.02;

/// That rate is the mean over about this many of the latest steps.
pub(crate) const CARRY_OVER_HORIZON: u64 = 1 << 18;

/// A program counts as being in a loop for this many operations after one has repeated the
/// parameters of an earlier one. A fixed-point loop mostly has far fewer between two such.
pub(crate) const OPERATIONS_PER_LOOP: u32 = 32;

/// Operands are copied into the shared table if a recursion would be allowed this many steps for
/// each of their nodes. Otherwise it would be likely to give up after the copying.
pub(crate) const STEPS_PER_COPIED_NODE: u64 = 4;

/// A step costs about as much as copying this many nodes out of the shared table.
pub(crate) const NODES_COPIED_OUT_PER_STEP: u64 = 2;

/// The operands of a recursion are counted again after this many steps for each node that the last
/// count found, so that counting takes a small share of the time.
pub(crate) const STEPS_PER_COUNTED_NODE: u64 = 16;

/// The garbage of the shared table is collected when the table has this many times the nodes that
/// were alive last time. Dead nodes keep entries of the cache valid, and often come alive again.
pub(crate) const NODES_PER_LIVE_NODE: usize = 4;

/// No garbage is collected in a table of fewer nodes than this.
pub(crate) const NODES_BEFORE_COLLECTING: usize = 1 << 17;

/// The same in a loop that is likely to need its garbage. Nested fixed points often repeat work of millions of
/// steps earlier. In a still larger table, each step waits too long for memory to be worth that.
pub(crate) const NODES_BEFORE_COLLECTING_IN_LOOPS: usize = 1 << 22;

/// A result that took this many steps is also kept in the cache's table of costly results. Few
/// results are that costly, and all that is lost between them is quickly made again.
pub(crate) const STEPS_OF_COSTLY_RESULTS: u64 = 64;

/// The same during a saturation, where that table takes the place of a large cache.
pub(crate) const STEPS_OF_COSTLY_RESULTS_IN_SATURATION: u64 = 2;

/// Up to this length, the table of costly results grows so that it loses hardly any.
pub(crate) const COSTLY_RESULTS_BY_WORK: usize = 1 << 19;

/// Beyond that it doubles when more than one in this many new results had been in it before.
pub(crate) const RESULTS_PER_REPEAT: usize = 10;

/// A hit raises the rank of a costly result by this much. In a saturation, a result that has been
/// used once is far more likely to be used again than one that was only costly to make.
pub(crate) const RANKS_PER_HIT: u64 = 3;

/// The ranks in a full bucket fall by one after about this many of its entries have been replaced.
pub(crate) const REPLACEMENTS_PER_AGEING: usize = 16;

/// A collection during a saturation fills this many eighths of the room that it could free with the
/// nodes of costly results. More would save a few steps, but collections would come too often.
pub(crate) const KEPT_EIGHTHS: usize = 5;

/// A saturation moves to a paged table after this many collections. Each loses results that have to
/// be made again, and the paged table keeps its garbage on disk.
pub(crate) const SATURATION_COLLECTIONS: usize = 16;

/// A saturation also leaves a table after this many steps for each node or entry that it has in RAM.
/// It then mostly recomputes results that the cache has lost, which can take exponential time.
pub(crate) const SATURATION_STEPS_PER_NODE: u64 = 2048;

/// In a paged table it may take this many more for each node that it makes. About six are usual.
pub(crate) const PAGED_STEPS_PER_NODE: u64 = 256;

/// A paged table is collected when it has this many times the nodes that were alive last time.
pub(crate) const PAGED_NODES_PER_LIVE_NODE: usize = 8;

/// It may always have this many times the nodes that fit in RAM. A collection reads a page for most
/// entries of the cache, and that must be a small share of the work.
pub(crate) const PAGED_NODES_PER_NODE_IN_RAM: usize = 32;

/// The cache grows with the work done only up to this many entries, at which it fills half of a
/// processor's second-level cache. Beyond that it grows with the table, or with a long operation.
pub(crate) const CACHE_ENTRIES_BY_WORK: usize = 1 << 15;

/// Any depth-first operation gives up after this many misses for each entry of the largest cache.
/// It is then recomputing results that the cache has lost, which can take exponential time.
pub(crate) const DEPTH_FIRST_MISSES_PER_ENTRY: u64 = 8;

/// A BDD is copied into the shared table only if the table can hold this many times its nodes, so
/// that there is room for the other operands and for the result.
pub(crate) const SHARED_TABLE_NODES_PER_OPERAND_NODE: u64 = 4;

/// Apply, If-then-else and Restrict start as a sweep in RAM while their operands have at most this
/// many nodes for each variable that they span. That sweep has the lower cost per level, and
/// streaming has the lower cost per node.
pub(crate) const RESIDENT_NODES_PER_LEVEL: u64 = 128;

/// From about this many requests on each level, the direct Apply is faster than a sweep in RAM.
pub(crate) const DIRECT_REQUESTS_PER_LEVEL: u64 = 32;

/// The direct Apply has one thread. It is faster than the general sweep on up to this many.
pub(crate) const MOST_THREADS_FOR_DIRECT: usize = 2;

/// A sweep in RAM leaves the work to streaming once its requests are this many times as many.
pub(crate) const RESIDENT_GROWTH: u64 = 4;

/// A sweep in RAM takes an operand only if one array of its workspace has this many bytes for each
/// of the operand's nodes: 16 for the node, and as much again for the nodes that it adds.
pub(crate) const RESIDENT_BYTES_PER_NODE: u64 = 32;

/// A BDD is counted from the top down if it has at most this many nodes for each level. A sweep up
/// is faster for each node, but handles every level once for every 128 bits of the counts.
pub(crate) const NARROW_LEVEL_NODES: u64 = 128;

/// In the shared table, even a narrow BDD of up to this many levels gets a count of full length for
/// each node. That is faster than copying it out.
pub(crate) const DENSELY_COUNTED_LEVELS: u32 = 2048;

/// A small relation counts as local to a large set only if the set spans at least this many times
/// the bits that the relation writes. Otherwise the image rewrites most of the set anyway.
pub(crate) const LOCAL_BITS_PER_WRITTEN_BIT: usize = 2;

/// An inner sweep with cached ORs starts from this many nodes at most, which bounds its tables.
pub(crate) const CACHED_SWEEP_NODES: usize = 1 << 16;

/// The cached ORs may take this many eighths of the memory that is free when the sets start. The
/// rest holds the arcs of an inner sweep.
pub(crate) const CACHE_EIGHTHS_OF_FREE_MEMORY: usize = 5;

/// The cached ORs have one thread. With more than this many, they need plentiful memory to be faster
/// than the stages.
pub(crate) const MOST_THREADS_FOR_CACHED_ORS: usize = 2;

/// They stop at a level whose results would take more than one part in this many of the quota.
pub(crate) const QUOTA_PER_CACHED_LEVEL: usize = 4;

/// The subset construction loads the rows of a larger table in a loop of its own, since such a table
/// does not stay in the processor's L2 cache beside the hash table.
pub(crate) const L2_TABLE_BYTES: usize = 256 << 10;

/// When the growth of the sets is measured, each level weighs this much of the level below it.
/// Neighbouring levels can differ tenfold in width, so no decision should rest on a single one.
pub(crate) const LEVEL_DECAY: f64 = 0.8;

/// The most bands of levels that one stage takes. In practice such a stage is never cut.
pub(crate) const MOST_BANDS: u32 = 1 << 16;

/// When the subset construction is cut, and what follows. "The product" is the diagram of pairs
/// whose ORs are to be computed.
#[derive(Clone, Debug)]
pub(crate) struct StageLimits {
    /// Sets count as large if they have more members than this on average. A stage's own sets reach
    /// about four members, so stages gain little on smaller ones. If such sets are many, the result
    /// itself is large.
    pub(crate) large_set: f64,
    /// Large sets are cut once the forecast has this many members for each node of the product.
    /// With fewer, going through the lower levels several times costs more than it saves.
    pub(crate) forecast_with_large_sets: f64,
    /// The same limit for small sets. It is high, and only bounds the waste if they keep multiplying.
    pub(crate) forecast_with_small_sets: f64,
    /// The forecast must also be this many times the members so far. Near the end of a sweep, a cut
    /// has too little left to save.
    pub(crate) forecast_per_member_done: f64,
    /// Nested sweeping takes over at the first cut if its inner sweeps would together cover the
    /// product at most this many times. That is so if few variables are quantified.
    pub(crate) most_nested_passes: u64,
    /// A band of levels ends where the sets have this many members for each node of their level.
    pub(crate) band_members_per_node: f64,
    /// A stage with fewer sets than this for each node that it leaves has mostly copied the levels
    /// below it, so the next one takes twice as many bands. With over twice as many sets, the next
    /// one takes half as many bands.
    pub(crate) fewest_sets_per_node: f64,
    /// The number of bands stays as it is after a stage whose result is this many times smaller
    /// than the product. The lowest levels are narrow, so they say little about the others.
    pub(crate) smallest_telling_stage: u64,
    /// Memory is plentiful if this much is free for each node of the product. The tables above the cut
    /// are then kept, so that the cached ORs can go all the way up.
    pub(crate) plentiful_bytes_per_node: u64,
    /// For tests: the most bytes that the cached ORs may take. With zero, they never start.
    pub(crate) most_cache_bytes: usize,
    /// The cached ORs leave the rest to the stages once they have read back this many nodes for each
    /// OR. Reading them then takes about as long as the ORs do.
    pub(crate) most_loads_per_or: u64,
    /// The cached ORs leave the rest to the stages if more than this share of them had a result other
    /// than an operand. The image is then large, and the cache does not help. This is first checked
    /// when they have done as many ORs as the product has nodes.
    pub(crate) most_other_results: f64,
}

/// Sifting stops moving a variable in one direction once the BDDs are this many times the smallest
/// size on its way. A better position seldom lies beyond. It is CUDD's default too.
pub(crate) const SIFTING_GROWTH: f64 = 1.2;

/// An automatic reordering is due when the live nodes are this many times those after the last one.
pub(crate) const GROWTH_BETWEEN_REORDERINGS: u64 = 2;

/// A count of the live nodes visits them all. So the next one waits until this many nodes have been
/// made for each of them.
pub(crate) const NODES_MADE_PER_COUNTED_NODE: u64 = 3;

/// A reordering was useful if it left at most this share of the nodes.
pub(crate) const USEFUL_SHRINKING: f64 = 0.7;

/// The steps that an automatic reordering may take for each step of the operations since the last
/// one: if that was useful, if it was not, and if the last two were not.
pub(crate) const SIFTING_SHARES: [f64; 3] = [16.0, 0.5, 0.125];

/// Those steps are multiplied by this power of the factor by which it has shrunk the BDDs so far. A
/// quarter fewer nodes then earn about six times the steps, and half as many nodes 64 times.
pub(crate) const ALLOWANCE_EXPONENT: i32 = 6;

/// An automatic reordering in RAM makes another pass if the last one left less than this share of
/// the nodes. A better order saves far more in the operations than the pass costs.
pub(crate) const SHRINKING_TO_REPEAT: f64 = 0.9;

/// With fewer live nodes than this, an operation that blows up is interrupted even if the last
/// reorderings were of no use. Sifting is still cheap then, and the sweeps gain little.
pub(crate) const NODES_ALWAYS_INTERRUPTED: u64 = 1 << 16;

/// Every reordering may take this many steps more, which is a few milliseconds.
pub(crate) const STEPS_FREE_FOR_SIFTING: u64 = 1 << 18;

/// An automatic reordering changes the order only if that saves this share of the nodes, since a
/// change empties the cache.
pub(crate) const LEAST_AUTOMATIC_GAIN: f64 = 0.03;

/// Sifting in RAM handles about this many nodes in the time of one step.
pub(crate) const SIFTED_NODES_PER_STEP: u64 = 4;

/// With automatic reordering, saturation pauses after this many steps, and then after twice as many
/// each time. The order can change only during a pause.
pub(crate) const STEPS_BEFORE_FIRST_PAUSE: u64 = 1 << 16;

/// A way to compute an operation by sweeps. Each operation lists the ones that suit it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Sweeps in RAM that append their nodes to a table. It gives up if the table fills.
    Append,
    /// Apply with direct access to the tables of one level at a time. It gives up on a level that
    /// does not fit in RAM.
    Direct,
    /// Top-down sweeps and Reduce in external memory, for an operation that quantifies nothing.
    /// It never gives up.
    Stream,
    /// Quantification by the subset construction. It gives up only if one set outgrows its room
    /// while several threads are at work.
    Sets,
    /// Quantification by the paper's nested sweeping. It never gives up.
    Nested,
}

/// The algorithms for Next and Prev. `operations/quantification/choice.rs` chooses among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(test), expect(dead_code, reason = "only a test has to name `DepthFirst`"))]
pub(crate) enum ImageAlgorithm {
    /// The recursion on the shared table.
    DepthFirst,
    /// Nested sweeps in RAM that visit only the levels of the relation.
    Append,
    /// One sweep down over sets of pairs, as in the subset construction for automata.
    Subsets,
    /// Goes on where `CachedOrs` stop, with several shorter sweeps over sets.
    Stages,
    /// Goes on from `Subsets` if the sets grow too fast, with nested sweeps that share a cache.
    CachedOrs,
    /// The paper's nested sweeping, on a product that has the renaming built in.
    NestedSweeping,
    /// The paper's own image: And, then Exists, with a renaming before or after.
    AndThenExists,
}

impl ImageAlgorithm {
    pub(crate) const COUNT: usize = Self::AndThenExists as usize + 1;
}

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    /// The most threads that one sweep uses.
    pub(crate) threads: usize,
    /// The size of a full block. A sweep holds a few dozen open, so it is a small share of the
    /// budget.
    pub(crate) block_bytes: usize,
    /// The most bytes in one table of a sweep, however large the budget is.
    pub(crate) largest_quota: usize,
    /// The requests handled in one go: few enough for their scratch space to stay in the L1 cache.
    pub(crate) batch: usize,
    /// Indices below this are stored in 32 bits. The top bit of a word is kept as a flag.
    pub(crate) narrow_indices: u64,
    /// Threads start at the first level with this many words. A narrower one is done before a
    /// thread has woken up.
    pub(crate) parallel_width: u64,
    /// A set with more members than this cuts the subset construction, since a set has to fit in
    /// the scratch space of one batch.
    pub(crate) largest_set: usize,
    pub(crate) stages: StageLimits,
    /// Requests that skip levels go to buckets once a sweep has passed this many through a level
    /// for each one that it has expanded. A trip through a bucket costs about as much.
    pub(crate) patience: u64,
    /// Fewer requests than this never go to buckets, since the level itself costs more than they do.
    pub(crate) fewest_waiting: u64,
    /// A result of up to this many nodes is kept as one flat block, since every level of a layered
    /// BDD has bookkeeping of its own. Such a BDD is also cheap to copy into the shared table.
    pub(crate) flat_nodes: u64,
    /// A relation of up to this many nodes is small: it usually describes a few transitions, and
    /// leaves most of a set as it is. For a larger one the subset construction pays off.
    pub(crate) small_relation: u64,
    /// The bytes that the shared table may take. The rest of the budget is left for the sweeps.
    pub(crate) table_bytes: usize,
    /// How many opcodes the cache hands out before it is cleared and uses them again.
    pub(crate) opcodes: u32,
    /// No automatic reordering is due with fewer live nodes than this. Sifting so few is cheap, and
    /// the early orders decide which local minimum the later ones reach.
    pub(crate) fewest_reordered_nodes: u64,
    /// For tests: whether a saturation that outgrows the shared table may go on in a paged one.
    pub(crate) has_paged_table: bool,
    /// For tests: an operation that lists this strategy tries no other, and fails if it gives up.
    /// Any other operation goes straight to its last strategy.
    pub(crate) strategy: Option<Strategy>,
    /// For tests: the algorithm of every image. Exists follows it too if it has that algorithm.
    pub(crate) image_algorithm: Option<ImageAlgorithm>,
}

impl Tuning {
    pub(crate) fn new(budget: usize, threads: usize) -> Self {
        let block_bytes: usize = 1 << (budget / 256).clamp(4 << 10, 256 << 10).ilog2();
        Self {
            threads,
            block_bytes,
            largest_quota: 1 << 30,
            batch: 512,
            narrow_indices: 1 << 31,
            parallel_width: 4096,
            largest_set: block_bytes / 16,
            stages: StageLimits {
                large_set: 6.0,
                forecast_with_large_sets: 12.0,
                forecast_with_small_sets: 128.0,
                forecast_per_member_done: 3.0,
                most_nested_passes: 32,
                band_members_per_node: 10.0,
                fewest_sets_per_node: 2.0,
                smallest_telling_stage: 8,
                plentiful_bytes_per_node: 256,
                most_cache_bytes: usize::MAX,
                most_loads_per_or: 8,
                most_other_results: 0.5,
            },
            patience: 4,
            fewest_waiting: 32,
            flat_nodes: (budget as u64 / 1024).min(1 << 14),
            small_relation: 1 << 12,
            table_bytes: budget / 2,
            opcodes: u32::MAX,
            has_paged_table: true,
            fewest_reordered_nodes: 1 << 10,
            strategy: None,
            image_algorithm: None,
        }
    }

    /// Whether an operation that only reads a BDD may do so in RAM. It may unless a test has forced a
    /// strategy in external memory.
    pub(crate) fn allows_ram(&self) -> bool {
        matches!(self.strategy, None | Some(Strategy::Append))
    }

    /// Those of an operation's `strategies` that are to be tried.
    pub(crate) fn select<'s>(&self, strategies: &'s [Strategy]) -> &'s [Strategy] {
        let Some(forced) = self.strategy else { return strategies };
        let position = strategies.iter().position(|&strategy| strategy == forced);
        let position = position.unwrap_or(strategies.len() - 1);
        &strategies[position..=position]
    }
}
