//! Each algorithm for an image, and each way from one to another, against explicit states.

use std::sync::atomic::Ordering::Relaxed;

use rand::Rng;

use super::faults::reserve_all_but;
use super::{cramped, engine, random};
use crate::batch::Counters;
use crate::tuning::ImageAlgorithm::{
    AndThenExists, Append, CachedOrs, DepthFirst, NestedSweeping, Stages, Subsets,
};
use crate::tuning::{Strategy, Tuning};
use crate::{Algorithm, Bdd, Engine, Node, Relation};

const BITS: u32 = 12;
const STATES: usize = 1 << BITS;
/// The images that [`check`] computes: Next and Prev for each seed.
const IMAGES: u64 = 8;

/// Bit 0 of a state is the last variable.
fn variable(bit: u32) -> u32 {
    2 * (BITS - 1 - bit)
}

fn from_members(engine: &Engine, members: &[bool]) -> Bdd {
    let mut below: Vec<u64> = members.iter().map(|&is_member| is_member.into()).collect();
    let mut nodes = Vec::new();
    for var in (0..BITS).map(variable) {
        let first = nodes.len() as u64 + 2;
        nodes.extend(below.chunks(2).map(|pair| Node { var, low: pair[0], high: pair[1] }));
        below = (first..nodes.len() as u64 + 2).collect();
    }
    engine.from_nodes(nodes).unwrap()
}

#[track_caller]
fn assert_members(ours: &Bdd, members: &[bool]) {
    assert!(members.contains(&true) && members.contains(&false), "the case is trivial");
    let expected = from_members(ours.engine(), members);
    assert_eq!(ours.node_count().unwrap(), expected.node_count().unwrap());
    assert!(ours.equals(&expected).unwrap());
}

/// A transition that needs the bits of `mask` to be `before`, and sets them to `after`.
struct Transition {
    mask: usize,
    before: usize,
    after: usize,
}

fn relation(engine: &Engine, transitions: &[Transition]) -> Relation {
    let mut relation = engine.constant(false);
    for Transition { mask, before, after } in transitions {
        let mut one = engine.constant(true);
        for bit in 0..BITS {
            let (now, next, has) = (variable(bit), variable(bit) + 1, |set| set >> bit & 1 == 1);
            let part = match has(mask) {
                true => engine.cube(&[(now, has(before)), (next, has(after))]),
                false => engine.var(now).unwrap().apply(&engine.var(next).unwrap(), |a, b| a == b),
            };
            one = (&one & &part.unwrap()).unwrap();
        }
        relation = (&relation | &one).unwrap();
    }
    Relation::new(&relation).unwrap()
}

/// Checks images and quantifications, and returns the engine's counters.
fn check(engine: &Engine) -> &Counters {
    for seed in 0..IMAGES / 2 {
        let random = &mut random(seed);
        let members: Vec<bool> = (0..STATES).map(|_| random.random_ratio(1, 24)).collect();
        let transitions: Vec<Transition> = (0..24)
            .map(|_| {
                let mask = random.random_range(1..8usize) << random.random_range(0..BITS - 2);
                let [before, after] = [(); 2].map(|()| random.random_range(0..STATES) & mask);
                Transition { mask, before, after }
            })
            .collect();
        let [mut next, mut prev, mut some] = [(); 3].map(|()| vec![false; STATES]);
        let quantified = [0b1101_0010_0000, 0b0010_0100_1001][seed as usize % 2];
        for state in 0..STATES {
            for t in transitions.iter().filter(|t| state & t.mask == t.before) {
                let successor = state & !t.mask | t.after;
                next[successor] |= members[state];
                prev[state] |= members[successor];
            }
            some[state & !quantified] |= members[state];
        }
        let some: Vec<bool> = (0..STATES).map(|state| some[state & !quantified]).collect();
        let (states, relation) = (from_members(engine, &members), relation(engine, &transitions));
        assert_members(&states.relnext(&relation).unwrap(), &next);
        assert_members(&states.relprev(&relation).unwrap(), &prev);
        let vars = (0..BITS).filter(|bit| quantified >> bit & 1 == 1).map(variable);
        assert_members(&states.exists(vars).unwrap(), &some);
    }
    &engine.0.counters
}

