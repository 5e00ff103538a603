//! Seeded random models, and their attractors by a search of every state.

use std::collections::{BTreeSet, HashMap};

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strata_models::formula::{Comparison, Connective, Formula, Symbol};
use strata_models::{Dynamics, Model, Reading, Rule};

type State = Vec<u32>;

/// An attractor's size, whether it has no step, and the least and greatest value of each variable.
pub type Described = (usize, bool, Vec<(u32, u32)>);

pub struct Case {
    pub model: Model,
    /// They are sorted.
    pub attractors: Vec<Described>,
}

pub fn parse(text: &str) -> Model {
    Model::from_reader(text.as_bytes(), Reading::default()).unwrap()
}

/// A network whose rules are random tables. Most regulators are in the same group of two or three
/// variables, since loosely coupled groups give many attractors. With `first`, the first variable is
/// taken to start at that level.
pub fn network(random: &mut ChaCha8Rng, is_synchronous: bool, first: Option<u32>) -> Case {
    let is_boolean = random.random_ratio(2, 3);
    let (size, group) =
        (random.random_range(2..=if is_boolean { 9 } else { 5 }), random.random_range(2..=3));
    let maxima: Vec<u32> =
        (0..size).map(|_| if is_boolean { 1 } else { random.random_range(1..=3) }).collect();
    let mut model = parse(&(0..size).map(|v| format!("v{v}, v{v}\n")).collect::<String>());
    model.variables.iter_mut().zip(&maxima).for_each(|(variable, &max)| variable.max = max);
    let mut tables: Vec<(Vec<usize>, HashMap<State, u32>)> = Vec::new();
    let mut rules: Vec<Rule> = Vec::new();
    for target in 0..size {
        let regulators: Vec<usize> = (0..random.random_range(1..=3))
            .map(|_| match random.random_ratio(3, 4) {
                true => (target / group * group + random.random_range(0..group)) % size,
                false => random.random_range(0..size),
            })
            .collect();
        let rows = all_states(&regulators.iter().map(|&v| maxima[v]).collect::<Vec<u32>>());
        let rows: Vec<(State, u32)> =
            rows.into_iter().map(|row| (row, random.random_range(0..=maxima[target]))).collect();
        let term = |(row, aim): &(State, u32)| {
            let test = |(&v, &level): (&usize, &u32)| {
                [Symbol::Level(v as u32, Comparison::Equal, level), Symbol::Binary(Connective::And)]
            };
            let tests = regulators.iter().zip(row).flat_map(test);
            (Formula([Symbol::Constant(true)].into_iter().chain(tests).collect()), *aim)
        };
        if random.random_ratio(1, 8) {
            tables.push((Vec::new(), HashMap::new()));
        } else {
            rules.push(Rule {
                target: target as u32,
                terms: rows.iter().map(term).collect(),
                default: 0,
            });
            tables.push((regulators, rows.into_iter().collect()));
        }
    }
    model.dynamics = Dynamics::Network(rules);
    let successors = |state: &State| {
        let moved = |((regulators, aims), &now): (&(Vec<usize>, HashMap<State, u32>), &u32)| {
            let aim = aims.get(&regulators.iter().map(|&v| state[v]).collect::<State>());
            aim.map_or(now, |&aim| aim.clamp(now.saturating_sub(1), now + 1))
        };
        let all: State = tables.iter().zip(state).map(moved).collect();
        let single = |v: usize| [&state[..v], &all[v..=v], &state[v + 1..]].concat();
        let next = if is_synchronous { vec![all.clone()] } else { (0..size).map(single).collect() };
        next.into_iter().filter(|next| next != state).collect()
    };
    let mut initial = all_states(&maxima);
    initial.retain(|state| first.is_none_or(|level| state[0] == level));
    Case { model, attractors: attractors(initial, successors) }
}

/// A net whose transitions give at most the tokens that they take, so it is bounded. Some test that a
/// place is empty. In a few nets, a place has enough tokens to be sliced.
pub fn net(random: &mut ChaCha8Rng) -> Case {
    let has_heap = random.random_ratio(1, 4);
    let size: usize = random.random_range(2..=if has_heap { 3 } else { 7 });
    let mut initial: State = (0..size).map(|_| random.random_range(0..=1)).collect();
    initial[0] += if has_heap { 17 } else { 1 };
    let place = |(at, tokens)| {
        format!("<place id='p{at}'><initialMarking><text>{tokens}</text></initialMarking></place>")
    };
    let mut text: String = initial.iter().enumerate().map(place).collect();
    let mut transitions: Vec<[Option<usize>; 3]> = Vec::new();
    for at in 0..random.random_range(1..=2 * size) {
        let [from, to, empty] = [1.0, 0.9, 0.3]
            .map(|chance| random.random_bool(chance).then(|| random.random_range(0..size)));
        text += &format!("<transition id='t{at}'/>");
        text.extend(from.map(|from| format!("<arc source='p{from}' target='t{at}'/>")));
        text.extend(to.map(|to| format!("<arc source='t{at}' target='p{to}'/>")));
        text.extend(empty.map(|p| format!("<arc source='p{p}' target='t{at}' type='inhibitor'/>")));
        transitions.push([from, to, empty]);
    }
    let successors = |state: &State| {
        let fire = |&[from, to, empty]: &[Option<usize>; 3]| {
            let mut next = state.clone();
            next[from?] = state[from?].checked_sub(1)?;
            to.into_iter().for_each(|to| next[to] += 1);
            empty.is_none_or(|place| state[place] == 0).then_some(next)
        };
        transitions.iter().filter_map(fire).collect()
    };
    let model = parse(&format!("<pnml><net id='net'>{text}</net></pnml>"));
    Case { model, attractors: attractors(vec![initial], successors) }
}

fn all_states(maxima: &[u32]) -> Vec<State> {
    maxima.iter().fold(vec![State::new()], |states, &max| {
        let longer = |state: State| (0..=max).map(move |level| [&state[..], &[level]].concat());
        states.into_iter().flat_map(longer).collect()
    })
}

/// What a state reaches is an attractor if none of those states reaches fewer.
fn attractors(mut states: Vec<State>, step: impl Fn(&State) -> Vec<State>) -> Vec<Described> {
    let mut numbers: HashMap<State, usize> = states.iter().cloned().zip(0..).collect();
    let mut successors: Vec<Vec<usize>> = Vec::new();
    while let Some(state) = states.get(successors.len()).cloned() {
        let number = |next: State| {
            *numbers.entry(next.clone()).or_insert_with(|| {
                states.push(next);
                states.len() - 1
            })
        };
        successors.push(step(&state).into_iter().map(number).collect());
    }
    let closure = |start: usize| {
        let (mut seen, mut open) = (vec![false; states.len()], vec![start]);
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                open.extend(&successors[state]);
            }
        }
        (0..states.len()).filter(|&state| seen[state]).collect::<Vec<usize>>()
    };
    let reached: Vec<Vec<usize>> = (0..states.len()).map(closure).collect();
    let is_attractor = |set: &&Vec<usize>| set.iter().all(|&it| reached[it].len() == set.len());
    let describe = |set: &Vec<usize>| {
        let range = |v: usize| {
            let values = || set.iter().map(|&state| states[state][v]);
            (values().min().unwrap(), values().max().unwrap())
        };
        (set.len(), successors[set[0]].is_empty(), (0..states[0].len()).map(range).collect())
    };
    let distinct: BTreeSet<&Vec<usize>> = reached.iter().filter(is_attractor).collect();
    let mut described: Vec<Described> = distinct.into_iter().map(describe).collect();
    described.sort();
    described
}
