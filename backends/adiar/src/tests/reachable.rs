//! Reachability against a search through explicit states.

use rand::Rng;

use super::{engine, on_every_engine, random};
use crate::memory::{Fault, lock};
use crate::{Algorithm, Bdd, Engine, Error, Options, Reachability, Relation};

/// If the bits of `mask` are as in `value`, the bits of `written` may become any of `results`.
struct Rule {
    mask: u32,
    value: u32,
    written: u32,
    results: Vec<u32>,
}

fn bits_of(mask: u32) -> impl Iterator<Item = u32> {
    (0..32).filter(move |bit| mask >> bit & 1 == 1)
}

/// The bits of `mask` have these values, in the current state if `next` is 0 and else in the next.
fn cube(engine: &Engine, mask: u32, value: u32, next: u32) -> Bdd {
    bits_of(mask).fold(engine.constant(true), |rest, bit| {
        let var = engine.var(2 * bit + next).unwrap();
        (&rest & &if value >> bit & 1 == 1 { var } else { !var }).unwrap()
    })
}

fn union(engine: &Engine, parts: impl Iterator<Item = Bdd>) -> Bdd {
    parts.fold(engine.constant(false), |all, part| (&all | &part).unwrap())
}

impl Rule {
    fn random(random: &mut impl Rng, bits: u32) -> Self {
        let mut some = |most: u32| {
            let count = random.random_range(0..=most);
            (0..count).fold(0, |mask, _| mask | 1 << random.random_range(0..bits))
        };
        let (mask, written) = (some(4), some(3));
        let results = (0..random.random_range(1..3)).map(|_| random.random::<u32>() & written);
        Self { results: results.collect(), mask, value: random.random::<u32>() & mask, written }
    }

    fn relation(&self, engine: &Engine) -> Relation {
        let results = self.results.iter().map(|&result| cube(engine, self.written, result, 1));
        let bdd = (&cube(engine, self.mask, self.value, 0) & &union(engine, results)).unwrap();
        Relation::with_support(&bdd, bits_of(self.written)).unwrap()
    }

    fn successors(&self, state: u32) -> impl Iterator<Item = u32> {
        let results = self.results.iter().filter(move |_| state & self.mask == self.value);
        results.map(move |result| state & !self.written | result)
    }
}

/// Checks one random system. Its sets are unions of cubes, so that they skip levels.
fn check(engine: &Engine, seed: u64, bits: u32, rules: usize) {
    let random = &mut random(seed);
    let (all, is_backward, is_confined) = ((1u32 << bits) - 1, seed & 1 == 1, seed & 2 == 2);
    let rules: Vec<Rule> = (0..rules).map(|_| Rule::random(random, bits)).collect();
    let mut set = |cubes: usize, fixed: f64| -> (Bdd, Vec<bool>) {
        let mut draw = |p: f64| (0..bits).map(|bit| u32::from(random.random_bool(p)) << bit).sum();
        let cubes: Vec<(u32, u32)> = (0..cubes).map(|_| (draw(fixed), draw(0.5))).collect();
        let has = |state: u32| cubes.iter().any(|(mask, value)| (state ^ value) & mask == 0);
        let bdd = union(engine, cubes.iter().map(|&(mask, value)| cube(engine, mask, value, 0)));
        (bdd, (0..=all).map(has).collect())
    };
    let ((start, starts), (within, inside)) = (set(3, 0.8), set(5, 0.25));
    let is_allowed = |state: u32| !is_confined || inside[state as usize];

    let mut arcs: Vec<Vec<u32>> = vec![Vec::new(); 1 << bits];
    for from in 0..=all {
        for to in rules.iter().flat_map(|rule| rule.successors(from)) {
            let (from, to) = if is_backward { (to, from) } else { (from, to) };
            arcs[from as usize].push(to);
        }
    }
    let mut seen: Vec<bool> = vec![false; 1 << bits];
    let mut open: Vec<u32> = (0..=all).filter(|&state| starts[state as usize]).collect();
    while let Some(state) = open.pop() {
        if is_allowed(state) && !std::mem::replace(&mut seen[state as usize], true) {
            open.extend(&arcs[state as usize]);
        }
    }

    let relations: Vec<Relation> = rules.iter().map(|rule| rule.relation(engine)).collect();
    let new = if is_backward { Reachability::backward } else { Reachability::forward };
    let mut search = new(&start, &relations, is_confined.then_some(&within)).unwrap();
    let (mut steps, mut earlier) = (if seed & 4 == 4 { 1 } else { u64::MAX }, search.states());
    while !search.advance(steps).unwrap() {
        assert_eq!(earlier.implies(&search.states()).unwrap().as_constant(), Some(true));
        (steps, earlier) = (steps.saturating_add(steps / 2 + 1), search.states());
    }
    let found = search.states();
    for state in 0..=all {
        let values: Vec<bool> = (0..2 * bits).map(|var| state >> (var / 2) & 1 == 1).collect();
        assert_eq!(found.evaluate(&values).unwrap(), seen[state as usize], "seed {seed}");
    }
}

