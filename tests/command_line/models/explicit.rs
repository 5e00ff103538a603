//! The truth: every state and every step, one by one.

use std::collections::{HashMap, HashSet};

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::run_on;

const ORDERS: [&str; 10] = [
    "sloan",
    "cuthill-mckee",
    "force",
    "units",
    "units-reversed",
    "cuts",
    "cuts-reversed",
    "sliced",
    "input",
    "random",
];

pub type State = Vec<u32>;

pub struct Graph {
    pub states: Vec<State>,
    successors: Vec<Vec<usize>>,
}

impl Graph {
    pub fn explore(initial: Vec<State>, step: impl Fn(&State) -> Vec<State>) -> Self {
        let mut numbers: HashMap<State, usize> = initial.iter().cloned().zip(0..).collect();
        let (mut states, mut successors) = (initial, Vec::new());
        while let Some(state) = states.get(successors.len()) {
            let next = step(state).into_iter().map(|next| {
                *numbers.entry(next.clone()).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                })
            });
            successors.push(next.collect());
        }
        Self { states, successors }
    }

    pub fn deadlocks(&self) -> Vec<&State> {
        let stuck = self.states.iter().zip(&self.successors).filter(|(_, next)| next.is_empty());
        stuck.map(|(state, _)| state).collect()
    }

    /// For each state, which states it reaches.
    fn closures(&self) -> Vec<Vec<bool>> {
        let closure = |start: usize| {
            let (mut seen, mut open) = (vec![false; self.states.len()], vec![start]);
            while let Some(state) = open.pop() {
                if !std::mem::replace(&mut seen[state], true) {
                    open.extend(&self.successors[state]);
                }
            }
            seen
        };
        (0..self.states.len()).map(closure).collect()
    }

    /// Two states are in one component exactly if they reach the same states.
    pub fn components(&self) -> usize {
        self.closures().into_iter().collect::<HashSet<_>>().len()
    }

    /// An attractor is what a state reaches, if all of that reaches the state again.
    fn attractors(&self) -> usize {
        let closures = self.closures();
        let returns = |&start: &usize| {
            closures
                .iter()
                .zip(&closures[start])
                .all(|(back, &is_reached)| !is_reached || back[start])
        };
        (0..closures.len()).filter(returns).map(|at| &closures[at]).collect::<HashSet<_>>().len()
    }

    /// Checks three tasks on the model, each under options drawn at random. Its variables are
    /// called `v0`, `v1` and so on.
    pub fn check(&self, name: &str, text: &str, flags: &str, random: &mut ChaCha8Rng) {
        for (task, key, count) in [
            ("deadlock", "deadlocks", self.deadlocks().len()),
            ("scc", "sccs", self.components()),
            ("attractors", "attractors", self.attractors()),
        ] {
            let order = ORDERS.choose(random).unwrap();
            let strategy = ["chaining", "bfs", "saturation", "native"].choose(random).unwrap();
            let partition = ["disjoint", "disjoint", "joint"].choose(random).unwrap();
            let arguments = format!(
                "{task} {flags} --order {order} --strategy {strategy} --partition {partition}"
            );
            let arguments = match random.random_ratio(1, 5) {
                true => format!("{task} {flags} --auto"),
                false => arguments,
            };
            let record = run_on(name, text, &arguments).record("ok");
            assert_eq!(record["states"], self.states.len().to_string(), "{arguments}\n{text}");
            assert_eq!(record[key], count.to_string(), "{arguments}\n{text}");
            assert_eq!(record["deadlock_state"].is_string(), task == "deadlock" && count > 0);
            if let Some(shown) = record["deadlock_state"].as_str() {
                let mut state = vec![0; self.states[0].len()];
                for (variable, value) in shown.split(", ").filter_map(|part| part.split_once('=')) {
                    state[variable[1..].parse::<usize>().unwrap()] = value.parse().unwrap();
                }
                assert!(self.deadlocks().contains(&&state), "{shown}\n{text}");
            }
        }
    }
}
