//! Random nets and networks, each with its state graph. The graph is made from the random choices
//! themselves, so it shares no code with the checker.

use std::collections::HashMap;
use std::fmt::Write;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use strata_models::formula::{Comparison, Connective, Formula, Symbol};
use strata_models::{Dynamics, Model, Rule};

use crate::{Settings, Update};

const MOST_STATES: usize = 400;

/// A model, and all its reachable states with the initial ones first.
pub struct Case {
    pub model: Model,
    pub settings: Settings,
    pub states: Vec<Vec<u32>>,
    pub initial: usize,
    /// The steps from each state, with their labels.
    pub steps: Vec<Vec<(String, usize)>>,
    /// For each state, whether it enables each transition of a net or each variable of a network.
    pub enabled: Vec<Vec<bool>>,
    /// The positions in `enabled` that are transitions. An input of a network is none.
    pub transitions: Vec<usize>,
}

type Successors = (Vec<bool>, Vec<(String, Vec<u32>)>);

impl Case {
    /// A net with weights, read arcs and inhibitors. Some have a place with enough tokens to be sliced.
    pub fn net(random: &mut ChaCha8Rng) -> Option<Self> {
        let (places, transitions) = (random.random_range(2..6), random.random_range(0..8));
        let mut marking: Vec<u32> = (0..places).map(|_| random.random_range(0..3)).collect();
        marking[0] += random.random_range(0..2) * 9;
        let mut text = String::from("<pnml><net id='n'>");
        for (place, tokens) in marking.iter().enumerate() {
            write!(text, "<place id='p{place}' initialMarking='{tokens}'/>").unwrap();
        }
        // What each transition takes from each place, gives to it, and is inhibited by.
        let mut net: Vec<Vec<[u32; 3]>> = vec![vec![[0; 3]; places]; transitions];
        for (transition, arcs) in net.iter_mut().enumerate() {
            write!(text, "<transition id='t{transition}'/>").unwrap();
            for _ in 0..random.random_range(1..3) {
                let weight = if random.random_ratio(1, 5) { 2 } else { 1 };
                arcs[random.random_range(0..places)][0] += weight;
                arcs[random.random_range(0..places)][1] +=
                    weight - u32::from(random.random_ratio(1, 12));
            }
            arcs[random.random_range(0..places)][2] =
                random.random_range(0..12u32).saturating_sub(8);
            for (place, weights) in arcs.iter().enumerate() {
                let (p, t) = (format!("p{place}"), format!("t{transition}"));
                let ends = [(&p, &t, "normal"), (&t, &p, "normal"), (&p, &t, "inhibitor")];
                for (weight, (from, to, kind)) in weights.iter().zip(ends).filter(|arc| *arc.0 > 0)
                {
                    write!(text, "<arc id='{from}{to}{kind}' source='{from}' target='{to}' type='{kind}' weight='{weight}'/>").unwrap();
                }
            }
        }
        let model =
            Model::from_reader((text + "</net></pnml>").as_bytes(), Default::default()).unwrap();
        let successors = |state: &[u32]| -> Successors {
            let allows = |(&[take, _, limit], &tokens): (&[u32; 3], &u32)| {
                tokens >= take && (limit == 0 || tokens < limit)
            };
            let enabled: Vec<bool> =
                net.iter().map(|arcs| arcs.iter().zip(state).all(allows)).collect();
            let fire = |at: usize| {
                net[at].iter().zip(state).map(|(arc, tokens)| tokens - arc[0] + arc[1]).collect()
            };
            let steps = (0..transitions)
                .filter(|&at| enabled[at])
                .map(|at| (format!("t{at}"), fire(at)))
                .collect();
            (enabled, steps)
        };
        Self::explore(
            model,
            Settings::default(),
            vec![marking],
            (0..transitions).collect(),
            &successors,
        )
    }