fn matches_explicit_search(engine: &Engine, _: bool) {
    (0..16).for_each(|seed| check(engine, seed, 6, 7));
}
on_every_engine!(matches_explicit_search);

#[test]
fn saturation_matches_explicit_search_without_sweeps() {
    let engine = engine(Algorithm::Hybrid, 64 << 20, |_| {});
    (0..1200).for_each(|seed| check(&engine, seed, 2 + seed as u32 % 7, seed as usize % 13));
    assert_eq!(engine.statistics().sweep_operations, 0);
}

#[test]
fn a_table_that_fills_is_collected_or_left() {
    let mut paged = 0;
    for (nodes, has_paged_table) in
        [64, 128, 256, 512, 1024, 2048].into_iter().flat_map(|n| [(n, false), (n, true)])
    {
        let engine = engine(Algorithm::Hybrid, 64 << 20, |tuning| {
            (tuning.table_bytes, tuning.has_paged_table) = (48 * nodes, has_paged_table);
        });
        (0..16).for_each(|seed| check(&engine, seed, 12, 20));
        assert!(nodes > 128 || engine.statistics().sweep_operations > 0);
        // The budget is ample, so only a paged table writes to disk.
        assert!(has_paged_table || engine.statistics().spilled_bytes == 0);
        paged += usize::from(engine.statistics().spilled_bytes > 0);
    }
    assert!(paged > 0);
}

/// Each of `pairs` bits can be set together with the one that is `pairs` bits further down.
fn distant_pairs(engine: &Engine, pairs: u32) -> (Bdd, Vec<Relation>) {
    let relation = |bit: u32| {
        let mask = 1 << bit | 1 << (bit + pairs);
        Rule { mask, value: 0, written: mask, results: vec![mask] }.relation(engine)
    };
    (cube(engine, (1 << (2 * pairs)) - 1, 0, 0), (0..pairs).map(relation).collect())
}

#[test]
fn the_sweeps_start_from_what_saturation_has_found() {
    let engine = engine(Algorithm::Hybrid, 64 << 20, |tuning| {
        (tuning.table_bytes, tuning.has_paged_table) = (48 << 11, false)
    });
    let (start, relations) = distant_pairs(&engine, 12);
    let states = |set: &Bdd| set.count(48).unwrap() >> 24;
    let mut search = Reachability::forward(&start, &relations, None).unwrap();
    assert!(!search.advance(u64::MAX).unwrap());
    // One image of the start would have two states.
    assert!(states(&search.states()) >= 512u32.into());
    assert_eq!(states(&search.finish().unwrap()), 4096u32.into());
}

/// Independent groups of `pairs` distant pairs each. All their states have about `3 * 2^pairs` nodes a group.
fn groups_of_pairs(engine: &Engine, groups: u32, pairs: u32) -> (Bdd, Vec<Relation>) {
    let literals = |bits: &[u32], next: u32, value: bool| {
        let literal =
            |&bit: &u32| engine.var(2 * bit + next).map(|var| if value { var } else { !var });
        bits.iter()
            .rev()
            .fold(engine.constant(true), |rest, bit| (&literal(bit).unwrap() & &rest).unwrap())
    };
    let relation = |pair: u32| {
        let first = pair / pairs * 2 * pairs + pair % pairs;
        let bits = [first, first + pairs];
        let step = (&literals(&bits, 0, false) & &literals(&bits, 1, true)).unwrap();
        Relation::with_support(&step, bits).unwrap()
    };
    let start = literals(&Vec::from_iter(0..2 * groups * pairs), 0, false);
    (start, (0..groups * pairs).map(relation).collect())
}

