//! Random questions, and their answers by explicit search on a state graph.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use strata_models::formula::{Comparison, Connective};
use strata_models::property::{Ctl, Paths, Query, Sum};

use super::models::Case;
use crate::{Property, Question, State, Value, Witness};

/// For each state, whether it is in the set.
type Set = Vec<bool>;

/// A question, its answer, and the sets that its witness must pass through and end in.
pub struct Expected {
    pub question: Question,
    pub value: Value,
    pub path: Option<[Set; 2]>,
}

impl Case {
    pub fn questions(&self, random: &mut ChaCha8Rng) -> Vec<Expected> {
        let plain = |question, value| Expected { question, value, path: None };
        let (truth, number) = (Value::Truth, |it: usize| Value::Number(it.into()));
        let (all, dead) = (self.set(|_| true), self.set(|at| self.steps[at].is_empty()));
        let enabling = || self.transitions.iter().map(|&it| self.set(|at| self.enabled[at][it]));
        let tokens = || self.states.iter().flatten().map(|&tokens| tokens as usize);
        let totals = self.states.iter().map(|state| state.iter().sum::<u32>() as usize);
        let is_stable =
            |place: usize| self.states.iter().all(|it| it[place] == self.states[0][place]);
        let (sum, is_stuck) = (self.sum(random, 1), dead.contains(&true));
        let bound = self.states.iter().map(|state| sum.value(state) as usize).max().unwrap();
        let mut questions = vec![
            plain(Question::States, number(self.states.len())),
            plain(
                Question::Firings,
                number(self.enabled.iter().flatten().filter(|it| **it).count()),
            ),
            plain(Question::MostTokensInPlace, number(tokens().max().unwrap())),
            plain(Question::MostTokensInMarking, number(totals.max().unwrap())),
            plain(Question::OneSafe, truth(tokens().all(|tokens| tokens < 2))),
            plain(Question::StableMarking, truth((0..self.states[0].len()).any(is_stable))),
            plain(Question::QuasiLiveness, truth(enabling().all(|set| set.contains(&true)))),
            plain(
                Question::Liveness,
                truth(enabling().all(|set| self.until(Paths::Exists, &all, &set) == all)),
            ),
            plain(Property::new("", Query::Bound(sum)).into(), number(bound)),
            Expected {
                question: Question::Deadlock,
                value: truth(is_stuck),
                path: is_stuck.then_some([all, dead]),
            },
        ];
        for depth in [1, 1, 2, 2, 2, 3, 3, 3, 4, 5] {
            let mut postfix: Vec<Ctl> = Vec::new();
            self.formula(random, depth, &mut postfix);
            questions.push(self.expect(postfix));
        }
        questions
    }

    pub fn expect(&self, postfix: Vec<Ctl>) -> Expected {
        let (mut stack, mut until): (Vec<Set>, Option<(bool, [Set; 2])>) = Default::default();
        for step in &postfix {
            let all = || self.set(|_| true);
            let last = if step.operands() > 0 { stack.pop().unwrap() } else { all() };
            let first = if step.operands() > 1 { stack.pop().unwrap() } else { all() };
            stack.push(self.evaluate(step, &first, &last));
            until = match step {
                Ctl::Finally(Paths::Exists) | Ctl::Until(Paths::Exists) => {
                    Some((true, [first, last]))
                }
                Ctl::Globally(Paths::All) => Some((false, [first, self.set(|at| !last[at])])),
                Ctl::Not => until.map(|(verdict, sets)| (!verdict, sets)),
                _ => None,
            };
        }
        let holds = !stack[0][..self.initial].contains(&false);
        let path = until.filter(|until| until.0 == holds).map(|until| until.1);
        let question = Property::new("", Query::Holds(postfix)).into();
        Expected { question, value: Value::Truth(holds), path }
    }

    /// Follows a witness through the graph, and returns how many steps it has beyond a shortest one.
    pub fn detour(&self, witness: &Witness, [through, ends]: &[Set; 2]) -> usize {
        let number = |state: &State| {
            let values: Vec<u32> = state.values().map(|(_, value)| value).collect();
            self.states.iter().position(|other| *other == values).unwrap()
        };
        let mut at = number(witness.start());
        assert!(at < self.initial);
        for label in witness.steps() {
            assert!(through[at]);
            at = self.steps[at].iter().find(|step| step.0 == label).unwrap().1;
        }
        assert!(ends[at] && at == number(witness.end()));
        let (mut near, mut distance) = (ends.clone(), 0);
        while !near[..self.initial].contains(&true) {
            near = self.set(|at| near[at] || through[at] && self.next(Paths::Exists, &near, at));
            distance += 1;
        }
        witness.steps().len() - distance
    }