    /// A network with up to three levels for each variable, and perhaps an input.
    pub fn network(random: &mut ChaCha8Rng) -> Option<Self> {
        let size: usize = random.random_range(2..6);
        let text: String = (0..size).map(|at| format!("v{at}, v{at}\n")).collect();
        let mut model = Model::from_reader(text.as_bytes(), Default::default()).unwrap();
        let maxima: Vec<u32> =
            (0..size).map(|_| 1 + u32::from(random.random_ratio(1, 4))).collect();
        model.variables.iter_mut().zip(&maxima).for_each(|(variable, &max)| variable.max = max);
        // A target aims at its highest level where the exclusive or of two variables holds, or their implication.
        let targets: Vec<usize> = (random.random_range(0..2)..size).collect();
        let rules: Vec<(usize, [usize; 2], bool)> = (targets.iter())
            .map(|&target| {
                (target, [(); 2].map(|()| random.random_range(0..size)), random.random())
            })
            .collect();
        let rule = |&(target, reads, is_xor): &(usize, [usize; 2], bool)| {
            let [a, b] = reads.map(|it| Symbol::Level(it as u32, Comparison::Greater, 0));
            let connective = if is_xor { Connective::Xor } else { Connective::Implies };
            let terms = vec![(Formula(vec![a, b, Symbol::Binary(connective)]), maxima[target])];
            Rule { target: target as u32, terms, default: 0 }
        };
        model.dynamics = Dynamics::Network(rules.iter().map(rule).collect());
        let (zeros, is_sync) = (random.random_range(0..=size), random.random_ratio(1, 3));
        let condition: Vec<String> = (0..zeros).map(|at| format!("!v{at}")).collect();
        let settings = Settings {
            init: (zeros > 0).then(|| condition.join(" & ")),
            update: if is_sync { Update::Sync } else { Update::Async },
            ..Settings::default()
        };
        let mut initial: Vec<Vec<u32>> = vec![vec![0; zeros]];
        for &max in &maxima[zeros..] {
            let longer = |start: &Vec<u32>| {
                (0..=max).map(|level| [&start[..], &[level]].concat()).collect::<Vec<_>>()
            };
            initial = initial.iter().flat_map(longer).collect();
        }
        let successors = |state: &[u32]| -> Successors {
            let mut next = state.to_vec();
            for &(target, reads, is_xor) in &rules {
                let [a, b] = reads.map(|it| state[it] > 0);
                let rises = if is_xor { a != b } else { !a || b };
                next[target] = if rises {
                    maxima[target].min(state[target] + 1)
                } else {
                    state[target].saturating_sub(1)
                };
            }
            let moving: Vec<usize> = (0..size).filter(|&at| next[at] != state[at]).collect();
            let step = |together: &[usize]| {
                let label: Vec<String> =
                    together.iter().map(|&at| format!("v{at}={}", next[at])).collect();
                let level = |at: usize| if together.contains(&at) { next[at] } else { state[at] };
                (label.join(", "), (0..size).map(level).collect())
            };
            let enabled = (0..size).map(|at| moving.contains(&at)).collect();
            (enabled, moving.chunks(if is_sync { size } else { 1 }).map(step).collect())
        };
        Self::explore(model, settings, initial, targets, &successors)
    }

    fn explore(
        model: Model,
        settings: Settings,
        mut states: Vec<Vec<u32>>,
        transitions: Vec<usize>,
        successors: &dyn Fn(&[u32]) -> Successors,
    ) -> Option<Self> {
        let mut numbers: HashMap<Vec<u32>, usize> = states.iter().cloned().zip(0..).collect();
        let (initial, mut steps, mut enabled) = (states.len(), Vec::new(), Vec::new());
        while let Some(state) = states.get(steps.len()) {
            let (flags, targets) = successors(state);
            let number = |(label, target): (String, Vec<u32>)| {
                let number = *numbers.entry(target.clone()).or_insert(states.len());
                states.extend((number == states.len()).then_some(target));
                (label, number)
            };
            steps.push(targets.into_iter().map(number).collect());
            enabled.push(flags);
            (states.len() <= MOST_STATES).then_some(())?;
        }
        Some(Self { model, settings, states, initial, steps, enabled, transitions })
    }
}
