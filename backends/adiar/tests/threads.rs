//! One engine, used and watched by several threads.

use strata_adiar::{Algorithm, Bdd, BigUint, Engine, Error, Options, Progress, Result, Version};

fn engine(budget: usize, algorithm: Algorithm) -> Engine {
    let mut options = Options::new(budget);
    options.algorithm = algorithm;
    Engine::with_options(options).unwrap()
}

/// Whether each of the variables `bits` equals the one that is `distance` further down.
fn equal_bits(engine: &Engine, bits: std::ops::Range<u32>, distance: u32) -> Result<Bdd> {
    let differ = |bit| engine.var(bit)? ^ engine.var(bit + distance)?;
    bits.into_iter().try_fold(engine.constant(true), |all, bit| all & !differ(bit)?)
}

#[test]
fn threads_share_an_engine_and_its_bdds() {
    for algorithm in [Algorithm::Hybrid, Algorithm::Sweeps] {
        let engine = engine(4 << 20, algorithm);
        let common = equal_bits(&engine, 0..8, 20).unwrap();
        let work = |own: u32| -> Result<()> {
            for bits in 9..=16 {
                let all = (&common & equal_bits(&engine, 8..bits, 20 + own)?)?;
                assert_eq!(all.node_count()?, (3 << bits) - 3);
                assert_eq!(all.count(64)?, BigUint::from(1u8) << (64 - bits));
                assert!(all.exists(8..bits)?.equals(&common)?);
                // Listing and building run outside the engine's lock.
                let mut copy = strata_adiar::Builder::new(&engine);
                all.for_each_node(|node| copy.push(node))?;
                assert!(copy.finish()?.equals(&all)?);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            for own in 0..3 {
                scope.spawn(move || work(own).unwrap());
            }
        });
        assert!(engine.statistics().spilled_bytes > 0);
    }
}

#[test]
fn another_thread_watches_and_cancels_a_long_operation() {
    let in_a_sweep = |progress: Progress| progress.levels == 52 && progress.levels_reached > 16;
    let in_either_half =
        |progress: Progress| progress.depth_first_steps > 200_000 || progress.levels_reached > 16;
    let cases = [
        (Algorithm::Sweeps, in_a_sweep as fn(Progress) -> bool),
        (Algorithm::Paper(Version::Naive), in_a_sweep),
        (Algorithm::Hybrid, in_either_half),
    ];
    for (algorithm, is_under_way) in cases {
        let engine = engine(256 << 20, algorithm);
        let [f, g] = [0..13, 13..26].map(|bits| equal_bits(&engine, bits, 26).unwrap());
        let monitor = engine.monitor();
        let result = std::thread::scope(|scope| {
            // The conjunction has 200 million nodes.
            let operation = scope.spawn(|| &f & &g);
            while !is_under_way(monitor.progress()) && !operation.is_finished() {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            monitor.cancel();
            operation.join().unwrap()
        });
        assert!(matches!(result, Err(Error::Cancelled)), "{algorithm:?}: {result:?}");
        assert!(engine.statistics().nodes_processed < 100_000_000);
        monitor.resume();
        assert!(f.equals(&equal_bits(&engine, 0..13, 26).unwrap()).unwrap());
        assert_eq!(g.count(52).unwrap(), BigUint::from(1u64 << 39));
    }
}
