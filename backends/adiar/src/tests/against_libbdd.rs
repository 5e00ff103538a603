//! Random BDDs that are too large for truth tables, and for a cramped engine's memory.

use biodivine_lib_bdd as libbdd;
use libbdd::BddVariable;

use super::{assert_every_spill_path_ran, nodes_of, on_every_engine, random, random_nodes};
use crate::{Bdd, Engine, Node, Relation, Var};

const VARIABLES: u32 = 22;

/// LibBDD's own reduction of a list of nodes.
pub(super) fn reference(nodes: &[Node]) -> libbdd::Bdd {
    let terminals = [0, 1].map(|index| Node { var: VARIABLES, low: index, high: index });
    let mut bytes = Vec::new();
    for node in terminals.iter().chain(nodes) {
        bytes.extend((node.var as u16).to_le_bytes());
        bytes.extend((node.low as u32).to_le_bytes());
        bytes.extend((node.high as u32).to_le_bytes());
    }
    let one = libbdd::BddVariableSet::new_anonymous(VARIABLES as u16).mk_true();
    libbdd::Bdd::from_bytes(&mut bytes.as_slice()).and(&one)
}

#[track_caller]
fn assert_same(ours: &Bdd, theirs: &libbdd::Bdd) {
    assert!(theirs.size() > 2, "the case is trivial");
    assert_eq!(ours.node_count().unwrap(), theirs.size() as u64 - 2);
    assert!(reference(&nodes_of(ours).unwrap()).iff(theirs).is_true());
    assert_eq!(ours.count(VARIABLES).unwrap().to_string(), theirs.exact_cardinality().to_string());
}

fn named(vars: &[Var]) -> Vec<BddVariable> {
    vars.iter().map(|&var| BddVariable::from_index(var as usize)).collect()
}

fn large_operations(engine: &Engine, cramped: bool) {
    let all: Vec<Var> = (0..VARIABLES).collect();
    let (even, odd): (Vec<Var>, Vec<Var>) = all.iter().partition(|&var| var % 2 == 0);
    let same_state = |set: &libbdd::BddVariableSet, bit: usize| {
        set.mk_var(named(&even)[bit]).iff(&set.mk_var(named(&odd)[bit]))
    };
    let set = libbdd::BddVariableSet::new_anonymous(VARIABLES as u16);
    let identity = (0..even.len()).fold(set.mk_true(), |all, bit| all.and(&same_state(&set, bit)));
    let mut kept = Vec::new();
    for seed in 0..3 {
        let random = &mut random(seed);
        let lists = [(&all, 300), (&all, 12), (&even, 40)].map(|(v, w)| random_nodes(random, v, w));
        let [f, g, s] =
            lists.each_ref().map(|list| engine.from_nodes(list.iter().copied()).unwrap());
        let [a, b, t] = lists.each_ref().map(|list| reference(list));
        kept.push(((&f ^ &g).unwrap(), a.xor(&b)));
        let (r, relation) = ((&f & !&g).unwrap(), a.and_not(&b));
        assert_same(&r, &relation);
        let some = [1, 2, 7, 12, 21];
        assert_same(&f.relprod(&g, some).unwrap(), &a.and(&b).exists(&named(&some)));
        assert_same(&g.ite(&f, &!&s).unwrap(), &libbdd::Bdd::if_then_else(&b, &a, &t.not()));
        let [x2, x9] = [2, 9].map(BddVariable::from_index);
        let fixed = a.restrict(&[(x2, true), (x9, false)]);
        assert_same(&f.restrict(&[(9, false), (2, true)]).unwrap(), &fixed);
        assert_same(&f.compose(&[(9, &s)]).unwrap(), &a.substitute(x9, &t));
        assert!(r.equals(&!f.implies(&g).unwrap()).unwrap());
        assert_same(&f.forall([3, 20]).unwrap(), &a.for_all(&named(&[3, 20])));

        // Each state may flip only its even bits, so that the images are not simply everything.
        let frame = (1..even.len())
            .step_by(2)
            .fold(set.mk_true(), |all, bit| all.and(&same_state(&set, bit)));
        let relation = relation.and(&frame);
        let r = Relation::new(&(r & from_reference(engine, &frame)).unwrap()).unwrap();
        let next = t.and(&relation).exists(&named(&even)).and(&identity).exists(&named(&odd));
        let prev = t.and(&identity).exists(&named(&even)).and(&relation).exists(&named(&odd));
        assert_same(&s.relnext(&r).unwrap(), &next);
        assert_same(&s.relprev(&r).unwrap(), &prev);
    }
    kept.iter().for_each(|(ours, theirs)| assert_same(ours, theirs));
    super::assert_forced_paths_ran(engine);
    if cramped {
        assert_every_spill_path_ran(engine);
    } else {
        assert_eq!(engine.statistics().spilled_bytes, 0);
    }
}
on_every_engine!(large_operations);

fn from_reference(engine: &Engine, bdd: &libbdd::Bdd) -> Bdd {
    let node = |node: &libbdd::BddNode| Node {
        var: node.var.to_index() as Var,
        low: node.low_link.to_index() as u64,
        high: node.high_link.to_index() as u64,
    };
    engine.from_nodes(bdd.clone().to_nodes()[2..].iter().map(node)).unwrap()
}
