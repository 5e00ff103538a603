//! Builds the relations of a model: one for each transition, one for each group of transitions that
//! start on the same state bit, or one for the whole model.

use std::ops::Range;

use strata_api::{BddBackend, Result};
use strata_models::{Dynamics, Rule};

use super::causality::Causality;
use super::merge::{self, LocalRelation};
use super::model::EncodedModel;
use super::net::Contact;
use super::system::TransitionSystem;
use crate::settings::{Partition, Strategy, Update};

/// For saturation, transitions that start on the same state bit share a relation, as long as it has at
/// most this many nodes.
const GROUP_NODES: u64 = 2048;

impl EncodedModel<'_> {
    /// Builds the relations that the settings ask for.
    pub fn system<'b, B: BddBackend>(
        &self,
        backend: &'b B,
        mut causality: Causality,
    ) -> Result<TransitionSystem<'b, B>> {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut relations: Vec<B::Relation> = Vec::new();
        let mut add = |range: Range<usize>, part: LocalRelation<B>| {
            ranges.push(range);
            backend.relation(&part.bdd, &part.written).map(|relation| relations.push(relation))
        };
        if self.settings.partition == Partition::Joint || self.settings.update == Update::Sync {
            self.joint(backend, Contact::Blocks)?
                .map(|part| add(0..self.transitions.len(), part))
                .transpose()?;
        } else {
            let join = |a: &LocalRelation<B>, b: &LocalRelation<B>| {
                let union = a.union(b, backend)?;
                Ok((backend.nodes(&union.bdd)? <= GROUP_NODES).then_some(union))
            };
            let grouped = self.settings.strategy() == Strategy::Saturation;
            let mut start: usize = 0;
            for level in self.transitions.chunk_by(|a, b| grouped && a.0 == b.0) {
                let runs = merge::runs(
                    start..start + level.len(),
                    &|at| self.part(backend, at, Contact::Blocks),
                    &join,
                )?;
                runs.into_iter().try_for_each(|(range, part)| add(range, part))?;
                start += level.len();
            }
        }
        causality.group(&ranges);
        let spans = ranges.into_iter().map(|range| self.span_at(range)).collect();
        Ok(TransitionSystem::new(backend, relations, spans, causality))
    }

    /// The relation of the whole model as the paper stores it. Its BDD also says of every bit that a
    /// transition does not write that it keeps its value.
    pub fn framed_relation<B: BddBackend>(&self, backend: &B) -> Result<B::Bdd> {
        let bits: Vec<u32> = (0..self.encoding.bits).collect();
        self.joint(backend, Contact::Ignored)?
            .map_or_else(|| backend.constant(false), |part| part.framed(backend, &bits))
    }

    /// The relation of the whole model, unless it has no transition.
    pub(super) fn joint<B: BddBackend>(
        &self,
        backend: &B,
        contact: Contact,
    ) -> Result<Option<LocalRelation<B>>> {
        match &self.model.dynamics {
            Dynamics::Network(rules)
                if self.settings.update == Update::Sync && !rules.is_empty() =>
            {
                let rules: Vec<&Rule> =
                    self.transitions.iter().map(|&(_, index)| &rules[index as usize]).collect();
                self.levels(backend).synchronous(&rules).map(Some)
            }
            _ => {
                let join =
                    |a: &LocalRelation<B>, b: &LocalRelation<B>| a.union(b, backend).map(Some);
                let mut runs = merge::runs(
                    0..self.transitions.len(),
                    &|at| self.part(backend, at, contact),
                    &join,
                )?;
                Ok(runs.pop().map(|(_, part)| part))
            }
        }
    }

    /// The relation of the transition or rule at position `at` of `self.transitions`.
    pub(super) fn part<B: BddBackend>(
        &self,
        backend: &B,
        at: usize,
        contact: Contact,
    ) -> Result<LocalRelation<B>> {
        let index = self.transitions[at].1 as usize;
        match &self.model.dynamics {
            Dynamics::Net(net) => {
                self.markings().relation(backend, self.effects(net, index), contact)
            }
            Dynamics::Network(rules) => self.levels(backend).asynchronous(&rules[index]),
        }
    }
}
