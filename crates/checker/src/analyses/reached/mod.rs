//! A set of reachable states, and what can be read off it without following a transition.
//!
//! Each reading has two forms. If the set is small beside the budget, it is copied into
//! [`Layers`], where a reading visits only the levels that it is about. Otherwise the backend's own
//! operations give the same result, within the backend's memory.

mod firings;
mod layers;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use num_bigint::BigUint;
use strata_api::{BddBackend, Result};
use strata_models::property::Sum;

use self::layers::{Diagram, Layers};
use super::context::Context;

/// The layers get one part in this many of the spare memory. A reading needs another, and the
/// question of liveness has two sets at once.
const LAYERS_SHARE: usize = 3;

pub struct Reached<'c, 'a, B: BddBackend> {
    pub context: &'c Context<'a, B>,
    pub states: B::Bdd,
    /// Whether they are all the reachable states.
    pub is_complete: bool,
    layers: Option<Layers>,
    /// How many of the context's guards have been subtracted from the states, and what is left.
    stuck: RefCell<(usize, B::Bdd)>,
    ranges: RefCell<HashMap<Sum, (i128, i128)>>,
}

impl<'c, 'a, B: BddBackend> Reached<'c, 'a, B> {
    pub fn new(context: &'c Context<'a, B>, states: B::Bdd, is_complete: bool) -> Result<Self> {
        let layers = Layers::of(context.backend, &states, context.spare_bytes / LAYERS_SHARE)?;
        Ok(Self { layers, ..Self::plain(context, states, is_complete) })
    }

    /// The same without layers, for a set on which few readings are made.
    pub fn plain(context: &'c Context<'a, B>, states: B::Bdd, is_complete: bool) -> Self {
        let (stuck, ranges) = (RefCell::new((0, states.clone())), RefCell::default());
        Self { context, states, is_complete, layers: None, stuck, ranges }
    }

    /// The states that enable no transition. If it is interrupted, the next call goes on from there.
    ///
    /// `StateSpace::deadlocks` asks the relations, as the paper does. That would be wrong on a part of
    /// the states, where a relation may lack a firing whose result does not fit in the places' bits.
    pub fn deadlocks(&self) -> Result<B::Bdd> {
        let (context, (done, stuck)) = (self.context, &mut *self.stuck.borrow_mut());
        for guard in &context.guards()?[*done..] {
            context.poll()?;
            *stuck = context.system.difference(stuck, guard)?;
            *done += 1;
        }
        Ok(stuck.clone())
    }

    /// Whether some state is in `set`.
    pub fn meets(&self, set: &B::Bdd) -> Result<bool> {
        let system = self.context.system;
        match self.meets_in_layers(set)? {
            Some(meets) => Ok(meets),
            None => Ok(!system.is_empty(&system.intersection(&self.states, set)?)),
        }
    }

    /// The same, if the layers can tell.
    pub fn meets_in_layers(&self, set: &B::Bdd) -> Result<Option<bool>> {
        let Some(layers) = &self.layers else { return Ok(None) };
        let mut diagram = Diagram::default();
        let root = diagram.add(self.context.backend, set, layers.most_bytes)?;
        Ok(root.and_then(|root| layers.meets(&diagram, root)))
    }

    /// The least and the greatest value of a sum. Both are zero if there is no state.
    pub fn range(&self, sum: &Sum) -> Result<(i128, i128)> {
        let context = self.context;
        context.poll()?;
        match self.range_in_layers(sum) {
            Some(range) => Ok(range),
            None if context.system.is_empty(&self.states) => Ok((0, 0)),
            None => {
                let weights = context.encoded.weights(sum);
                weights.digits(context.backend, &self.states, &|| context.poll())?.range()
            }
        }
    }

    /// The same, if the layers can tell.
    pub fn range_in_layers(&self, sum: &Sum) -> Option<(i128, i128)> {
        let (layers, ranges) = (self.layers.as_ref()?, &mut *self.ranges.borrow_mut());
        let range = || layers.range(&self.context.encoded.weights(sum));
        Some(*ranges.entry(sum.clone()).or_insert_with(range))
    }

    /// The number of pairs of a state and a transition that it enables.
    pub fn firings(&self, transitions: Range<usize>) -> Result<BigUint> {
        let Context { backend, encoded, system, .. } = *self.context;
        let poll = || self.context.poll();
        let guards = transitions.clone().map(|at| poll().and_then(|()| encoded.guard(backend, at)));
        if let Some(layers) = &self.layers
            && let Some(count) = layers.count_each(backend, guards, &poll)?
        {
            return Ok(count);
        }
        if self.layers.is_some() && transitions.len() > 1 {
            let middle = transitions.start.midpoint(transitions.end);
            return Ok(
                self.firings(transitions.start..middle)? + self.firings(middle..transitions.end)?
            );
        }
        transitions.into_iter().try_fold(BigUint::ZERO, |count, transition| {
            poll()?;
            let enabling =
                system.intersection(&self.states, &encoded.guard(backend, transition)?)?;
            Ok(count + backend.count(&enabling)?.states)
        })
    }
}
