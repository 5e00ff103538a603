//! Renaming and reordering against truth tables, and against sifting done on truth tables.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::atomic::Ordering::Relaxed;

use rand::Rng;
use rand::seq::SliceRandom;

use super::{cramped, nodes_of, on_every_engine, random, random_nodes};
use crate::memory::{Fault, lock};
use crate::tuning::SIFTING_GROWTH;
use crate::{Algorithm, Bdd, Engine, Error, Node, Var};

/// The value of the last of `nodes`, for each assignment to `vars`. The first is the highest bit.
fn table(nodes: &[Node], vars: &[Var]) -> Vec<bool> {
    let bit = |var: Var| vars.iter().rev().position(|&other| other == var).unwrap();
    let bits: Vec<usize> = nodes.iter().map(|node| bit(node.var)).collect();
    let value = |row: usize| {
        let mut at = nodes.len() + 1;
        while let Some(index) = at.checked_sub(2) {
            let Node { low, high, .. } = nodes[index];
            at = if row >> bits[index] & 1 == 0 { low } else { high } as usize;
        }
        at == 1
    };
    (0..1 << vars.len()).map(value).collect()
}

fn table_of(f: &Bdd, vars: &[Var]) -> Vec<bool> {
    let inner = || table(&nodes_of(f).unwrap(), vars);
    f.as_constant().map_or_else(inner, |value| vec![value; 1 << vars.len()])
}

/// The nodes on each level of the shared, reduced BDD of some tables.
fn widths(tables: &[Vec<bool>]) -> Vec<u64> {
    let width = |rows: usize| {
        let cofactors = tables.iter().flat_map(|table| table.chunks(rows));
        let decides = |cofactor: &&[bool]| cofactor[..rows / 2] != cofactor[rows / 2..];
        cofactors.filter(decides).collect::<HashSet<_>>().len() as u64
    };
    (1..=tables[0].len().ilog2()).rev().map(|bits| width(1 << bits)).collect()
}

/// A function of some of `vars` and its table. It may be negated, shifted or in the shared table.
fn function(engine: &Engine, random: &mut impl Rng, vars: &[Var]) -> (Bdd, Vec<bool>) {
    let used: Vec<Var> = vars.iter().copied().filter(|_| random.random_bool(0.85)).collect();
    let width = [1, 3, 12, 200][random.random_range(0..4)];
    let nodes = random_nodes(random, &used, width);
    let (negated, shift): (bool, Var) = (random.random(), random.random_range(0..2));
    let shifted = nodes.iter().map(|&node| Node { var: node.var + shift, ..node });
    let mut f = engine.from_nodes(shifted).unwrap().shift(-(shift as i32)).unwrap();
    if random.random() {
        f = (&f & f.clone()).unwrap();
    }
    let values = table(&nodes, vars).into_iter().map(|value| value != negated);
    (if negated { !f } else { f }, values.collect())
}

fn any_renaming(engine: &Engine, _cramped: bool) {
    let random = &mut random(11);
    let old: Vec<Var> = (0..9).map(|at| 3 * at + 1).collect();
    for round in 0..40 {
        let (f, truth) = function(engine, random, &old);
        // The lowest levels stay in place in some rounds, under other names.
        let mut new: Vec<Var> = (0..9).map(|at| 4 * at + random.random_range(0..4)).collect();
        new[..9 - round % 2 * random.random_range(0..8)].shuffle(random);
        let renamed = f.replace(|var| new[var as usize / 3]).unwrap();
        assert_eq!(table_of(&renamed, &new), truth);
        new.sort_unstable();
        let nodes: u64 = widths(&[table_of(&renamed, &new)]).iter().sum();
        assert_eq!(renamed.node_count().unwrap(), nodes);
        assert_eq!(table_of(&f, &old), truth);
    }
}
on_every_engine!(any_renaming);

/// Sifting by its definition, with no bounds. Every size is counted on truth tables.
fn sifted(bdds: &[Bdd], mut order: Vec<Var>) -> Vec<Var> {
    let widths = |order: &[Var]| widths(&Vec::from_iter(bdds.iter().map(|f| table_of(f, order))));
    let size = |order: &[Var]| widths(order).iter().sum::<u64>();
    let mut turns: Vec<_> = widths(&order).into_iter().map(Reverse).zip(order.clone()).collect();
    turns.sort_unstable();
    for (_, var) in turns {
        let from = order.iter().position(|&other| other == var).unwrap();
        let mut best = (size(&order), order.clone());
        for way in [Vec::from_iter(from + 1..order.len()), (0..from).rev().collect()] {
            let mut smallest = size(&order);
            for to in way {
                let mut trial = order.clone();
                trial.remove(from);
                trial.insert(to, var);
                let size = size(&trial);
                if size < best.0 {
                    best = (size, trial);
                }
                smallest = smallest.min(size);
                if size as f64 > SIFTING_GROWTH * smallest as f64 {
                    break;
                }
            }
        }
        order = best.1;
    }
    order
}

