//! A fault in any one transfer gives an error or goes unused. It never gives a wrong BDD.

use super::against_libbdd::reference;
use super::{assert_every_spill_path_ran, cramped, nodes_of, random, random_nodes};
use crate::memory::{Array, Fault, lock};
use crate::tuning::Tuning;
use crate::{
    Algorithm, Bdd, BigUint, Engine, Error, Node, Options, Relation, Result, Var, Version,
};

/// Imports, takes an image, applies, counts, picks and exports.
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
pub(super) fn reserve_all_but(engine: &Engine, left: usize) -> Vec<Array<u8>> {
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
        let _reserved = reserve_all_but(&engine, 48 << 10);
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
    let lists = [4000, 24].map(|width| random_nodes(&mut random(width), &all, width));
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

/// With `cold`, a transfer may be done by the background thread. If it fails there, it is repeated.
#[test]
fn faults_under_direct_io_give_an_error_or_the_right_result() {
    let all: Vec<Var> = (0..22).collect();
    let lists = [4000, 24].map(|width| random_nodes(&mut random(width), &all, width));
    let truth = reference(&lists[0]).xor(&reference(&lists[1]));
    let is_right = |nodes: &[Node]| reference(nodes).iff(&truth).is_true();
    // The folder of the test's executable is on a disk even where the temporary folder is in RAM.
    let temp_dir = std::env::current_exe().unwrap().with_file_name("");
    let options =
        Options { cold: true, temp_dir, algorithm: Algorithm::Sweeps, ..Options::new(400 << 10) };
    let mut errors = 0;
    for (fault, transfer) in
        [Fault::Error, Fault::Damage].into_iter().cycle().zip((0..120).step_by(5))
    {
        let engine = Engine::tuned(options.clone(), Tuning::new(options.budget, 1));
        let [f, g] = lists.each_ref().map(|list| engine.from_nodes(list.iter().copied()).unwrap());
        let plan = &engine.0.store.disk.fault;
        *lock(plan) = Some((transfer, fault));
        for is_first in [true, false] {
            match (&f ^ &g).and_then(|result| nodes_of(&result)) {
                Ok(nodes) => assert!(is_right(&nodes), "{fault:?} in transfer {transfer}"),
                Err(Error::Spill { .. }) if is_first || fault == Fault::Damage => errors += 1,
                Err(other) => panic!("{fault:?} in transfer {transfer}: {other}"),
            }
            assert!(lock(plan).is_none(), "there were fewer than {transfer} transfers");
        }
    }
    assert!(errors > 0, "no fault was reported");
}

#[test]
fn an_engine_that_has_panicked_gives_no_more_results() {
    let engine = Engine::new(16 << 20).unwrap();
    let (a, b) = (engine.var(0).unwrap(), engine.var(1).unwrap());
    let crash = || {
        let _dispatcher = engine.lock();
        panic!("a bug in an operation");
    };
    std::thread::scope(|scope| assert!(scope.spawn(crash).join().is_err()));
    assert!(matches!(&a & &b, Err(Error::Internal(text)) if text.contains("panicked")));
    assert!(matches!(a.count(2), Err(Error::Internal(_))));
}

#[test]
fn a_broken_invariant_is_not_blamed_on_the_input() {
    let store = &Engine::new(16 << 20).unwrap().0.store.clone();
    let short = crate::memory::Sequence::from_slice(store, &[1u32]).unwrap();
    let stop = short.reader().fill(&mut [0; 2]).unwrap_err();
    assert!(matches!(Error::from(stop), Error::Internal(_)));
    assert!(matches!(Error::from(crate::error::Stop::Outgrown), Error::Internal(_)));
}
