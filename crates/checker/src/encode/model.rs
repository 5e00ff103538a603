//! A model with state bits assigned to its variables. It needs no backend, and can build its BDDs on any.

use std::cmp::Reverse;
use std::ops::Range;

use strata_api::{BddBackend, Operator, Result, Var};
use strata_models::formula::Formula;
use strata_models::{self as models, Dynamics, Effect, Model, Order, Transition, closure};

use super::causality::Causality;
use super::encoding::{Encoding, hull};
use super::net::Markings;
use super::network::Levels;
use super::node_list::{NodeList, TRUE};
use crate::settings::{Partition, Settings, Strategy};

/// A model with its encoding, and its transitions in the order in which they are applied.
#[derive(Clone)]
pub struct EncodedModel<'a> {
    pub(super) model: &'a Model,
    pub(super) settings: &'a Settings,
    /// The formula that the initial states satisfy, if the settings give one.
    condition: Option<&'a Formula>,
    /// The model's variables, from the root of the BDD down.
    order: &'a [u32],
    pub(super) encoding: Encoding,
    /// Under the order `sliced`, extra transitions that each stand for many firings. They are numbered
    /// after the net's own. They keep reachability as it is, but they are not single steps of the net.
    pub(super) multiples: Vec<Transition>,
    /// The transitions or rules in the order in which they are applied. Each is given by the first
    /// state bit that it touches, and by its index in the model.
    pub(super) transitions: Vec<(u32, u32)>,
}

impl<'a> EncodedModel<'a> {
    /// `order` lists the model's variables from the root of the BDD down.
    pub(crate) fn new(
        model: &'a Model,
        order: &'a [u32],
        condition: Option<&'a Formula>,
        settings: &'a Settings,
    ) -> models::Result<Self> {
        let mut encoding = Encoding::new(model, order)?;
        let mut multiples: Vec<Transition> = Vec::new();
        if let (Some(Order::Sliced), Dynamics::Net(net)) = (settings.order, &model.dynamics) {
            encoding.slice();
            multiples = closure::multiples(net, &model.variables);
        }
        let span = |variables: Vec<u32>| {
            let starts = || variables.iter().map(|&variable| encoding.field(variable).start);
            (starts().min().unwrap_or(0), starts().max().unwrap_or(0))
        };
        let spans: Vec<(u32, u32)> = match &model.dynamics {
            Dynamics::Net(net) if encoding.is_sliced() => {
                // A transition that moves a multiple of 2^k tokens does not touch the k lowest bits.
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
        // A net's file tends to list the transitions of a process in the order in which they fire,
        // which suits chaining. In every other case it is best to start with those nearest the terminals.
        let chains =
            (settings.strategy(), settings.partition) == (Strategy::Chaining, Partition::Disjoint);
        if !(chains && matches!(model.dynamics, Dynamics::Net(_))) || encoding.is_sliced() {
            transitions.sort_by_key(|&(_, index)| Reverse(spans[index as usize]));
        }
        Ok(Self { model, settings, condition, order, encoding, multiples, transitions })
    }

    /// The transition with this index, which is either in `net` or one of the multiples.
    pub(super) fn effects<'t>(&'t self, net: &'t [Transition], index: usize) -> &'t [Effect] {
        net.get(index).unwrap_or_else(|| &self.multiples[index - net.len()])
    }

    /// The state bits from the first to the last that a transition touches.
    pub(super) fn span_of(&self, effects: &[Effect]) -> Range<u32> {
        self.encoding.span(effects.iter().map(|effect| effect.place))
    }

    /// The same for the transitions or rules at some `positions` of `self.transitions`.
    pub(super) fn span_at(&self, positions: Range<usize>) -> Range<u32> {
        let span = |&(_, index): &(u32, u32)| self.span_by_index(index as usize);
        self.transitions[positions].iter().map(span).reduce(hull).unwrap_or_default()
    }

    /// The same for the transition or rule with an index in the model.
    pub(super) fn span_by_index(&self, index: usize) -> Range<u32> {
        match &self.model.dynamics {
            Dynamics::Net(net) => self.span_of(self.effects(net, index)),
            Dynamics::Network(rules) => self.encoding.span(rules[index].support().into_iter()),
        }
    }

    /// The model, with the widths that its places have in this encoding.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The name of the order, and the model's variables from the root of the BDD down.
    pub(crate) fn order(&self) -> (Order, &'a [u32]) {
        (self.settings.order.unwrap_or(Order::FOR_MODELS[0]), self.order)
    }

    /// The strategy for which the transitions are sorted and grouped.
    pub fn strategy(&self) -> Strategy {
        self.settings.strategy()
    }

    /// The number of BDD variables.
    pub fn variables(&self) -> u32 {
        2 * self.encoding.bits
    }

    /// Which transitions wake which. Make it before the backend starts, so that the backend's budget
    /// can allow for its memory.
    pub(crate) fn causality(&self) -> Causality {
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

    /// The set of initial states.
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
            || (self.settings.init.is_some() && self.condition.is_none());
        let mut variables: Vec<u32> = (0..self.model.variables.len() as u32).collect();
        variables.sort_unstable_by_key(|&variable| Reverse(self.encoding.field(variable).start));
        let mut nodes = NodeList::default();
        let root = variables.into_iter().fold(TRUE, |rest, index| {
            let variable = &self.model.variables[index as usize];
            let level = self.model.fixed_level(index).or(variable.initial.filter(|_| declared));
            let (least, most) = level.map_or((0, variable.max), |v| (v, v));
            nodes.select(self.encoding.field(index), &[(least.into(), most.into(), rest)])
        });
        let states = nodes.finish(backend, root)?;
        match self.condition {
            None => Ok(states),
            Some(formula) => {
                backend.apply(Operator::And, &states, &self.levels(backend).condition(formula)?)
            }
        }
    }

    /// The state bits of a variable, the most significant first. It is not for the order `sliced`.
    pub fn field(&self, variable: u32) -> Range<u32> {
        self.encoding.field(variable)
    }

    /// The most tokens that a place may hold in this encoding.
    pub fn room(&self, place: u32) -> u32 {
        self.markings().room(place)
    }

    /// The value of each variable in one of `states`, unless the set is empty.
    pub(crate) fn pick<B: BddBackend>(
        &self,
        backend: &B,
        states: &B::Bdd,
    ) -> Result<Option<Vec<u32>>> {
        Ok(backend.pick(states)?.map(|picked| self.encoding.decode(&picked)))
    }

    pub(super) fn markings(&self) -> Markings<'_> {
        Markings { encoding: &self.encoding, bound: self.settings.bound() }
    }

    pub(super) fn levels<'b, B>(&'b self, backend: &'b B) -> Levels<'b, B> {
        Levels { backend, encoding: &self.encoding, variables: &self.model.variables }
    }
}
