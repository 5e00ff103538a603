//! All that is settled about a model before a backend starts, and its sets of states.

use std::cmp::Reverse;

use strata_api::{BddBackend, Operator, Result, Var};
use strata_models::formula::Formula;
use strata_models::{self as models, Dynamics, Effect, Model, Transition, closure};

use super::causality::Causality;
use super::encoding::Encoding;
use super::net::Markings;
use super::network::Levels;
use super::sketch::{Sketch, TRUE};
use crate::tasks::bit_net::{self, BitEffect, BitNet};
use crate::tasks::options::{Options, Order, Partition, Strategy};

/// A model with its encoding, and its transitions in the order in which they are applied.
pub struct Plan<'a> {
    pub(super) model: &'a Model,
    pub(super) options: &'a Options,
    /// The formula of `--init`.
    condition: Option<&'a Formula>,
    pub(super) encoding: Encoding,
    /// Transitions that stand for many firings. They are numbered after the net's own.
    multiples: Vec<Transition>,
    /// For each transition or rule, the first bit that it touches and its index in the model.
    pub(super) transitions: Vec<(u32, u32)>,
}

impl<'a> Plan<'a> {
    pub fn new(
        model: &'a Model,
        order: &[u32],
        condition: Option<&'a Formula>,
        options: &'a Options,
    ) -> models::Result<Self> {
        let mut encoding = Encoding::new(model, order)?;
        let mut multiples: Vec<Transition> = Vec::new();
        if let (Some(Order::Sliced), Dynamics::Net(net)) = (options.order, &model.dynamics) {
            encoding.slice();
            multiples = closure::multiples(net, &model.variables);
        }
        let span = |variables: Vec<u32>| {
            let starts = || variables.iter().map(|&variable| encoding.field(variable).start);
            (starts().min().unwrap_or(0), starts().max().unwrap_or(0))
        };
        let spans: Vec<(u32, u32)> = match &model.dynamics {
            Dynamics::Net(net) if encoding.is_sliced() => {
                // A multiple of 2^k tokens leaves the k lowest bits alone.
                let top = |effect: &Effect| {
                    let kept = (effect.take | effect.give).trailing_zeros() as usize;
                    encoding.bits_of(effect.place).get(kept).copied()
                };
                let top = |t: &Transition| (t.iter().filter_map(top).min().unwrap_or(0), 0);
                net.iter().chain(&multiples).map(top).collect()
            }
            Dynamics::Net(net) => {
                net.iter().map(|t| span(t.iter().map(|e| e.place).collect())).collect()
            }
            Dynamics::Network(rules) => rules.iter().map(|rule| span(rule.support())).collect(),
        };
        let mut transitions: Vec<(u32, u32)> = spans.iter().map(|span| span.0).zip(0..).collect();
        // A net's file tends to list each process's transitions as they follow each other, which
        // suits chaining. All else works best from the lowest level up.
        let chains =
            (options.strategy(), options.partition) == (Strategy::Chaining, Partition::Disjoint);
        if !(chains && matches!(model.dynamics, Dynamics::Net(_))) || encoding.is_sliced() {
            transitions.sort_by_key(|&(_, index)| Reverse(spans[index as usize]));
        }
        Ok(Self { model, options, condition, encoding, multiples, transitions })
    }

    /// The transition of `net`, or the multiple, that has this index.
    pub(super) fn effects<'t>(&'t self, net: &'t [Transition], index: usize) -> &'t [Effect] {
        net.get(index).unwrap_or_else(|| &self.multiples[index - net.len()])
    }

    pub fn strategy(&self) -> Strategy {
        self.options.strategy()
    }

    /// The number of BDD variables.
    pub fn variables(&self) -> u32 {
        2 * self.encoding.bits
    }

    /// It is made before the backend starts, so that its memory is known by then.
    pub fn causality(&self) -> Causality {
        let mut causality = Causality::new(self.model.variables.len());
        for &(_, index) in &self.transitions {
            match &self.model.dynamics {
                Dynamics::Net(net) => {
                    causality.add_transition(self.effects(net, index as usize), |place| {
                        self.markings().room(place)
                    });
                }
                Dynamics::Network(rules) => {
                    let rule = &rules[index as usize];
                    causality.add_rule(rule, self.model.variables[rule.target as usize].max);
                }
            }
        }
        causality
    }

    pub fn initial<B: BddBackend>(&self, backend: &B) -> Result<B::Bdd> {
        if self.encoding.is_sliced() {
            let mut literals: Vec<(Var, bool)> = Vec::new();
            for (place, index) in self.model.variables.iter().zip(0..) {
                let (bits, tokens) = (self.encoding.bits_of(index), place.initial.unwrap_or(0));
                literals
                    .extend(bits.iter().zip(0..32).map(|(bit, k)| (2 * bit, tokens >> k & 1 == 1)));
            }
            literals.sort_unstable();
            return backend.cube(&literals);
        }
        let declared = matches!(self.model.dynamics, Dynamics::Net(_))
            || (self.options.init.is_some() && self.condition.is_none());
        let mut variables: Vec<u32> = (0..self.model.variables.len() as u32).collect();
        variables.sort_unstable_by_key(|&variable| Reverse(self.encoding.field(variable).start));
        let mut sketch = Sketch::default();
        let root = variables.into_iter().fold(TRUE, |rest, index| {
            let variable = &self.model.variables[index as usize];
            let (least, most) =
                variable.initial.filter(|_| declared).map_or((0, variable.max), |v| (v, v));
            sketch.select(self.encoding.field(index), &[(least.into(), most.into(), rest)])
        });
        let states = sketch.finish(backend, root)?;
        match self.condition {
            None => Ok(states),
            Some(formula) => {
                backend.apply(Operator::And, &states, &self.levels(backend).condition(formula)?)
            }
        }
    }

    /// The model over the state bits, if it is a net.
    pub fn bit_net(&self) -> Option<BitNet> {
        let Dynamics::Net(net) = &self.model.dynamics else { return None };
        let effect = |&Effect { place, take, give, inhibit }: &Effect| {
            let (bits, room) = (self.encoding.field(place), self.markings().room(place));
            BitEffect { bits, room, take, give, inhibit }
        };
        let transitions = net.iter().map(|effects| effects.iter().map(effect).collect()).collect();
        Some(BitNet { format: bit_net::FORMAT, bits: self.encoding.bits, transitions })
    }

    /// One of `states` by the names in the model. Of a marking it names only the marked places.
    pub fn describe<B: BddBackend>(&self, backend: &B, states: &B::Bdd) -> Result<Option<String>> {
        let is_net = matches!(self.model.dynamics, Dynamics::Net(_));
        Ok(self.pick(backend, states)?.map(|values| {
            let shown =
                self.model.variables.iter().zip(values).filter(|&(_, value)| !is_net || value > 0);
            let parts: Vec<String> =
                shown.map(|(variable, value)| format!("{}={value}", variable.label())).collect();
            if parts.is_empty() { "no tokens".to_owned() } else { parts.join(", ") }
        }))
    }

    pub(super) fn pick<B: BddBackend>(
        &self,
        backend: &B,
        states: &B::Bdd,
    ) -> Result<Option<Vec<u32>>> {
        Ok(backend.pick(states)?.map(|picked| self.encoding.decode(&picked)))
    }

    pub(super) fn markings(&self) -> Markings<'_> {
        Markings { encoding: &self.encoding, bound: self.options.bound() }
    }

    pub(super) fn levels<'b, B>(&'b self, backend: &'b B) -> Levels<'b, B> {
        Levels { backend, encoding: &self.encoding, variables: &self.model.variables }
    }
}