    pub fn formula(&self, random: &mut ChaCha8Rng, depth: u32, postfix: &mut Vec<Ctl>) {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        use Connective::{And, Iff, Implies, Or, Xor};
        let paths = if random.random() { Paths::Exists } else { Paths::All };
        let names = self.enabled[0].len() as u32;
        let step = match random.random_range(if depth == 0 { 0..8 } else { 7..17 }) {
            0 => [Ctl::Deadlock, Ctl::Constant(random.random())].choose(random).unwrap().clone(),
            1..=2 => Ctl::Fireable((0..names).filter(|_| random.random_ratio(1, 3)).collect()),
            3..=7 => {
                let sum = self.sum(random, -2);
                let met = sum.value(self.states.choose(random).unwrap()) as i64;
                let comparison =
                    *[AtLeast, AtMost, Equal, Greater, Less, Unequal].choose(random).unwrap();
                Ctl::Compare(sum, comparison, met)
            }
            8 => Ctl::Not,
            9..=11 => Ctl::Binary(*[And, And, Or, Or, Implies, Iff, Xor].choose(random).unwrap()),
            12 => Ctl::Next(paths),
            13 => Ctl::Finally(paths),
            14 => Ctl::Globally(paths),
            _ => Ctl::Until(paths),
        };
        (0..step.operands()).for_each(|_| self.formula(random, depth - 1, postfix));
        postfix.push(step);
    }

    fn sum(&self, random: &mut ChaCha8Rng, least: i64) -> Sum {
        let (variables, terms) = (self.states[0].len() as u32, random.random_range(1..4));
        Sum::new(
            (0..terms).map(|_| (random.random_range(0..variables), random.random_range(least..4))),
        )
    }

    fn evaluate(&self, step: &Ctl, first: &Set, last: &Set) -> Set {
        match *step {
            Ctl::Constant(value) => self.set(|_| value),
            Ctl::Compare(ref sum, comparison, number) => {
                self.set(|at| comparison.holds(sum.value(&self.states[at]).cmp(&number.into())))
            }
            Ctl::Fireable(ref any) => {
                self.set(|at| any.iter().any(|&it| self.enabled[at][it as usize]))
            }
            Ctl::Deadlock => self.set(|at| self.steps[at].is_empty()),
            Ctl::Not => self.set(|at| !last[at]),
            Ctl::Binary(Connective::And) => self.set(|at| first[at] && last[at]),
            Ctl::Binary(Connective::Or) => self.set(|at| first[at] || last[at]),
            Ctl::Binary(Connective::Implies) => self.set(|at| !first[at] || last[at]),
            Ctl::Binary(Connective::Iff) => self.set(|at| first[at] == last[at]),
            Ctl::Binary(Connective::Xor) => self.set(|at| first[at] != last[at]),
            Ctl::Next(paths) => self.set(|at| self.next(paths, last, at)),
            Ctl::Finally(paths) | Ctl::Until(paths) => self.until(paths, first, last),
            Ctl::Globally(paths) => self.settle(last.clone(), |set, at| {
                last[at] && (self.steps[at].is_empty() || self.next(paths, set, at))
            }),
        }
    }

    fn until(&self, paths: Paths, hold: &Set, goal: &Set) -> Set {
        self.settle(goal.clone(), |set, at| {
            goal[at] || hold[at] && !self.steps[at].is_empty() && self.next(paths, set, at)
        })
    }

    fn next(&self, paths: Paths, set: &Set, at: usize) -> bool {
        let mut inside = self.steps[at].iter().map(|step| set[step.1]);
        if paths == Paths::Exists { inside.any(|it| it) } else { inside.all(|it| it) }
    }

    fn settle(&self, mut set: Set, rule: impl Fn(&Set, usize) -> bool) -> Set {
        loop {
            let next = self.set(|at| rule(&set, at));
            if std::mem::replace(&mut set, next) == set {
                return set;
            }
        }
    }

    fn set(&self, has: impl Fn(usize) -> bool) -> Set {
        (0..self.states.len()).map(has).collect()
    }
}