#[test]
fn each_algorithm_runs_when_it_is_forced_and_no_other_does() {
    let sweeping = [Append, Subsets, Stages, CachedOrs, NestedSweeping, AndThenExists];
    // Each is listed with the algorithms that then run. The stages and the cached ORs take over from
    // a sweep over sets. Exists has neither Append nor the paper's image, so it uses the next best.
    for (forced, expected) in [
        (DepthFirst, &[][..]),
        (Append, &[Append, Subsets]),
        (Subsets, &[Subsets]),
        (Stages, &[Subsets, Stages]),
        (CachedOrs, &[Subsets, CachedOrs]),
        (NestedSweeping, &[NestedSweeping]),
        (AndThenExists, &[NestedSweeping, AndThenExists]),
    ] {
        let kind = if forced == DepthFirst { Algorithm::Hybrid } else { Algorithm::Sweeps };
        let engine = engine(kind, 64 << 20, |tuning| {
            (tuning.image_algorithm, tuning.stages.most_other_results) = (Some(forced), 1.0);
        });
        let counters = check(&engine);
        let started: Vec<_> =
            sweeping.into_iter().filter(|&one| counters.starts(one) > 0).collect();
        assert_eq!(started, expected);
        assert!(forced == DepthFirst || counters.starts(forced) >= IMAGES, "{forced:?}");
    }
}

/// Cuts at once and then every few levels, and never uses the cached ORs.
fn cut_early(tuning: &mut Tuning) {
    tuning.strategy = Some(Strategy::Sets);
    let limits = &mut tuning.stages;
    (limits.forecast_with_large_sets, limits.forecast_with_small_sets) = (0.0, 0.0);
    (limits.band_members_per_node, limits.most_cache_bytes) = (1.5, 0);
    (limits.forecast_per_member_done, limits.most_nested_passes) = (1.0, 0);
}

fn roomy(tune: impl FnOnce(&mut Tuning)) -> Engine {
    engine(Algorithm::Sweeps, 64 << 20, |tuning| {
        cut_early(tuning);
        tune(tuning);
    })
}

#[test]
fn stages_of_one_band_or_several_give_the_right_sets() {
    let sweeps = [0.0, 100.0].map(|fewest| {
        let engine = roomy(|tuning| {
            tuning.stages.fewest_sets_per_node = fewest;
            tuning.stages.smallest_telling_stage = 1 << 20;
        });
        check(&engine).sweeps.load(Relaxed)
    });
    assert!(sweeps[1] < sweeps[0], "no stage took several bands: {sweeps:?}");
}

#[test]
fn stages_work_on_threads_on_disk_and_with_wide_indices() {
    let on_threads = roomy(|tuning| (tuning.threads, tuning.parallel_width) = (3, 4));
    let wide = roomy(|tuning| (tuning.narrow_indices, tuning.flat_nodes) = (64, 0));
    let on_disk = cramped(Algorithm::Sweeps, cut_early);
    for engine in [&on_threads, &wide, &on_disk] {
        assert!(check(engine).starts(Stages) > 8);
    }
    assert!(on_disk.0.counters.splits[1].load(Relaxed) > 0, "no table of sets overflowed");
}

#[test]
fn a_set_that_fills_its_room_cuts_the_sweep() {
    let engine = engine(Algorithm::Sweeps, 64 << 20, |tuning| {
        (tuning.strategy, tuning.largest_set, tuning.batch) = (Some(Strategy::Sets), 2, 2);
        tuning.stages.most_cache_bytes = 0;
    });
    assert!(check(&engine).starts(Stages) > 8);
}

