//! A fault in any one transfer gives an error or goes unused. It never gives a wrong BDD.

use super::against_libbdd::reference;
use super::{assert_every_spill_path_ran, cramped, nodes_of, random, random_nodes};
use crate::memory::{Array, Fault, lock};
use crate::{Algorithm, Bdd, BigUint, Engine, Error, Node, Relation, Result, Var, Version};

/// Imports, applies, takes an image, counts, picks and exports.
fn work(
    engine: &Engine,
    relation: &Bdd,
    states: &[Node],
) -> Result<(BigUint, Option<Vec<Var>>, Vec<Node>)> {
    let states = engine.from_nodes(states.iter().copied())?;
    let next = (states.relnext(&Relation::new(relation)?)? ^ relation)?;
    Ok((next.count(16)?, next.pick()?, nodes_of(&next)?))
}

/// Takes all but `left` bytes of the budget, so that little work spills much.
fn ballast(engine: &Engine, left: usize) -> Vec<Array<u8>> {
    let store = &engine.0.store;
    std::iter::from_fn(|| (store.available() > left).then(|| Array::new(store, 4096).unwrap()))
        .collect()
}

fn at_every_transfer(algorithm: Algorithm, threads: usize, fault: Fault) {
    let (all, even): (Vec<Var>, Vec<Var>) = ((0..14).collect(), (0..14).step_by(2).collect());
    let (nodes, states) =
        (random_nodes(&mut random(5), &all, 150), random_nodes(&mut random(6), &even, 20));
    let roomy = Engine::new(64 << 20).unwrap();
    let truth = work(&roomy, &roomy.from_nodes(nodes.clone()).unwrap(), &states).unwrap();
    let mut errors = 0;
    for transfer in 0.. {
        let engine = cramped(algorithm, |tuning| tuning.threads = threads);
        engine.lock().unwrap().start().unwrap();
        let _ballast = ballast(&engine, 44 << 10);
        let relation = engine.from_nodes(nodes.clone()).unwrap();
        let plan = &engine.0.store.disk.fault;
        *lock(plan) = Some((transfer, fault));
        let first = work(&engine, &relation, &states);
        let happened = lock(plan).take().is_none();
        let is_right = |(count, pick, nodes): &(BigUint, Option<Vec<Var>>, Vec<Node>)| {
            (count, pick) == (&truth.0, &truth.1) && reference(nodes) == reference(&truth.2)
        };
        match &first {
            Ok(result) => assert!(is_right(result) && !(happened && fault == Fault::Error)),
            Err(Error::Spill { .. }) => errors += 1,
            Err(other) => panic!("transfer {transfer}: {other}"),
        }
        // A short write that the system calls complete has lost a block, perhaps of `relation`.
        match work(&engine, &relation, &states) {
            Ok(result) => assert!(is_right(&result), "after transfer {transfer}"),
            Err(Error::Spill { .. }) if fault == Fault::Damage => {}
            Err(error) => panic!("{algorithm:?}, after transfer {transfer}: {error}"),
        }
        if !happened {
            assert_every_spill_path_ran(&engine);
            break;
        }
    }
    assert!(errors > 20, "only {errors} faults were reported");
}

#[test]
fn an_io_error_leaves_the_engine_and_its_handles_whole() {
    at_every_transfer(Algorithm::Sweeps, 1, Fault::Error);
    at_every_transfer(Algorithm::Hybrid, 1, Fault::Error);
    at_every_transfer(Algorithm::Paper(Version::Naive), 1, Fault::Error);
}

#[test]
fn a_short_write_or_a_changed_block_is_caught() {
    at_every_transfer(Algorithm::Sweeps, 1, Fault::Damage);
}

#[test]
fn an_error_in_one_thread_stops_the_others() {
    let all: Vec<Var> = (0..22).collect();
    let lists = [2500, 24].map(|width| random_nodes(&mut random(width), &all, width));
    let engine =
        cramped(Algorithm::Sweeps, |tuning| (tuning.threads, tuning.parallel_width) = (2, 8));
    let [f, g] = lists.each_ref().map(|list| engine.from_nodes(list.iter().copied()).unwrap());
    for transfer in (0..40).step_by(4) {
        *lock(&engine.0.store.disk.fault) = Some((transfer, Fault::Error));
        assert!(matches!(&f ^ &g, Err(Error::Spill { .. })));
    }
    let truth = reference(&lists[0]).xor(&reference(&lists[1]));
    assert!(reference(&nodes_of(&(&f ^ &g).unwrap()).unwrap()).iff(&truth).is_true());
}

#[test]
fn disk_use_follows_the_live_data() {
    let all: Vec<Var> = (0..22).collect();
    let engine = cramped(Algorithm::Sweeps, |_| {});
    let build =
        |seed, width| engine.from_nodes(random_nodes(&mut random(seed), &all, width)).unwrap();
    let (f, g) = (build(1, 1500), build(2, 12));
    let kept = (&f ^ &g).unwrap();
    let sizes: Vec<u64> = (0..30)
        .map(|_| {
            assert!((&kept ^ &g).unwrap().equals(&f).unwrap());
            engine.0.store.disk.size()
        })
        .collect();
    assert!(sizes[2] > 0 && sizes[29] < 2 * sizes[2], "{sizes:?}");
    let statistics = engine.statistics();
    assert!(statistics.spilled_bytes > 3 * sizes[29]);
    assert_eq!(Some(&statistics.peak_disk_bytes), sizes.iter().max());
}
