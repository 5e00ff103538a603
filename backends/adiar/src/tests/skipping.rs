//! Arcs that skip many levels, on multiplexers and on random BDDs.

use std::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;
use rand::Rng;

use super::{cramped, engine, nodes_of, random};
use crate::tuning::{Strategy, Tuning};
use crate::{Algorithm, Bdd, Engine, Node, Result};

pub(super) fn streaming(tune: impl FnOnce(&mut Tuning)) -> Engine {
    engine(Algorithm::Sweeps, 256 << 20, |tuning| {
        (tuning.flat_nodes, tuning.strategy) = (0, Some(Strategy::Stream));
        tune(tuning);
    })
}

/// The address bits come first. The data bit at address `a` is variable `bits + a`.
fn multiplexer(engine: &Engine, bits: u32) -> Result<Bdd> {
    let data = (0..1 << bits).map(|address| Node { var: bits + address, low: 0, high: 1 });
    let vars = (0..bits).rev().flat_map(|var| (0..1 << var).map(move |_| var));
    let tree = vars.zip((2..).step_by(2)).map(|(var, low)| Node { var, low, high: low + 1 });
    engine.from_nodes(data.chain(tree))
}

#[test]
fn the_work_on_a_multiplexer_follows_its_size() -> Result<()> {
    let work = |bits: u32| -> Result<u64> {
        let (engine, variables) = (streaming(|_| {}), bits + (1 << bits));
        let (f, top) = (multiplexer(&engine, bits)?, engine.var(0)?);
        let (flipped, chosen) = ((&f ^ &top)?, top.ite(&!&f, &f)?);
        assert!(flipped.equals(&chosen)? && !flipped.equals(&f)?);
        assert_eq!(flipped.count(variables)?, BigUint::from(1u8) << (variables - 1));
        assert!(f.evaluate(&f.random_solution(variables, 1)?.expect("it is satisfiable"))?);
        assert_eq!(f.exists([bits - 1])?.node_count()?, (3 << (bits - 1)) - 1);
        Ok(engine.statistics().nodes_processed)
    };
    let (small, large) = (work(9)?, work(12)?);
    assert!(large < 14 * small, "8 times the nodes took {large} requests after {small}");
    Ok(())
}

/// Most arcs end far below their node.
pub(super) fn skipping_nodes(seed: u64, levels: u32) -> Vec<Node> {
    let (mut random, mut nodes) = (random(seed), Vec::new());
    for var in (0..levels).rev() {
        let end = nodes.len() as u64 + 2;
        for _ in 0..2 {
            let high = random.random_range(end.saturating_sub(6)..end);
            nodes.push(Node { var, low: random.random_range(0..end), high });
        }
    }
    nodes
}

/// Everything that sweeps make of two such BDDs, in a form that does not depend on the engine.
fn results(engine: &Engine, seed: u64, levels: u32) -> Result<Vec<String>> {
    let [f, g] = [seed, seed + 100].map(|seed| engine.from_nodes(skipping_nodes(seed, levels)));
    let (f, g) = (f?, g?);
    let made = [
        (&f ^ &g)?,
        f.ite(&g, &!&f)?,
        g.restrict(&[(7, true), (levels / 2, false)])?,
        f.exists([2, levels / 3])?,
    ];
    let describe = |f: &Bdd| {
        assert!(f.equals(&engine.from_nodes(nodes_of(f)?)?)? && !f.equals(&g)?);
        Ok(format!(
            "{} {} {:?}",
            f.node_count()?,
            f.count(levels)?,
            f.random_solution(levels, seed)?
        ))
    };
    made.iter().map(describe).collect()
}

#[test]
fn buckets_change_no_result() -> Result<()> {
    let eager = |tuning: &mut Tuning| (tuning.patience, tuning.fewest_waiting) = (1, 2);
    let threads = streaming(|tuning| {
        eager(tuning);
        (tuning.threads, tuning.parallel_width) = (3, 8);
    });
    let small = cramped(Algorithm::Sweeps, |tuning| {
        eager(tuning);
        tuning.strategy = Some(Strategy::Nested);
    });
    let plain = streaming(|tuning| tuning.fewest_waiting = u64::MAX);
    for (engine, levels) in [(streaming(eager), 140), (threads, 60), (small, 24)] {
        for seed in 0..2 {
            assert_eq!(results(&engine, seed, levels)?, results(&plain, seed, levels)?);
        }
        assert!(engine.0.counters.splits[3].load(Relaxed) > 0, "no request waited");
    }
    assert_eq!(plain.0.counters.splits[3].load(Relaxed), 0);
    Ok(())
}
