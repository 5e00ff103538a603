//! A test that forces a strategy cannot fall back on another one unseen.

use super::{engine, random, random_nodes};
use crate::tuning::Strategy;
use crate::{Algorithm, Error, Var};

#[test]
fn a_forced_strategy_that_gives_up_is_an_error() {
    let vars: Vec<Var> = (0..16).collect();
    let xor = |strategy| {
        let engine = engine(Algorithm::Sweeps, 64 << 20, |tuning| {
            (tuning.table_bytes, tuning.strategy) = (4 << 10, strategy);
        });
        let build = |seed| engine.from_nodes(random_nodes(&mut random(seed), &vars, 100));
        build(1)? ^ build(2)?
    };
    assert!(xor(None).is_ok());
    assert!(matches!(xor(Some(Strategy::Append)), Err(Error::Internal(_))));
}
