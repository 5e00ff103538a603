//! Builds the sets of states that a formula speaks of: those that enable a transition, and single ones.
//!
//! A *transition* here is a position among a net's transitions or a network's rules.

use std::cmp::Reverse;
use std::ops::Range;

use strata_api::{BddBackend, Result, Var};
use strata_models::Dynamics;

use super::batch::batches;
use super::model::EncodedModel;

/// To join two batches can take as many steps as the product of their sizes, so they stay small.
const MOST_BATCH_NODES: u64 = 2048;

impl EncodedModel<'_> {
    /// The states that enable a transition, whether or not its result fits in the places' bits.
    pub(crate) fn guard<B: BddBackend>(&self, backend: &B, transition: usize) -> Result<B::Bdd> {
        match &self.model.dynamics {
            Dynamics::Net(net) => self.markings().enabled(backend, &net[transition]),
            Dynamics::Network(rules) => self.levels(backend).unsettled(&rules[transition]),
        }
    }

    /// A few sets whose union is the states that enable any of `transitions`, the lowest first.
    pub(crate) fn guards<B: BddBackend>(
        &self,
        backend: &B,
        transitions: impl Iterator<Item = usize>,
        nodes: &dyn Fn(&B::Bdd) -> Result<u64>,
    ) -> Result<Vec<B::Bdd>> {
        let mut sorted: Vec<(Range<u32>, usize)> =
            transitions.map(|transition| (self.span_by_index(transition), transition)).collect();
        sorted.sort_by_key(|(span, _)| Reverse((span.start, span.end)));
        let (spans, transitions): (Vec<Range<u32>>, Vec<usize>) = sorted.into_iter().unzip();
        let guard = |at: usize| self.guard(backend, transitions[at]);
        let batches = batches(backend, &spans, &guard, nodes, MOST_BATCH_NODES)?;
        Ok(batches.into_iter().map(|batch| batch.states).collect())
    }

    /// The set of one state, given by the value of each variable. It is empty if a value does not fit
    /// in its bits.
    pub(crate) fn singleton<B: BddBackend>(&self, backend: &B, state: &[u32]) -> Result<B::Bdd> {
        let mut literals: Vec<(Var, bool)> =
            (0..self.encoding.bits).map(|b| (2 * b, false)).collect();
        for (&value, variable) in state.iter().zip(0..).filter(|(value, _)| **value > 0) {
            if value > self.encoding.capacity(variable) {
                return backend.constant(false);
            }
            for (bit, rank) in self.encoding.bits_of(variable).into_iter().zip(0..32) {
                literals[bit as usize].1 = value >> rank & 1 == 1;
            }
        }
        backend.cube(&literals)
    }
}
