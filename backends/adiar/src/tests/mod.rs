//! Tests that shrink the engine's thresholds, so that small BDDs take every path.

mod against_libbdd;
mod caching;
mod cancelling;
mod direct;
mod faults;
mod forcing;
mod identity;
mod images;
mod loops;
mod many_levels;
mod order;
mod reachable;
mod reordered_programs;
mod reordering;
mod skipping;
mod solutions;
mod table;
mod truth_tables;
mod versions;
mod weights;

use std::sync::atomic::Ordering::Relaxed;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::tuning::{ImageAlgorithm, Strategy, Tuning};
use crate::{Algorithm, Bdd, Engine, Node, Options, Var, Version};

const VERSIONS: [Version; 5] = [
    Version::Naive,
    Version::SkipTranspose,
    Version::Prune,
    Version::ReduceReplace,
    Version::Shift,
];

fn engine(algorithm: Algorithm, budget: usize, tune: impl FnOnce(&mut Tuning)) -> Engine {
    let mut tuning = Tuning::new(budget, 1);
    tune(&mut tuning);
    Engine::tuned(Options { algorithm, ..Options::new(budget) }, tuning)
}

/// Blocks of 1 KiB and tables of 1 KiB, in a budget that a few thousand nodes fill.
fn cramped(algorithm: Algorithm, tune: impl FnOnce(&mut Tuning)) -> Engine {
    engine(algorithm, 320 << 10, |tuning| {
        (tuning.block_bytes, tuning.largest_quota, tuning.batch) = (1024, 1024, 8);
        (tuning.flat_nodes, tuning.table_bytes, tuning.largest_set) = (8, 16 << 10, 64);
        tune(tuning);
    })
}

/// Makes every image start with the subset construction, and go on in stages. It leaves no room for
/// a set that continues in the next batch, so the first such set makes the sweep give up.
fn let_sets_outgrow(tuning: &mut Tuning) {
    (tuning.small_relation, tuning.largest_set, tuning.batch) = (0, 0, 2);
    tuning.stages.most_cache_bytes = 0;
}

/// Defines a module of tests that runs `$check` on every kind of engine.
macro_rules! on_every_engine {
    ($check:ident) => {
        $crate::tests::on_every_engine!(@each $check;
            hybrid: engine(Hybrid, ROOMY, |_| {});
            hybrid_with_a_full_table: engine(Hybrid, ROOMY, |t| t.table_bytes = 48 << 10);
            hybrid_with_few_opcodes: engine(Hybrid, ROOMY, |t| t.opcodes = 9);
            append: engine(Sweeps, ROOMY, |t| t.strategy = Some(Strategy::Append));
            direct: engine(Sweeps, ROOMY, |t| (t.strategy, t.batch) = (Some(Strategy::Direct), 8));
            sets: engine(Sweeps, ROOMY, |t| t.strategy = Some(Strategy::Sets));
            nested: engine(Sweeps, ROOMY, |t| t.strategy = Some(Strategy::Nested));
            sets_that_outgrow: engine(Sweeps, ROOMY, $crate::tests::let_sets_outgrow);
            wide_indices: engine(Sweeps, ROOMY, |t| {
                (t.narrow_indices, t.flat_nodes, t.strategy) = (64, 0, Some(Strategy::Sets));
            });
            threads: engine(Sweeps, ROOMY, |t| {
                (t.threads, t.parallel_width, t.strategy) = (3, 64, Some(Strategy::Sets));
            });
            buckets: engine(Sweeps, ROOMY, |t| {
                (t.patience, t.fewest_waiting, t.strategy) = (0, 1, Some(Strategy::Nested));
            });
            paper_naive: engine(Paper(VERSIONS[0]), ROOMY, |_| {});
            paper_skip_transpose: engine(Paper(VERSIONS[1]), ROOMY, |_| {});
            paper_prune: engine(Paper(VERSIONS[2]), ROOMY, |_| {});
            paper_reduce_replace: engine(Paper(VERSIONS[3]), ROOMY, |_| {});
            cramped_paper_shift: cramped(Paper(VERSIONS[4]), |_| {});
            cramped_hybrid: cramped(Hybrid, |_| {});
            cramped_sets: cramped(Sweeps, |t| t.strategy = Some(Strategy::Sets));
            cramped_nested: cramped(Sweeps, |t| t.strategy = Some(Strategy::Nested));
            cramped_wide_threads: cramped(Sweeps, |t| {
                (t.threads, t.parallel_width, t.narrow_indices) = (2, 64, 512);
            });
        );
    };
    (@each $check:ident; $($name:ident: $engine:expr;)*) => {
        mod $check {
            use $crate::Algorithm::{Hybrid, Paper, Sweeps};
            use $crate::tests::{Strategy, VERSIONS, cramped, engine};

            const ROOMY: usize = 64 << 20;

            $(#[test]
            fn $name() {
                super::$check(&$engine, stringify!($name).starts_with("cramped"));
            })*
        }
    };
}
use on_every_engine;

