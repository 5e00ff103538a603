//! Checks on a set of markings that every place has enough bits.
//!
//! A transition *overflows* in a marking if it is enabled there and its result does not fit in the
//! places' bits. To test each transition on its own would take one pass over the set for each. So we
//! join their conditions into batches, for as long as the BDD of a batch stays narrow. If each
//! transition touches only nearby places, there are few batches however large the net is.
//!
//! A transition needs no check if invariants keep all the places that it fills within their bits.

use std::ops::Range;

use strata_api::{BddBackend, Operator, Result, engine};
use strata_models::{Dynamics, Effect, Transition};

use super::merge;
use super::model::EncodedModel;

/// A batch may always have this many nodes.
const BATCH_NODES: u64 = 256;
/// A larger batch may have this many nodes for each state bit that it spans.
const BATCH_NODES_PER_BIT: u64 = 16;
/// A larger batch also needs this many bytes of the budget for each node, so that nearly all memory is
/// left for the set that is checked.
const BUDGET_BYTES_PER_NODE: u64 = 4096;

/// The markings in which any of several transitions overflows, and the bits that these touch.
struct Batch<B: BddBackend> {
    markings: B::Bdd,
    bits: Range<u32>,
}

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
        growing.sort_by_cached_key(|transition| self.span(transition).start);
        let leaf = |at: usize| {
            let markings = self.markings().overflowing(backend, growing[at])?;
            Ok(Batch::<B> { markings, bits: self.span(growing[at]) })
        };
        let largest = backend.config().memory / BUDGET_BYTES_PER_NODE;
        let join = |a: &Batch<B>, b: &Batch<B>| {
            let markings = backend.apply(Operator::Or, &a.markings, &b.markings)?;
            let bits = a.bits.start..a.bits.end.max(b.bits.end);
            let most = (BATCH_NODES_PER_BIT * bits.len() as u64).min(largest).max(BATCH_NODES);
            Ok((backend.nodes(&markings)? <= most).then_some(Batch { markings, bits }))
        };
        for (_, batch) in merge::runs(0..growing.len(), &leaf, &join)? {
            let overflowing = backend.apply(Operator::And, states, &batch.markings)?;
            if let Some(marking) = self.pick(backend, &overflowing)? {
                return Ok(Some(marking));
            }
        }
        Ok(None)
    }

    /// The state bits from the first to the last that a transition touches.
    fn span(&self, transition: &Transition) -> Range<u32> {
        let fields = transition.iter().map(|effect| self.encoding.field(effect.place));
        fields.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
    }
}
