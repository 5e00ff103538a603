//! Builds a plan's relations: one for each transition, for each level, or for all.

use std::ops::Range;

use strata_api::{BddBackend, Result};
use strata_models::{Dynamics, Rule};

use super::merge::{self, Part};
use super::net::Contact;
use super::{Causality, Plan, System};
use crate::tasks::options::{Partition, Strategy, Update};

/// Saturation joins the transitions of a level while their relation has at most so many nodes.
const GROUP_NODES: u64 = 2048;

impl Plan<'_> {
    /// Builds the relations that the options ask for.
    pub fn system<'b, B: BddBackend>(
        &self,
        backend: &'b B,
        mut causality: Causality,
    ) -> Result<System<'b, B>> {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut relations: Vec<B::Relation> = Vec::new();
        let mut add = |range: Range<usize>, part: Part<B>| {
            ranges.push(range);
            backend.relation(&part.bdd, &part.written).map(|relation| relations.push(relation))
        };
        if self.options.partition == Partition::Joint || self.options.update == Update::Sync {
            self.joint(backend, Contact::Blocks)?
                .map(|part| add(0..self.transitions.len(), part))
                .transpose()?;
        } else {
            let join = |a: &Part<B>, b: &Part<B>| {
                let union = a.union(b, backend)?;
                Ok((backend.nodes(&union.bdd)? <= GROUP_NODES).then_some(union))
            };
            let grouped = self.options.strategy() == Strategy::Saturation;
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
        Ok(System::new(backend, relations, causality))
    }

    /// The whole relation as the paper stores it, stated over all bits.
    pub fn framed_relation<B: BddBackend>(&self, backend: &B) -> Result<B::Bdd> {
        let bits: Vec<u32> = (0..self.encoding.bits).collect();
        self.joint(backend, Contact::Ignored)?
            .map_or_else(|| backend.constant(false), |part| part.framed(backend, &bits))
    }

    /// The whole relation, unless the model has no transition.
    fn joint<B: BddBackend>(&self, backend: &B, contact: Contact) -> Result<Option<Part<B>>> {
        match &self.model.dynamics {
            Dynamics::Network(rules)
                if self.options.update == Update::Sync && !rules.is_empty() =>
            {
                let rules: Vec<&Rule> =
                    self.transitions.iter().map(|&(_, index)| &rules[index as usize]).collect();
                self.levels(backend).synchronous(&rules).map(Some)
            }
            _ => {
                let join = |a: &Part<B>, b: &Part<B>| a.union(b, backend).map(Some);
                let mut runs = merge::runs(
                    0..self.transitions.len(),
                    &|at| self.part(backend, at, contact),
                    &join,
                )?;
                Ok(runs.pop().map(|(_, part)| part))
            }
        }
    }

    fn part<B: BddBackend>(&self, backend: &B, at: usize, contact: Contact) -> Result<Part<B>> {
        let index = self.transitions[at].1 as usize;
        match &self.model.dynamics {
            Dynamics::Net(net) => {
                self.markings().relation(backend, self.effects(net, index), contact)
            }
            Dynamics::Network(rules) => self.levels(backend).asynchronous(&rules[index]),
        }
    }
}
