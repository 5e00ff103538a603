//! The direct Apply where it has to spill, where requests wait, and where it gives up.

use super::against_libbdd::reference;
use super::{engine, nodes_of, random, random_nodes};
use crate::tuning::Strategy;
use crate::{Algorithm, Bdd, Engine, Error, Var};

/// Two functions on interleaved variables, so that their product is wide and skips many levels.
fn operands(engine: &Engine, levels: Var, width: u64) -> [Bdd; 2] {
    [2, 3].map(|step| {
        let vars: Vec<Var> = (0..levels).filter(|var| var % step != 0).collect();
        engine.from_nodes(random_nodes(&mut random(step.into()), &vars, width)).unwrap()
    })
}

fn assert_xor_is_right([f, g]: &[Bdd; 2]) {
    let truth = |f: &Bdd| reference(&nodes_of(f).unwrap());
    let (result, expected) = ((f ^ g).unwrap(), truth(f).xor(&truth(g)));
    assert_eq!(result.node_count().unwrap(), expected.size() as u64 - 2);
    assert!(truth(&result).iff(&expected).is_true());
}

#[test]
fn its_arcs_can_go_to_disk() {
    let engine = engine(Algorithm::Sweeps, 2 << 20, |t| t.strategy = Some(Strategy::Direct));
    let [f, g] = [1, 2].map(|seed| {
        // Each node has both children on the next level, so no request waits.
        let mut nodes = random_nodes(&mut random(seed), &Vec::from_iter(0..22), 120);
        let mut below = 0..2;
        for level in nodes.chunk_by_mut(|a, b| a.var == b.var) {
            let len = below.end - below.start;
            for (node, at) in level.iter_mut().zip(0..) {
                let other = (node.low + node.high + 7 * at) % len;
                (node.low, node.high) = (below.start + (2 * at + 1) % len, below.start + other);
            }
            below = below.end..below.end + level.len() as u64;
        }
        engine.from_nodes(nodes).unwrap()
    });
    let results: Vec<Bdd> = (0..60).map(|_| (&f ^ &g).unwrap()).collect();
    assert!(engine.statistics().spilled_bytes > 0);
    assert!(results[0].equals(&results[59]).unwrap());
    assert_xor_is_right(&[f, g]);
}

#[test]
fn requests_wait_for_levels_far_below() {
    let engine = engine(Algorithm::Sweeps, 64 << 20, |t| t.strategy = Some(Strategy::Direct));
    assert_xor_is_right(&operands(&engine, 22, 150));
}

#[test]
fn the_general_sweep_takes_over_on_a_level_that_is_too_wide() {
    let with = |strategy| {
        engine(Algorithm::Sweeps, 64 << 20, |t| {
            (t.largest_quota, t.table_bytes, t.strategy) = (4 << 10, 4 << 10, strategy);
        })
    };
    let [f, g] = operands(&with(Some(Strategy::Direct)), 22, 150);
    assert!(matches!(f ^ g, Err(Error::Internal(_))));
    assert_xor_is_right(&operands(&with(None), 22, 150));
}
