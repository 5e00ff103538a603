//! What the depth-first cache keeps from one operation to the next.

use super::against_libbdd::reference;
use super::{engine, nodes_of, random, random_nodes};
use crate::{Algorithm, Bdd, Engine, Var};

fn random_bdd(engine: &Engine, seed: u64, width: u64) -> Bdd {
    let vars: Vec<Var> = (0..14).collect();
    engine.from_nodes(random_nodes(&mut random(seed), &vars, width)).unwrap()
}

#[test]
fn the_same_variables_share_their_cache_and_others_do_not() {
    let engine = Engine::new(64 << 20).unwrap();
    let (f, monitor) = (random_bdd(&engine, 1, 40), engine.monitor());
    let steps = |operation: &dyn Fn() -> crate::Result<Bdd>| {
        let before = monitor.progress().depth_first_steps;
        operation().unwrap();
        monitor.progress().depth_first_steps - before
    };
    assert!(steps(&|| f.exists([9, 13])) > 100);
    assert_eq!(steps(&|| f.exists([13, 9, 9])), 0);
    assert!(steps(&|| f.exists([9, 12])) > 100);
    assert!(steps(&|| f.restrict(&[(4, true), (6, true)])) > 10);
    assert_eq!(steps(&|| f.restrict(&[(6, true), (4, true)])), 0);
}

#[test]
fn a_collection_renames_all_three_operands_of_an_ite() {
    let engine = engine(Algorithm::Hybrid, 64 << 20, |tuning| tuning.table_bytes = 192 << 10);
    let [f, g] = [1, 2].map(|seed| random_bdd(&engine, seed, 3));
    let truth = |f: &Bdd| reference(&nodes_of(f).unwrap());
    let mut branches = std::collections::VecDeque::new();
    for seed in 3..300 {
        branches.push_front(random_bdd(&engine, seed, 3));
        branches.truncate(6);
        for h in &branches {
            let expected = biodivine_lib_bdd::Bdd::if_then_else(&truth(&f), &truth(&g), &truth(h));
            assert!(truth(&f.ite(&g, h).unwrap()).iff(&expected).is_true(), "seed {seed}");
        }
    }
    assert_eq!(engine.statistics().sweep_operations, 0);
}
