//! Proves on a set of markings that every place has enough bits.
//!
//! A transition overflows in the markings where it is enabled and its result does not fit. These
//! conditions are joined into batches, and each batch costs one pass over the set. A batch grows
//! while its BDD stays narrow, so the conditions of a net whose transitions are local make few
//! batches however many they are. A place that an invariant keeps within its bits needs no check.

use std::ops::Range;

use strata_api::{BddBackend, Operator, Result, engine};
use strata_models::{Dynamics, Effect, Transition};

use super::merge;
use super::plan::Plan;

/// A batch may always have so many nodes, and else so many for each state bit that it spans.
const BATCH_NODES: u64 = 256;
const BATCH_NODES_PER_BIT: u64 = 16;
/// It has at most one node for so many bytes of the budget, to leave the room to the set itself.
const BUDGET_BYTES_PER_NODE: u64 = 4096;

/// The markings in which some of a number of transitions overflow, and the bits that those touch.
struct Batch<B: BddBackend> {
    markings: B::Bdd,
    bits: Range<u32>,
}

impl Plan<'_> {
    /// One of `states` in which a transition would put more tokens on a place than it has room for.
    pub fn overflow<B: BddBackend>(
        &self,
        backend: &B,
        states: &B::Bdd,
    ) -> Result<Option<Vec<u32>>> {
        let Dynamics::Net(net) = &self.model.dynamics else { return Ok(None) };
        // The check is the harness's own, so it neither fills nor grows a peer's tables.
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

    /// From the first to the last state bit that a transition touches.
    fn span(&self, transition: &Transition) -> Range<u32> {
        let fields = transition.iter().map(|effect| self.encoding.field(effect.place));
        fields.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
    }
}