fn reordering(engine: &Engine, _cramped: bool) {
    let random = &mut random(12);
    let vars: Vec<Var> = (0..7).map(|at| 2 * at + 5).collect();
    let mut changed_orders = 0;
    for round in 0..15 {
        let (mut bdds, mut truths): (Vec<_>, Vec<_>) =
            (0..=round % 3).map(|_| function(engine, random, &vars)).unzip();
        if round % 5 == 4 {
            bdds.extend([engine.constant(round == 4), bdds[0].clone()]);
            truths.extend([vec![round == 4; 1 << 7], truths[0].clone()]);
        }
        let found = engine.reorder(&bdds).unwrap();
        let new: Vec<Var> = vars.iter().map(|&var| found.new_var(var)).collect();
        assert_eq!(Vec::from_iter(new.iter().map(|&var| found.old_var(var))), vars);
        assert_eq!(Vec::from_iter(found.bdds().iter().map(|f| table_of(f, &new))), truths);
        for f in found.bdds() {
            assert_eq!(f.node_count().unwrap(), widths(&[table_of(f, &vars)]).iter().sum());
        }
        let mut support: Vec<Var> = bdds.iter().flat_map(|f| f.support().unwrap()).collect();
        support.sort_unstable();
        support.dedup();
        changed_orders += u32::from(found.order() != support);
        assert_eq!(found.order(), sifted(&bdds, support));
    }
    assert!(changed_orders > 8, "only {changed_orders} orders changed");
}
on_every_engine!(reordering);

#[test]
fn constants_have_an_empty_order() {
    let engine = Engine::new(16 << 20).unwrap();
    assert!(engine.reorder([]).unwrap().bdds().is_empty());
    let found = engine.reorder(&[engine.constant(true), engine.constant(false)]).unwrap();
    assert_eq!(
        Vec::from_iter(found.bdds().iter().map(Bdd::as_constant)),
        [Some(true), Some(false)]
    );
    assert_eq!((found.order(), found.new_var(3)), (&[][..], 3));
}

/// No level of these BDDs fits in a table, and together they do not fit in the budget.
#[test]
fn levels_larger_than_the_tables_move_and_faults_are_reported() {
    let vars: Vec<Var> = (0..18).collect();
    let lists = [1, 2].map(|seed| random_nodes(&mut random(seed), &vars, 4000));
    let engine = cramped(Algorithm::Sweeps, |_| {});
    let bdds = lists.each_ref().map(|list| engine.from_nodes(list.iter().copied()).unwrap());
    let mut new = vars.clone();
    new.shuffle(&mut random(3));
    for transfer in [0, 1, 5, 30, 100] {
        *lock(&engine.0.store.disk.fault) = Some((transfer, Fault::Error));
        assert!(matches!(bdds[0].replace(|var| new[var as usize]), Err(Error::Spill { .. })));
        *lock(&engine.0.store.disk.fault) = Some((transfer, Fault::Error));
        assert!(matches!(engine.reorder(&bdds), Err(Error::Spill { .. })));
    }

    let splits = || [0, 1].map(|kind| engine.0.counters.splits[kind].load(Relaxed));
    let before = splits();
    let renamed = bdds[0].replace(|var| new[var as usize]).unwrap();
    assert!(splits().iter().zip(before).all(|(&now, before)| now > before));
    assert!(table_of(&renamed, &new) == table(&lists[0], &vars));
    let found = engine.reorder(&bdds).unwrap();
    let new: Vec<Var> = vars.iter().map(|&var| found.new_var(var)).collect();
    assert_ne!(new, vars);
    for (f, list) in found.bdds().iter().zip(&lists) {
        assert!(table_of(f, &new) == table(list, &vars));
    }
}

/// With one word after the other, the nodes take three times the budget.
#[test]
fn an_equality_is_separated_and_interleaved_again_in_the_smallest_budget() {
    const BITS: Var = 17;
    let engine = Engine::new(crate::MIN_BUDGET).unwrap();
    let same = |bit| (engine.var(2 * bit)? ^ engine.var(2 * bit + 1)?).map(|differ| !differ);
    let equal = (0..BITS).try_fold(engine.constant(true), |rest, bit| rest & same(bit)?).unwrap();
    let separate = equal.replace(|var| var / 2 + var % 2 * BITS).unwrap();
    assert_eq!(separate.node_count().unwrap(), (3 << BITS) - 3);
    assert!(engine.statistics().spilled_bytes > 2 * crate::MIN_BUDGET as u64);
    let interleaved = separate.replace(|var| var % BITS * 2 + var / BITS).unwrap();
    assert!(interleaved.equals(&equal).unwrap());
    assert!(engine.reorder([&separate]).unwrap().bdds()[0].equals(&equal).unwrap());
}

#[test]
fn a_cancelled_renaming_or_reordering_loses_nothing() {
    let vars: Vec<Var> = (0..10).collect();
    let nodes = random_nodes(&mut random(4), &vars, 60);
    let engine = cramped(Algorithm::Sweeps, |_| {});
    let (f, monitor) = (engine.from_nodes(nodes.clone()).unwrap(), engine.monitor());
    for poll in (0..).map(|power| 1 << power) {
        monitor.cancel_at_poll(poll);
        match f.replace(|var| 9 - var).and_then(|reversed| engine.reorder([&reversed])) {
            Ok(found) => {
                monitor.cancel_at_poll(0);
                let new = Vec::from_iter(vars.iter().map(|var| found.new_var(9 - var)));
                assert_eq!(table_of(&found.bdds()[0], &new), table(&nodes, &vars));
                assert!(poll > 256, "the work polled fewer than {poll} times");
                break;
            }
            Err(error) => assert!(matches!(error, Error::Cancelled), "{error}"),
        }
        assert_eq!(monitor.progress().levels, 0);
        monitor.resume();
    }
}
