//! The relations of exactly one step of a model.
//!
//! The order `sliced` adds relations that fire many times at once. They keep what is reachable, but
//! they jump over states. So EX, EG, an until and a path must do without them.

use strata_api::{BddBackend, Direction, Operator, Result};

use super::merge::{self, LocalRelation};
use super::model::EncodedModel;
use super::net::Contact;
use crate::settings::Update;

/// A cluster may have this many nodes, and this many more for each state bit of the model.
const CLUSTER_NODES: (u64, u64) = (4096, 32);

/// The transitions of a model, joined into a few relations. One step by all transitions then takes
/// one pass over a set for each cluster, and not one for each transition.
pub struct Clusters<'a, B: BddBackend> {
    backend: &'a B,
    relations: Vec<B::Relation>,
}

impl EncodedModel<'_> {
    /// The same encoding without the extra transitions of `sliced`, if it has any.
    pub(crate) fn without_multiples(&self) -> Option<Self> {
        let own = self.model.transitions().len();
        (!self.multiples.is_empty()).then(|| {
            let mut single = self.clone();
            single.transitions.retain(|&(_, index)| (index as usize) < own);
            single.multiples = Vec::new();
            single
        })
    }

    /// Whether all variables of a network move at once.
    pub(crate) fn is_synchronous(&self) -> bool {
        self.settings.update == Update::Sync
    }

    /// Joins the model's own transitions with their neighbours in the order.
    pub(crate) fn clusters<'b, B: BddBackend>(
        &self,
        backend: &'b B,
        nodes: &dyn Fn(&B::Bdd) -> Result<u64>,
    ) -> Result<Clusters<'b, B>> {
        if let Some(single) = self.without_multiples() {
            return single.clusters(backend, nodes);
        }
        let parts: Vec<LocalRelation<B>> = if self.is_synchronous() {
            self.joint(backend, Contact::Blocks)?.into_iter().collect()
        } else {
            let mut sorted: Vec<usize> = (0..self.transitions.len()).collect();
            sorted.sort_by_cached_key(|&at| {
                let span = self.span_at(at..at + 1);
                (span.start, span.end)
            });
            let most = CLUSTER_NODES.0 + CLUSTER_NODES.1 * u64::from(self.encoding.bits);
            let join = |a: &LocalRelation<B>, b: &LocalRelation<B>| {
                let union = a.union(b, backend)?;
                Ok((nodes(&union.bdd)? <= most).then_some(union))
            };
            let leaf = |at: usize| self.part(backend, sorted[at], Contact::Blocks);
            merge::runs(0..sorted.len(), &leaf, &join)?.into_iter().map(|run| run.1).collect()
        };
        let relations = parts.iter().map(|part| backend.relation(&part.bdd, &part.written));
        Ok(Clusters { backend, relations: relations.collect::<Result<_>>()? })
    }
}

impl<B: BddBackend> Clusters<'_, B> {
    /// The successors or the predecessors of `states`.
    pub fn image(&self, states: &B::Bdd, direction: Direction) -> Result<B::Bdd> {
        let backend = self.backend;
        self.relations.iter().try_fold(backend.constant(false)?, |known, relation| {
            let image = match direction {
                Direction::Forward => backend.next(states, relation)?,
                Direction::Backward => backend.prev(states, relation)?,
            };
            backend.apply(Operator::Or, &known, &image)
        })
    }

    /// Those of `states` that have a successor in `targets`.
    pub fn leading_to(&self, states: &B::Bdd, targets: &B::Bdd) -> Result<B::Bdd> {
        let (backend, mut others) = (self.backend, states.clone());
        for relation in &self.relations {
            if backend.as_constant(&others) == Some(false) {
                return Ok(states.clone());
            }
            others = backend.apply(Operator::Diff, &others, &backend.prev(targets, relation)?)?;
        }
        backend.apply(Operator::Diff, states, &others)
    }
}
