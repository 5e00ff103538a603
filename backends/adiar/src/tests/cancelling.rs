//! A cancellation at any poll ends the work with its own error, and the engine works afterwards.

use super::against_libbdd::reference;
use super::{nodes_of, on_every_engine, random, random_nodes};
use crate::{Engine, Error, Relation, Var};

fn at_polls_throughout(engine: &Engine, _cramped: bool) {
    let (all, even): (Vec<Var>, Vec<Var>) = ((0..14).collect(), (0..14).step_by(2).collect());
    let relation_nodes = random_nodes(&mut random(5), &all, 100);
    let states = random_nodes(&mut random(6), &even, 20);
    let work = |engine: &Engine, relation: &crate::Bdd| {
        let next = engine.from_nodes(states.clone())?.relnext(&Relation::new(relation)?)?;
        let mut result = (next ^ relation)?.forall([3])?;
        for var in 4..12 {
            result = (&result ^ relation.restrict(&[(var, true)])?)?;
        }
        Ok::<_, Error>((result.count(14)?, reference(&nodes_of(&result)?)))
    };
    let other = Engine::new(16 << 20).unwrap();
    let truth = work(&other, &other.from_nodes(relation_nodes.clone()).unwrap()).unwrap();

    let (relation, monitor) = (engine.from_nodes(relation_nodes).unwrap(), engine.monitor());
    let (mut poll, mut cancellations) = (1, 0);
    loop {
        monitor.cancel_at_poll(poll);
        match work(engine, &relation) {
            Ok(result) => break assert!(result == truth),
            Err(Error::Cancelled) => cancellations += 1,
            Err(other) => panic!("poll {poll}: {other}"),
        }
        assert_eq!(monitor.progress().levels, 0, "no sweep is running");
        monitor.resume();
        assert!(work(engine, &relation).unwrap() == truth, "after poll {poll}");
        poll += 1 + poll / 4;
    }
    assert!(cancellations > 10);
}
on_every_engine!(at_polls_throughout);
