//! Fires transitions on single states, by the model's own definition and with no BDD. Paths are
//! replayed this way, so a fault in the encoding cannot make a wrong path look right.
//!
//! A state is the value of each variable. A *transition* is a position among a net's transitions or a
//! network's rules. Under synchronous update, any enabled rule stands for the step of them all.

use strata_models::formula::{Connective, Formula, Symbol};
use strata_models::{Dynamics, Model, Rule};

use crate::encode::EncodedModel;

/// The steps of a model.
#[derive(Clone, Copy)]
pub struct Explicit<'a> {
    pub model: &'a Model,
    is_synchronous: bool,
}

impl<'a> Explicit<'a> {
    pub fn of(encoded: &EncodedModel<'a>) -> Self {
        Self { model: encoded.model(), is_synchronous: encoded.is_synchronous() }
    }

    /// The number of transitions.
    pub fn transitions(&self) -> usize {
        match &self.model.dynamics {
            Dynamics::Net(net) => net.len(),
            Dynamics::Network(rules) => rules.len(),
        }
    }

    pub fn is_enabled(&self, state: &[u32], transition: usize) -> bool {
        match &self.model.dynamics {
            Dynamics::Net(net) => net[transition].iter().all(|e| e.allows(state[e.place as usize])),
            Dynamics::Network(rules) => moved(&rules[transition], state).is_some(),
        }
    }

    /// The transitions that `state` enables. Each gives another step.
    pub fn enabled(&self, state: &[u32]) -> impl Iterator<Item = usize> {
        let most = if self.is_synchronous { 1 } else { usize::MAX };
        (0..self.transitions()).filter(|&transition| self.is_enabled(state, transition)).take(most)
    }

    /// The variables that an enabled transition changes, with their new values.
    pub fn changes(&self, state: &[u32], transition: usize) -> Vec<(usize, i64)> {
        match &self.model.dynamics {
            Dynamics::Net(net) => (net[transition].iter().filter(|effect| effect.change() != 0))
                .map(|e| (e.place as usize, i64::from(state[e.place as usize]) + e.change()))
                .collect(),
            Dynamics::Network(rules) => {
                let rules =
                    if self.is_synchronous { rules } else { &rules[transition..=transition] };
                rules.iter().filter_map(|rule| moved(rule, state)).collect()
            }
        }
    }

    /// Fires a transition. It changes nothing and returns false if the transition is disabled, or if
    /// a place would get more tokens than any can store.
    pub fn fire(&self, state: &mut [u32], transition: usize) -> bool {
        if !self.is_enabled(state, transition) {
            return false;
        }
        let changes = self.changes(state, transition);
        let fits = changes.iter().all(|&(_, value)| u32::try_from(value).is_ok());
        changes.into_iter().filter(|_| fits).for_each(|(at, value)| state[at] = value as u32);
        fits
    }

    /// The first transition that leads from `before` to `after`.
    pub fn between(&self, before: &[u32], after: &[u32]) -> Option<usize> {
        let differing = before.iter().zip(after).filter(|(old, new)| old != new).count();
        self.enabled(before).find(|&transition| {
            let changes = self.changes(before, transition);
            changes.len() == differing
                && changes.iter().all(|&(at, new)| new == i64::from(after[at]))
        })
    }
}

/// The rule's target and its next level, unless it is at the level that it aims at.
fn moved(rule: &Rule, state: &[u32]) -> Option<(usize, i64)> {
    let term = rule.terms.iter().find(|(formula, _)| holds(formula, state));
    let (aim, level) = (term.map_or(rule.default, |term| term.1), state[rule.target as usize]);
    (aim != level).then(|| (rule.target as usize, i64::from(level) + aim.cmp(&level) as i64))
}

fn holds(formula: &Formula, state: &[u32]) -> bool {
    let mut stack: Vec<bool> = Vec::new();
    let level = |variable: u32| state[variable as usize];
    let pop_and_count = |stack: &mut Vec<bool>, operands: u32| {
        stack.drain(stack.len() - operands as usize..).map(u32::from).sum::<u32>()
    };
    for &symbol in &formula.0 {
        let value = match symbol {
            Symbol::Constant(value) => value,
            Symbol::Level(left, comparison, right) => comparison.holds(level(left).cmp(&right)),
            Symbol::Variables(left, comparison, right) => {
                comparison.holds(level(left).cmp(&level(right)))
            }
            Symbol::Not => stack.pop() == Some(false),
            Symbol::AtLeast { needed, of } => pop_and_count(&mut stack, of) >= needed,
            Symbol::AllEqual(of) => [0, of].contains(&pop_and_count(&mut stack, of)),
            Symbol::Binary(connective) => {
                let (right, left) = (stack.pop() == Some(true), stack.pop() == Some(true));
                match connective {
                    Connective::And => left && right,
                    Connective::Or => left || right,
                    Connective::Xor => left != right,
                    Connective::Iff => left == right,
                    Connective::Implies => !left || right,
                }
            }
        };
        stack.push(value);
    }
    stack.pop() == Some(true)
}