#[test]
fn a_set_that_outgrows_its_room_leaves_the_image_to_another_algorithm() {
    let engine = engine(Algorithm::Sweeps, 64 << 20, super::let_sets_outgrow);
    let counters = check(&engine);
    assert!(counters.starts(Subsets) >= IMAGES && counters.starts(Append) > 0);
}

#[test]
fn cached_ors_need_no_stage_if_they_have_room() {
    let engine = roomy(|tuning| {
        (tuning.stages.most_cache_bytes, tuning.stages.most_other_results) = (usize::MAX, 1.0);
    });
    let counters = check(&engine);
    assert!(counters.cached_ors.load(Relaxed) > 1000);
    assert_eq!(counters.starts(Stages), 0);
}

#[test]
fn cached_ors_that_run_out_of_room_hand_over_to_stages() {
    for quota in [1 << 10, 2 << 10] {
        let engine = roomy(|tuning| {
            (tuning.block_bytes, tuning.largest_quota, tuning.batch) = (1024, quota, 8);
            tuning.stages.most_cache_bytes = usize::MAX;
        });
        let counters = check(&engine);
        assert!(counters.cached_ors.load(Relaxed) > 0 && counters.starts(Stages) > 0);
    }
}

#[test]
fn cached_ors_do_more_work_in_less_memory_but_need_no_stage() {
    let ors = [usize::MAX, 64 << 10, 1].map(|bytes| {
        let engine = roomy(|tuning| {
            let limits = &mut tuning.stages;
            (limits.most_cache_bytes, limits.most_other_results) = (bytes, 1.0);
            limits.most_loads_per_or = 1 << 20;
        });
        let counters = check(&engine);
        assert_eq!(counters.starts(Stages), 0);
        counters.cached_ors.load(Relaxed)
    });
    assert!(ors[0] < ors[1] && ors[1] < ors[2], "{ors:?}");
}

#[test]
fn cached_ors_that_mostly_read_nodes_back_hand_over_to_stages() {
    let engine = roomy(|tuning| {
        let limits = &mut tuning.stages;
        (limits.most_cache_bytes, limits.most_other_results) = (1, 1.0);
        (limits.most_loads_per_or, limits.plentiful_bytes_per_node) = (0, u64::MAX);
    });
    let counters = check(&engine);
    assert!(counters.cached_ors.load(Relaxed) > 0 && counters.starts(Stages) > 0);
}

#[test]
fn cached_ors_work_on_disk() {
    let engine = cramped(Algorithm::Sweeps, |tuning| {
        cut_early(tuning);
        (tuning.stages.most_cache_bytes, tuning.largest_quota) = (usize::MAX, 16 << 10);
    });
    let _reserved = reserve_all_but(&engine, 96 << 10);
    assert!(check(&engine).cached_ors.load(Relaxed) > 1000);
    assert!(engine.statistics().spilled_bytes > 0);
}

#[test]
fn cached_ors_that_mostly_make_new_nodes_stop_early() {
    let ors = [0.0, 1.0].map(|most| {
        let engine = roomy(|tuning| {
            (tuning.stages.most_cache_bytes, tuning.stages.most_other_results) = (usize::MAX, most);
        });
        check(&engine).cached_ors.load(Relaxed)
    });
    assert!(0 < ors[0] && ors[0] < ors[1], "{ors:?}");
}

#[test]
fn few_quantified_variables_go_to_nested_sweeping_at_the_first_cut() {
    let cuts = [0, 32].map(|passes| {
        let engine = roomy(|tuning| tuning.stages.most_nested_passes = passes);
        let counters = check(&engine);
        assert_eq!(counters.starts(NestedSweeping) > 0, passes > 0);
        counters.starts(Stages)
    });
    assert!(cuts[1] < cuts[0], "{cuts:?}");
}

#[test]
fn sets_that_stay_small_are_never_cut() {
    let engine = engine(Algorithm::Sweeps, 64 << 20, |t| t.strategy = Some(Strategy::Sets));
    let counters = check(&engine);
    assert_eq!((counters.starts(Stages), counters.cached_ors.load(Relaxed)), (0, 0));
}
