//! When an engine reorders, what it gains, and that no error on the way loses a BDD.

use std::cell::RefCell;

use rand::Rng;
use rand::seq::SliceRandom;

use super::faults::reserve_all_but;
use super::{cramped, engine, random, random_nodes};
use crate::memory::{Fault, lock};
use crate::{Algorithm, Bdd, BigUint, Engine, Error, MIN_BUDGET, Relation, Result, Var};

const ROOMY: usize = 64 << 20;

/// Whether the variables `0..bits` have the values of the next so many. It has 3 nodes for each bit
/// if they alternate, and about 3 × 2^`bits` in the order of the numbers.
fn equality(engine: &Engine, bits: Var) -> Result<Bdd> {
    let same = |bit: Var| engine.var(bit)?.iff(&engine.var(bit + bits)?);
    (0..bits).try_fold(engine.constant(true), |rest, bit| rest & same(bit))
}

fn alternating(bits: Var) -> Vec<Var> {
    (0..bits).flat_map(|bit| [bit, bit + bits]).collect()
}

fn order_of(engine: &Engine, variables: Var) -> Vec<Var> {
    (0..variables).map(|level| engine.var_at(level).unwrap()).collect()
}

#[test]
fn automatic_reordering_is_off_at_first_and_then_keeps_a_bdd_small() {
    for algorithm in [Algorithm::Hybrid, Algorithm::Sweeps] {
        let engine = engine(algorithm, ROOMY, |_| {});
        assert_eq!(equality(&engine, 13).unwrap().node_count().unwrap(), 3 * (1 << 13) - 3);
        assert!(!engine.auto_reorder().unwrap() && engine.statistics().reorderings == 0);
        engine.set_auto_reorder(true).unwrap();
        let f = equality(&engine, 32).unwrap();
        assert_eq!(f.count(64).unwrap(), BigUint::from(1u64 << 32));
        assert!(f.node_count().unwrap() < 20_000, "{algorithm:?}: {f:?}");
    }
}

#[test]
fn an_operation_that_blows_up_is_interrupted() {
    let engine = engine(Algorithm::Hybrid, ROOMY, |_| {});
    let same = |bit: Var| engine.var(2 * bit)?.iff(&engine.var(2 * bit + 1)?);
    let small = (0..24).try_fold(engine.constant(true), |rest, bit| rest & same(bit)).unwrap();
    engine.set_auto_reorder(true).unwrap();
    // This one call would make 50 million nodes in the order of the numbers.
    let f = small.replace(|var| var / 2 + var % 2 * 24).unwrap();
    let statistics = engine.statistics();
    assert!(statistics.reorderings > 0 && statistics.sweep_operations == 0);
    assert!(f.node_count().unwrap() < 50_000, "{f:?}");
    assert_eq!(f, equality(&engine, 24).unwrap());
}

#[test]
fn little_work_goes_into_sifting_bdds_that_are_large_in_every_order() {
    let work = |is_automatic: bool| {
        let engine = engine(Algorithm::Sweeps, ROOMY, |_| {});
        engine.set_auto_reorder(is_automatic).unwrap();
        let (random, mut f) = (&mut random(16), engine.constant(true));
        for _ in 0..40 {
            let literals = [(); 6].map(|()| (random.random_range(0..26), random.random()));
            f = (f ^ engine.cube(&literals)).unwrap();
        }
        (engine.statistics(), f.fingerprint().unwrap())
    };
    let [(off, plain), (on, reordered)] = [false, true].map(work);
    assert!(on.reorderings > 3 && plain == reordered);
    assert!(on.nodes_processed < 4 * off.nodes_processed, "{on:?} against {off:?}");
}

#[test]
fn sifting_finds_the_best_order_of_an_equality_in_ram_and_on_disk() {
    for (engine, bits) in
        [(Engine::new(ROOMY).unwrap(), 10), (Engine::new(MIN_BUDGET).unwrap(), 16)]
    {
        let (f, small) = (equality(&engine, bits).unwrap(), equality(&engine, 3).unwrap());
        assert_eq!(engine.statistics().spilled_bytes > 0, bits == 16);
        let fingerprints = || [&f, &small].map(|f| f.fingerprint().unwrap());
        let before = fingerprints();
        (0..2).for_each(|_| engine.sift().unwrap());
        assert!(f.node_count().unwrap() < 5 * u64::from(bits), "{f:?}");
        assert_eq!((fingerprints(), equality(&engine, bits).unwrap()), (before, f));
    }
}

#[test]
fn an_order_may_take_a_shared_bdd_beyond_the_budget() {
    let engine = Engine::new(MIN_BUDGET).unwrap();
    engine.set_order(&alternating(17)).unwrap();
    let (f, g) = (equality(&engine, 17).unwrap(), engine.var(3).unwrap());
    assert_eq!(f.node_count().unwrap(), 51);
    engine.set_order(&Vec::from_iter(0..34)).unwrap();
    assert_eq!(f.node_count().unwrap(), 3 * (1 << 17) - 3);
    assert!(engine.statistics().spilled_bytes > MIN_BUDGET as u64 && f != g);
    assert_eq!((&f & &g).unwrap().count(34).unwrap(), BigUint::from(1u32 << 16));
}

