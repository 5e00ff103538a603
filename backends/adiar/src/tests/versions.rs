//! Each of the paper's steps removes the work that the paper says it does.

use super::{VERSIONS, engine, random, random_nodes};
use crate::{Algorithm, Relation, Var};

#[derive(Debug)]
struct Work {
    sweeps: u64,
    nodes: u64,
}

/// The work of Next and of Prev in each version, and the nodes of the states, And and Next.
fn measure() -> ([[Work; 2]; 5], [u64; 3]) {
    let (all, even): (Vec<Var>, Vec<Var>) = ((0..16).collect(), (0..16).step_by(2).collect());
    let mut sizes = [0; 3];
    let work = VERSIONS.map(|version| {
        let engine = engine(Algorithm::Paper(version), 64 << 20, |_| {});
        // Negated, they have many arcs to true, which is what pruning looks for.
        let bdd = !engine.from_nodes(random_nodes(&mut random(1), &all, 30)).unwrap();
        let states = !engine.from_nodes(random_nodes(&mut random(2), &even, 10)).unwrap();
        let relation = Relation::new(&bdd).unwrap();
        sizes = [&states, &(&states & &bdd).unwrap(), &states.relnext(&relation).unwrap()]
            .map(|f| f.node_count().unwrap());
        [crate::Bdd::relnext, crate::Bdd::relprev].map(|image| {
            let before = engine.statistics();
            image(&states, &relation).unwrap();
            let after = engine.statistics();
            let nodes = after.nodes_processed - before.nodes_processed;
            Work { sweeps: after.sweeps - before.sweeps, nodes }
        })
    });
    (work, sizes)
}

#[test]
fn each_version_saves_its_own_part() {
    let ([naive, skip, prune, reduce, shift], [states, conjunction, next]) = measure();
    for task in 0..2 {
        assert_eq!(naive[task].sweeps - skip[task].sweeps, 2, "a Reduce and a Transpose");
        assert!(prune[task].nodes < skip[task].nodes, "{prune:?} {skip:?}");
    }
    assert!(naive[0].nodes - skip[0].nodes >= 2 * conjunction);
    let saved =
        |before: &Work, after: &Work| (before.sweeps - after.sweeps, before.nodes - after.nodes);
    assert_eq!([saved(&prune[0], &reduce[0]), saved(&prune[1], &reduce[1])], [(1, next), (0, 0)]);
    assert_eq!([saved(&reduce[0], &shift[0]), saved(&reduce[1], &shift[1])], [(0, 0), (1, states)]);
}
