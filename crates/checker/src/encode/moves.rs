//! The parts of a model's dynamics one by one, however its relations are grouped.

use std::collections::BTreeMap;

use strata_api::{BddBackend, Result, Var};
use strata_models::Rule;

use super::model::EncodedModel;
use super::net::Contact;
use super::node_list::{NodeList, TRUE};

impl EncodedModel<'_> {
    /// The current-state BDD variables of a place or a variable, the most significant first.
    pub(crate) fn digits(&self, variable: u32) -> Vec<Var> {
        self.encoding.bits_of(variable).into_iter().rev().map(|bit| 2 * bit).collect()
    }

    /// For each transition or rule, its steps as a BDD, and the state bits that they may change.
    pub(crate) fn moves<'b, B: BddBackend>(
        &'b self,
        backend: &'b B,
    ) -> impl Iterator<Item = Result<(B::Bdd, Vec<u32>)>> {
        let part = |at: usize| self.part(backend, at, Contact::Blocks);
        (0..self.transitions.len()).map(move |at| part(at).map(|part| (part.bdd, part.written)))
    }

    /// Each level that a rule's target can aim at, with the states in which it does.
    pub(crate) fn aims<B: BddBackend>(
        &self,
        backend: &B,
        rule: &Rule,
    ) -> Result<BTreeMap<u32, B::Bdd>> {
        self.levels(backend).aims(rule)
    }

    /// The states in which a variable of a network has a level from `least` to `most`.
    pub(crate) fn between<B: BddBackend>(
        &self,
        backend: &B,
        variable: u32,
        (least, most): (i64, i64),
    ) -> Result<B::Bdd> {
        let mut nodes = NodeList::default();
        let root = nodes.select(self.field(variable), &[(least, most, TRUE)]);
        nodes.finish(backend, root)
    }

    /// The relation in which the next level of a variable of a network is greater by `change`.
    pub(crate) fn shift<B: BddBackend>(
        &self,
        backend: &B,
        variable: u32,
        change: i64,
    ) -> Result<B::Bdd> {
        let mut nodes = NodeList::default();
        let root = nodes.shift(self.field(variable), (0, i64::from(u32::MAX), TRUE), change);
        nodes.finish(backend, root)
    }
}
