//! Which tier the hybrid engine chooses, and what lasts in its table while a loop runs.

use super::engine;
use crate::{Algorithm, Bdd, BigUint, Engine, Relation, Statistics, Substitution, Var};

/// The even variables below `2 * bits` equal those that are `2 * bits` further down. It has about
/// three times `2^bits` nodes.
fn equal_words(engine: &Engine, bits: Var) -> Bdd {
    let same = |bit: Var| engine.var(2 * bit)?.iff(&engine.var(2 * (bit + bits))?);
    (0..bits).try_fold(engine.constant(true), |all, bit| all & same(bit)?).unwrap()
}

/// Rounds of the same renaming and quantification on a function of 100,000 nodes.
fn fixed_point_loop(engine: &Engine) -> (Statistics, Statistics) {
    let (words, before) = (equal_words(engine, 15), engine.statistics());
    let prime = Substitution::renaming(engine, [(60, 61)]).unwrap();
    for round in 0..12 {
        let small = (engine.var(60).unwrap() ^ engine.var(62 + round).unwrap()).unwrap();
        let primed = small.substitute(&prime).unwrap().substitute(&prime).unwrap();
        let image = (&words & primed).unwrap().exists([61]).unwrap();
        assert!(image.equals(&words).unwrap());
    }
    (before, engine.statistics())
}

#[test]
fn large_operations_are_swept_outside_a_loop_and_cached_inside_one() {
    let (before, after) = fixed_point_loop(&Engine::new(256 << 20).unwrap());
    assert!(before.sweep_operations > 0);
    assert_eq!(after.sweep_operations, before.sweep_operations);
}

#[test]
fn the_same_calls_take_the_same_path_on_every_run() {
    let run = || {
        let engine = Engine::new(32 << 20).unwrap();
        (fixed_point_loop(&engine), engine.monitor().progress().depth_first_steps)
    };
    assert_eq!(run(), run());
}

#[test]
fn the_copy_of_a_stored_bdd_outlives_collections_while_it_is_used() {
    let engine = Engine::new(256 << 20).unwrap();
    let stored = equal_words(&engine, 15);
    assert!(stored.handle.as_stored().is_some());
    let collect = || engine.lock().unwrap().table().unwrap().collect();
    for _ in 0..3 {
        engine.var(0).unwrap().exists([5]).unwrap();
        engine.var(0).unwrap().exists([5]).unwrap();
        stored.exists([100]).map(drop).unwrap();
        collect();
        assert!(stored.handle.edge().is_some());
    }
    collect();
    assert!(stored.handle.edge().is_none());
}

#[test]
fn an_engine_that_has_used_all_its_opcodes_still_works_depth_first() {
    let engine = engine(Algorithm::Hybrid, 64 << 20, |tuning| tuning.opcodes = 40);
    let start = engine.cube(&Vec::from_iter((0..6).map(|bit| (2 * bit, false)))).unwrap();
    // These relations have the same BDD, so only their opcodes tell them apart in the cache.
    let frees = |bit: u32| Relation::with_support(&engine.constant(true), [bit]).unwrap();
    let old: Vec<Relation> = (0..6).map(frees).collect();
    for round in 0..200 {
        let (bit, other) = (round % 6, round * 5 % 6);
        assert!(
            start.relnext(&frees(bit)).unwrap().equals(&start.exists([2 * bit]).unwrap()).unwrap()
        );
        let image = start.relnext(&old[other as usize]).unwrap();
        assert!(image.equals(&start.exists([2 * other]).unwrap()).unwrap());
        let reached = start.reachable(&old[..=bit as usize]).unwrap();
        assert_eq!(reached.count(12).unwrap(), BigUint::from(64u32 << (bit + 1)));
    }
    assert_eq!(engine.statistics().sweep_operations, 0);
}

#[test]
fn counts_of_many_digits_need_no_sweep() {
    let engine = Engine::new(64 << 20).unwrap();
    for variables in [127, 128, 191, 192, 300] {
        let zeros = engine.cube(&Vec::from_iter((0..variables).map(|var| (var, false)))).unwrap();
        let all = BigUint::from(1u8) << variables;
        assert_eq!((!&zeros).count(variables).unwrap(), &all - 1u8);
        let parity = (0..variables).try_fold(!zeros, |sum, var| sum ^ engine.var(var)?).unwrap();
        assert_eq!(parity.count(variables + 3).unwrap(), ((all >> 1) - 1u8) << 3);
    }
    assert_eq!(engine.statistics().sweeps, 0);
}

#[test]
fn equality_is_right_while_another_thread_collects() {
    let engine = Engine::new(64 << 20).unwrap();
    std::thread::scope(|scope| {
        let collector = scope.spawn(|| {
            for _ in 0..300 {
                equal_words(&engine, 3);
                engine.lock().unwrap().table().unwrap().collect();
            }
        });
        while !collector.is_finished() {
            let [f, g, h] = [4, 4, 5].map(|bits| equal_words(&engine, bits));
            assert!((0..2000).all(|_| f.equals(&g).unwrap() && !f.equals(&h).unwrap()));
        }
    });
}
