//! Checks on a set of markings that every place has enough bits.
//!
//! A transition *overflows* in a marking if it is enabled there and its result does not fit in the
//! places' bits. The conditions of all transitions are tested in a few batches.
//!
//! A transition needs no check if invariants keep all the places that it fills within their bits.

use std::ops::Range;

use strata_api::{BddBackend, Operator, Result, engine};
use strata_models::{Dynamics, Effect, Transition};

use super::batch::batches;
use super::model::EncodedModel;

/// A large batch needs this many bytes of the budget for each node, so that nearly all memory is left
/// for the set that is checked.
const BUDGET_BYTES_PER_NODE: u64 = 4096;

impl EncodedModel<'_> {
    /// A marking of `states` in which some transition overflows, if there is one.
    pub fn overflow<B: BddBackend>(
        &self,
        backend: &B,
        states: &B::Bdd,
    ) -> Result<Option<Vec<u32>>> {
        let Dynamics::Net(net) = &self.model.dynamics else { return Ok(None) };
        // In a comparison of packages, the check must not fill or grow the tables of the one that is
        // measured. So it runs on a copy in our engine.
        match backend.config().aside {
            Some(_) => engine::with_copy(backend, states, |ours, copy| self.find(ours, net, copy)),
            None => self.find(backend, net, states),
        }
    }

    fn find<B: BddBackend>(
        &self,
        backend: &B,
        net: &[Transition],
        states: &B::Bdd,
    ) -> Result<Option<Vec<u32>>> {
        let may_overflow = |effect: &Effect| {
            let limit = self.model.limits.get(effect.place as usize).copied().flatten();
            effect.change() > 0
                && limit.is_none_or(|most| most > self.markings().room(effect.place))
        };
        let mut growing: Vec<&Transition> =
            net.iter().filter(|effects| effects.iter().any(may_overflow)).collect();
        growing.sort_by_cached_key(|transition| self.span_of(transition).start);
        let spans: Vec<Range<u32>> = growing.iter().map(|effects| self.span_of(effects)).collect();
        let condition = |at: usize| self.markings().overflowing(backend, growing[at]);
        let most_nodes = backend.config().memory / BUDGET_BYTES_PER_NODE;
        for batch in batches(backend, &spans, &condition, &|f| backend.nodes(f), most_nodes)? {
            let overflowing = backend.apply(Operator::And, states, &batch.states)?;
            if let Some(marking) = self.pick(backend, &overflowing)? {
                return Ok(Some(marking));
            }
        }
        Ok(None)
    }
}