#[test]
fn a_set_many_times_the_budget_is_saturated_on_disk() {
    let (budget, groups, pairs) = (2 << 20, 16, 15);
    let engine = Engine::new(budget).unwrap();
    let (start, relations) = groups_of_pairs(&engine, groups, pairs);
    let before = engine.statistics().sweep_operations;
    let reached = start.reachable(&relations).unwrap();
    // Far fewer sweeps than relations, so the work was done node by node.
    assert!(engine.statistics().sweep_operations - before < 10);
    assert!(engine.statistics().peak_disk_bytes > 8 * budget as u64);
    assert_eq!(reached.node_count().unwrap(), u64::from(groups) * ((3 << pairs) - 3));
    // A stored node takes 8 bytes, and one in a table three times as many.
    assert!(8 * reached.node_count().unwrap() > 5 * budget as u64);
    let states = reached.count(4 * groups * pairs).unwrap() >> (2 * groups * pairs);
    assert_eq!(states, num_bigint::BigUint::from(1u8) << (groups * pairs));
}

#[test]
fn a_search_in_pages_survives_faults_of_the_disk_and_cancellations() {
    let engine = engine(Algorithm::Hybrid, 64 << 20, |tuning| tuning.table_bytes = 48 << 11);
    let (start, relations) = groups_of_pairs(&engine, 3, 11);
    let expected = start.reachable(&relations).unwrap();
    assert_eq!(expected.count(132).unwrap() >> 66, (1u64 << 33).into());
    let mut failures = 0;
    for (wait, fault) in (0..12)
        .map(|n| n * n * 3)
        .flat_map(|n| [(n, Some(Fault::Error)), (n, Some(Fault::Damage)), (n, None)])
    {
        let mut search = Reachability::forward(&start, &relations, None).unwrap();
        match fault {
            Some(fault) => *lock(&engine.0.store.disk.fault) = Some((wait, fault)),
            None => engine.monitor().cancel_at_poll(4 * wait + 1),
        }
        match search.advance(u64::MAX) {
            Err(Error::Spill { .. } | Error::Cancelled) => failures += 1,
            outcome => assert!(outcome.unwrap()),
        }
        *lock(&engine.0.store.disk.fault) = None;
        engine.monitor().resume();
        assert!(search.finish().unwrap().equals(&expected).unwrap(), "{wait} {fault:?}");
    }
    assert!(failures >= 24, "{failures}");
}

#[test]
fn a_deep_search_takes_its_stack_from_the_budget() {
    let engine = Engine::new(8 << 20).unwrap();
    let (start, relations) = groups_of_pairs(&engine, 1000, 1);
    let before = engine.statistics().sweep_operations;
    let reached = start.reachable(&relations).unwrap();
    assert_eq!(engine.statistics().sweep_operations, before);
    assert_eq!(reached.node_count().unwrap(), 3000);
}

#[test]
fn a_relation_over_all_bits_frees_those_that_it_does_not_constrain() {
    let engine = engine(Algorithm::Hybrid, 64 << 20, |_| {});
    let step = (&cube(&engine, 0b10, 0, 0) & &cube(&engine, 0b10, 0b10, 1)).unwrap();
    let start = cube(&engine, 0b1111, 0, 0);
    let reached = start.reachable(&[Relation::new(&step).unwrap()]).unwrap();
    assert!(reached.equals(&(&start | &engine.var(2).unwrap()).unwrap()).unwrap());
}

#[test]
fn a_search_keeps_to_the_step_limit_and_survives_a_cancellation() {
    let mut options = Options::new(64 << 20);
    options.step_limit = Some(5000);
    let limited = Engine::with_options(options).unwrap();
    let (start, relations) = distant_pairs(&limited, 15);
    assert!(matches!(start.reachable(&relations), Err(Error::Cancelled)));

    let engine = engine(Algorithm::Hybrid, 64 << 20, |_| {});
    let (start, relations) = distant_pairs(&engine, 15);
    let mut search = Reachability::forward(&start, &relations, None).unwrap();
    assert!(!search.advance(10).unwrap());
    engine.monitor().cancel_at_poll(3);
    assert!(matches!(search.advance(u64::MAX), Err(Error::Cancelled)));
    engine.monitor().resume();
    assert_eq!(search.finish().unwrap().count(60).unwrap() >> 30, (1u32 << 15).into());
}