#[test]
fn groups_and_state_bits_stay_together() {
    for algorithm in [Algorithm::Hybrid, Algorithm::Sweeps] {
        let engine = engine(algorithm, ROOMY, |_| {});
        let f = equality(&engine, 8).unwrap();
        // The last group has variables that no BDD depends on.
        for group in [&[2, 0, 1][..], &[2, 3], &[15, 16, 17]] {
            engine.group(group).unwrap();
        }
        Relation::new(&f).unwrap();
        engine.sift().unwrap();
        assert!(f.node_count().unwrap() < 200, "{f:?}");
        let order = order_of(&engine, 18);
        for group in [&[0, 1, 2, 3][..], &[14, 15, 16, 17], &[4, 5], &[10, 11]] {
            assert!(order.windows(group.len()).any(|part| part == group), "{order:?}");
        }
        let error = |result: Result<()>| result.unwrap_err().to_string();
        assert!(error(engine.group(&[0, 2])).contains("variable 1 lies between 0 and 2"));
        assert!(error(engine.set_order(&[0, 1, 4, 2, 3])).contains("parts variables 1 and 2"));
        assert!(error(engine.set_order(&[0, 0])).contains("variable 0 twice"));
        assert!(error(engine.set_order(&[0, 2])).contains("has variable 2"));
        assert_eq!(order_of(&engine, 18), order);
    }
}

#[test]
fn a_relation_joins_the_state_bits_that_automatic_reordering_has_parted() {
    let engine = engine(Algorithm::Hybrid, ROOMY, |_| {});
    engine.set_auto_reorder(true).unwrap();
    let f = equality(&engine, 14).unwrap();
    let has_pairs = || order_of(&engine, 28).chunks(2).all(|two| two == [two[0] & !1, two[0] + 1]);
    assert!(!has_pairs());
    Relation::new(&f).unwrap();
    assert!(has_pairs() && f == equality(&engine, 14).unwrap());
}

/// Tries reorderings with a failure at one point after another. `plan` sets the failure up, and
/// `clear` takes it back and says whether it has happened.
fn with_failures(engine: &Engine, width: u64, plan: impl Fn(u64), clear: impl Fn() -> bool) {
    let (random, mut vars) = (&mut random(14), Vec::from_iter(0..14));
    let lists = [width, 6, 2].map(|width| random_nodes(random, &vars, width));
    let build = |engine: &Engine| lists.clone().map(|nodes| engine.from_nodes(nodes).unwrap());
    let truth = build(&Engine::new(ROOMY).unwrap()).map(|f| f.fingerprint().unwrap());
    let (bdds, mut failures) = (build(engine), 0);
    for sifts in [false, true] {
        let mut point: u64 = 1;
        loop {
            let before = order_of(engine, 14);
            vars.shuffle(random);
            plan(point);
            let outcome = if sifts { engine.sift() } else { engine.set_order(&vars) };
            let has_happened = clear();
            if let Err(error) = outcome {
                assert!(matches!(error, Error::Cancelled | Error::Spill { .. }), "{error}");
                assert_eq!(order_of(engine, 14), before);
                failures += 1;
            }
            // A copy is hashed, since the BDD itself remembers its fingerprint.
            let copy = |f: &Bdd| f.shift(20)?.restrict(&[(50, true)])?.shift(-20)?.fingerprint();
            assert_eq!(bdds.each_ref().map(|f| copy(f).unwrap()), truth, "at {point}");
            if !has_happened {
                break;
            }
            point += 1 + point / 2;
        }
    }
    assert!(failures > 8, "only {failures} reorderings failed");
}

#[test]
fn a_cancelled_reordering_loses_nothing() {
    for engine in [Engine::new(ROOMY).unwrap(), cramped(Algorithm::Hybrid, |_| {})] {
        let monitor = engine.monitor();
        with_failures(
            &engine,
            100,
            |poll| monitor.cancel_at_poll(poll),
            || {
                monitor.cancel_at_poll(0);
                let has_happened = monitor.poll().is_err();
                monitor.resume();
                has_happened
            },
        );
    }
}

#[test]
fn an_error_of_the_disk_during_a_reordering_loses_nothing() {
    let engine = cramped(Algorithm::Hybrid, |_| {});
    let (fault, reserved) = (&engine.0.store.disk.fault, RefCell::new(Vec::new()));
    let plan = |transfer: u64| {
        reserved.replace(reserve_all_but(&engine, 64 << 10));
        *lock(fault) = Some((transfer, Fault::Error));
    };
    with_failures(&engine, 400, plan, || {
        reserved.take();
        lock(fault).take().is_none()
    });
}

#[test]
fn one_thread_may_reorder_while_others_work() {
    let engine = engine(Algorithm::Hybrid, ROOMY, |tuning| tuning.fewest_reordered_nodes = 16);
    engine.set_auto_reorder(true).unwrap();
    let f = equality(&engine, 6).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| (0..100).for_each(|_| assert!(equality(&engine, 6).unwrap() == f)));
        }
        let (random, mut vars) = (&mut random(15), Vec::from_iter(0..12));
        for _ in 0..100 {
            vars.shuffle(random);
            engine.set_order(&vars).unwrap();
        }
    });
}
