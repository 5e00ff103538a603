//! Small BDDs with many levels fit a small budget, and are counted in linear time.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;

use super::skipping::{skipping_nodes, streaming};
use super::{engine, random, random_nodes};
use crate::tuning::Strategy;
use crate::{Algorithm, Bdd, Engine, Result, Var};

/// Each of `vars` implies the next. The implications are joined as a balanced tree.
fn chain(engine: &Engine, vars: Range<Var>) -> Result<Bdd> {
    if vars.len() == 1 {
        return engine.cube(&[(vars.start, true), (vars.end, false)]).map(|broken| !broken);
    }
    let middle = vars.start.midpoint(vars.end);
    chain(engine, vars.start..middle)? & chain(engine, middle..vars.end)?
}

fn clause(engine: &Engine, vars: Range<Var>) -> Result<Bdd> {
    Ok(!engine.cube(&Vec::from_iter(vars.map(|var| (var, false))))?)
}

#[test]
fn a_level_takes_less_than_half_a_kilobyte_of_the_budget() -> Result<()> {
    const LEVELS: u32 = 10_000;
    for (algorithm, strategy) in [
        (Algorithm::Hybrid, None),
        (Algorithm::Sweeps, None),
        (Algorithm::Sweeps, Some(Strategy::Stream)),
    ] {
        let engine = engine(algorithm, 512 * LEVELS as usize, |tuning| tuning.strategy = strategy);
        let halves =
            [0, LEVELS / 2].map(|first| chain(&Engine::new(64 << 20)?, first..first + LEVELS / 2));
        let [upper, lower] = halves.map(|half| engine.from_nodes(super::nodes_of(&half?)?));
        let f = (upper? & lower?)?;
        assert_eq!(f.count(LEVELS + 1)?, BigUint::from(LEVELS + 2));
        let half = f.restrict(&[(LEVELS / 2, true)])?;
        assert_eq!(half.count(LEVELS + 1)?, BigUint::from(2 * (LEVELS / 2 + 1)));
    }
    Ok(())
}

/// The levels are too wide for the BDDs to stay in RAM, and too narrow for a block each.
#[test]
fn narrow_levels_go_to_disk_together() -> Result<()> {
    let vars: Vec<Var> = (0..3000).collect();
    let lists =
        [(1, 40), (2, 40)].map(|(seed, width)| random_nodes(&mut random(seed), &vars, width));
    let results = |engine: &Engine| -> Result<_> {
        let [f, g] = lists.each_ref().map(|nodes| engine.from_nodes(nodes.iter().copied()));
        let (f, g) = (f?, g?);
        let flipped = (&f ^ engine.var(1500)?)?;
        Ok([flipped.node_count()?.into(), flipped.count(3000)?, f.count(3000)?, g.count(3000)?])
    };
    let small = engine(Algorithm::Sweeps, 3 << 20, |_| {});
    assert_eq!(results(&small)?, results(&Engine::new(256 << 20)?)?);
    assert!(small.statistics().spilled_bytes > 0);
    Ok(())
}

#[test]
fn counting_a_clause_or_a_chain_takes_linear_work() -> Result<()> {
    for algorithm in [Algorithm::Hybrid, Algorithm::Sweeps] {
        let digits = |levels: u32| -> Result<u64> {
            let engine = engine(algorithm, 64 << 20, |_| {});
            let any = clause(&engine, 0..levels)?;
            assert_eq!(any.count(levels)?, (BigUint::from(1u8) << levels) - 1u8);
            assert_eq!((!any).count(levels)?, BigUint::from(1u8));
            assert_eq!(chain(&engine, 0..levels)?.count(levels + 1)?, BigUint::from(levels + 2));
            Ok(engine.0.counters.counted_digits.load(Relaxed))
        };
        let (few, many) = (digits(3000)?, digits(30_000)?);
        assert!(few >= 4 * 3000 && many < 11 * few, "{many} digits after {few}");
    }
    Ok(())
}

#[test]
fn counts_from_the_top_and_from_the_bottom_agree() -> Result<()> {
    let (top_down, bottom_up) = (engine(Algorithm::Sweeps, 64 << 20, |_| {}), streaming(|_| {}));
    let vars: Vec<Var> = (0..400).collect();
    for seed in 0..4 {
        for nodes in [skipping_nodes(seed, 400), random_nodes(&mut random(seed), &vars, 9)] {
            let [first, second] = [&top_down, &bottom_up].map(|engine| -> Result<_> {
                let f = (engine.from_nodes(nodes.clone())?.shift(200)? & clause(engine, 0..200)?)?;
                Ok([f.count(600)?, (!f).count(600)?])
            });
            assert_eq!(first?, second?);
        }
    }
    let digits = [top_down, bottom_up].map(|engine| engine.0.counters.counted_digits.load(Relaxed));
    assert!(digits[0] > 0 && digits[1] == 0, "{digits:?}");
    Ok(())
}