/// Asserts that blocks went to disk, and that a lookup, an interner and a scatter were each split.
fn assert_every_spill_path_ran(engine: &Engine) {
    assert!(engine.statistics().spilled_bytes > 0, "nothing was spilled");
    let splits = engine.0.counters.splits.each_ref().map(|count| count.load(Relaxed));
    assert!(splits[..3].iter().all(|&count| count > 0), "a table never overflowed: {splits:?}");
}

/// Asserts that each path which the engine's tuning is meant to force has run. The engine must have
/// computed images and quantifications on BDDs of a few thousand nodes.
fn assert_forced_paths_ran(engine: &Engine) {
    use ImageAlgorithm::{AndThenExists, Append, NestedSweeping, Subsets};
    let (tuning, counters, statistics) =
        (&engine.0.tuning, &engine.0.counters, engine.statistics());
    let ran = |algorithm: ImageAlgorithm| counters.starts(algorithm) > 0;
    let is_full = tuning.table_bytes < 1 << 20;
    let is_hybrid = engine.0.algorithm == Algorithm::Hybrid;
    for (path, is_forced, has_run) in [
        ("the recursion", is_hybrid && !is_full, statistics.depth_first_operations > 0),
        ("a full table", is_full, statistics.sweep_operations > 0),
        ("Append", tuning.strategy == Some(Strategy::Append), ran(Append) && !ran(Subsets)),
        ("Sets", tuning.strategy == Some(Strategy::Sets), ran(Subsets) && !ran(Append)),
        ("Nested", tuning.strategy == Some(Strategy::Nested), ran(NestedSweeping) && !ran(Subsets)),
        (
            "the paper's image",
            matches!(engine.0.algorithm, Algorithm::Paper(_)),
            ran(AndThenExists),
        ),
        ("sets that outgrow", tuning.largest_set == 0, ran(Subsets) && ran(Append)),
        ("wide indices", tuning.narrow_indices < 1 << 31, counters.too_wide.load(Relaxed) > 0),
        ("threads", tuning.threads > 1, counters.parallel_sweeps.load(Relaxed) > 0),
        ("buckets", tuning.patience == 0, counters.splits[3].load(Relaxed) > 0),
    ] {
        assert!(has_run || !is_forced, "the engine was to force {path}, but did not");
    }
}

fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A random, unreduced list of nodes over `vars`, up to `width` to a level, with arcs that skip.
fn random_nodes(random: &mut impl Rng, vars: &[Var], width: u64) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut below = 0..2;
    for (depth, &var) in vars.iter().enumerate().rev() {
        let count = width.min(1 << depth.min(20));
        let at = |place: u64| below.start + place % (below.end - below.start);
        for index in 0..count {
            // Every node below has a parent, so that the BDD is as large as the list.
            let other = match random.random_range(0..16) {
                _ if index + count < below.end - below.start => at(index + count),
                0..8 => 0,
                8 => random.random_range(0..below.end),
                _ => at(random.random()),
            };
            let (low, high) = if random.random() { (at(index), other) } else { (other, at(index)) };
            nodes.push(Node { var, low, high });
        }
        below = below.end..below.end + count;
    }
    nodes
}

fn nodes_of(f: &Bdd) -> crate::Result<Vec<Node>> {
    let mut nodes = Vec::new();
    f.for_each_node::<crate::Error>(|node| {
        nodes.push(node);
        Ok(())
    })?;
    Ok(nodes)
}
