//! The relations of a model on a backend, and the operations on sets that a search needs.

use std::cell::Cell;
use std::ops::Range;

use strata_api::{BddBackend, Direction, FixedPoint, Operator, Result};

use super::causality::Causality;

/// The relations of a model, numbered in the order in which they are applied. It counts the relational
/// products that are taken with them.
pub struct TransitionSystem<'a, B: BddBackend> {
    /// The backend that holds the relations.
    pub backend: &'a B,
    relations: Vec<B::Relation>,
    /// For each relation, the state bits from the first to the last that it touches.
    spans: Vec<Range<u32>>,
    causality: Causality,
    steps: Cell<u64>,
}

impl<'a, B: BddBackend> TransitionSystem<'a, B> {
    pub(super) fn new(
        backend: &'a B,
        relations: Vec<B::Relation>,
        spans: Vec<Range<u32>>,
        causality: Causality,
    ) -> Self {
        Self { backend, relations, spans, causality, steps: Cell::new(0) }
    }

    /// The numbers of all relations.
    pub fn relations(&self) -> Range<usize> {
        0..self.relations.len()
    }

    pub(crate) fn span(&self, relation: usize) -> Range<u32> {
        self.spans[relation].clone()
    }

    pub(crate) fn causality(&self) -> &Causality {
        &self.causality
    }

    /// Starts the backend's own search from `states`, if it has one.
    pub fn fixed_point(&self, states: &B::Bdd) -> Result<Option<Box<dyn FixedPoint<B::Bdd> + '_>>> {
        self.backend.fixed_point(states, &self.relations)
    }

    /// Starts the backend's own search by some `relations` inside a set, if it has one.
    pub(crate) fn fixed_point_within(
        &self,
        states: &B::Bdd,
        relations: impl Iterator<Item = usize>,
        direction: Direction,
        within: &B::Bdd,
    ) -> Result<Option<Box<dyn FixedPoint<B::Bdd> + '_>>> {
        let relations: Vec<&B::Relation> = relations.map(|at| &self.relations[at]).collect();
        self.backend.fixed_point_within(states, &relations, direction, within)
    }

    /// The number of relational products since the last call.
    pub fn take_steps(&self) -> u64 {
        self.steps.take()
    }

    /// The successors or the predecessors of `states` by one relation.
    pub fn image(&self, states: &B::Bdd, relation: usize, direction: Direction) -> Result<B::Bdd> {
        self.steps.update(|steps| steps + 1);
        match direction {
            Direction::Forward => self.backend.next(states, &self.relations[relation]),
            Direction::Backward => self.backend.prev(states, &self.relations[relation]),
        }
    }

    /// The successors of `states` by a relation that is not one of the system's. It is counted too.
    pub(crate) fn image_by(&self, states: &B::Bdd, relation: &B::Relation) -> Result<B::Bdd> {
        self.steps.update(|steps| steps + 1);
        self.backend.next(states, relation)
    }

    /// The successors or the predecessors of `states` by any of `relations`.
    pub fn joined_image(
        &self,
        states: &B::Bdd,
        mut relations: impl Iterator<Item = usize>,
        direction: Direction,
    ) -> Result<B::Bdd> {
        relations.try_fold(self.backend.constant(false)?, |known, relation| {
            self.union(&known, &self.image(states, relation, direction)?)
        })
    }

    /// Adds to `states` its successors by one relation, and says whether there were new ones.
    pub fn extend(&self, states: &mut B::Bdd, relation: usize) -> Result<bool> {
        self.steps.update(|steps| steps + 1);
        let extended = self.backend.extend(states, &self.relations[relation])?;
        let grew = !self.backend.equal(states, &extended)?;
        *states = extended;
        Ok(grew)
    }

    /// Whether `states` is the empty set.
    pub fn is_empty(&self, states: &B::Bdd) -> bool {
        self.backend.as_constant(states) == Some(false)
    }

    /// `a ∪ b`. Like the next two, it does not call the backend if an operand is empty.
    pub fn union(&self, a: &B::Bdd, b: &B::Bdd) -> Result<B::Bdd> {
        match (self.is_empty(a), self.is_empty(b)) {
            (true, _) => Ok(b.clone()),
            (_, true) => Ok(a.clone()),
            _ => self.backend.apply(Operator::Or, a, b),
        }
    }

    /// `a ∩ b`
    pub fn intersection(&self, a: &B::Bdd, b: &B::Bdd) -> Result<B::Bdd> {
        match (self.is_empty(a), self.is_empty(b)) {
            (true, _) => Ok(a.clone()),
            (_, true) => Ok(b.clone()),
            _ => self.backend.apply(Operator::And, a, b),
        }
    }

    /// `a \ b`
    pub fn difference(&self, a: &B::Bdd, b: &B::Bdd) -> Result<B::Bdd> {
        if self.is_empty(a) || self.is_empty(b) {
            Ok(a.clone())
        } else {
            self.backend.apply(Operator::Diff, a, b)
        }
    }
}
