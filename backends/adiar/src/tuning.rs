//! The engine's thresholds. Tests shrink them, to reach every path with small BDDs.

/// A way to do the ORs of a quantification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Inner sweeps that append to a table in RAM.
    Append,
    /// The subset construction.
    Sets,
    /// The paper's nested sweeping.
    Nested,
}

#[derive(Clone, Debug)]
pub(crate) struct Tuning {
    pub(crate) threads: usize,
    pub(crate) block_bytes: usize,
    pub(crate) largest_quota: usize,
    /// The requests handled in one go: few enough for their scratch to stay in the first cache.
    pub(crate) batch: usize,
    /// Indices below this are stored in 32 bits.
    pub(crate) narrow_indices: u64,
    /// Threads start at the first level with this many words.
    pub(crate) parallel_width: u64,
    /// A set with more members than this ends the subset construction.
    pub(crate) largest_set: usize,
    /// A result of up to this many nodes is kept as one flat block.
    pub(crate) flat_nodes: u64,
    /// A relation of more nodes than this is large: the subset construction pays off.
    pub(crate) small_relation: u64,
    /// The bytes that a table of nodes may take.
    pub(crate) table_bytes: usize,
    /// The only strategy to try, short of nested sweeping, which always works.
    pub(crate) strategy: Option<Strategy>,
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
            flat_nodes: (budget as u64 / 1024).min(1 << 14),
            small_relation: 1 << 12,
            table_bytes: budget / 2,
            strategy: None,
        }
    }

    pub(crate) fn allows(&self, strategy: Strategy) -> bool {
        self.strategy.is_none_or(|only| only == strategy)
    }
}
