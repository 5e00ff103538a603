//! Decides which relation a search applies next, and skips those that cannot add states.

use strata_adiar::agenda::Agenda;

use crate::encode::{Causality, Direction};

/// Hands out the relations that are *pending*, which means that they may still add states to a set.
pub struct Schedule<'a> {
    causality: &'a Causality,
    direction: Direction,
    agenda: Agenda,
    /// The first relation that the current pass has not come to.
    cursor: usize,
}

impl<'a> Schedule<'a> {
    /// At first, all relations are pending.
    pub fn new(causality: &'a Causality, direction: Direction) -> Self {
        Self { causality, direction, agenda: Agenda::new(causality.len()), cursor: 0 }
    }

    /// Starts a pass over the relations in ascending order, and says whether any is pending.
    pub fn start_pass(&mut self) -> bool {
        self.cursor = 0;
        self.agenda.first_in(0..self.causality.len()).is_some()
    }

    /// The first relation that the current pass has not come to.
    pub fn cursor(&self) -> usize {
        self.cursor
    }

    /// Lets the current pass go on at `cursor`. The relations before it stay pending for the next.
    pub fn skip_to(&mut self, cursor: usize) {
        self.cursor = if cursor < self.causality.len() { cursor } else { 0 };
    }

    /// Takes the next pending relation of the current pass.
    pub fn take_in_pass(&mut self) -> Option<usize> {
        let relation = self.agenda.first_in(self.cursor..self.causality.len())?;
        self.cursor = relation + 1;
        self.agenda.remove(relation);
        Some(relation)
    }

    /// Takes the pending relation that saturation applies next.
    pub fn take_to_saturate(&mut self) -> Option<usize> {
        self.agenda.next_to_saturate().inspect(|&relation| self.agenda.remove(relation))
    }

    /// How often saturation has started on the range of all relations.
    pub fn saturation_passes(&self) -> u64 {
        self.agenda.passes()
    }

    /// Records that `relation` has added states, which makes the relations that it wakes pending.
    pub fn fired(&mut self, relation: usize) {
        self.causality.woken(relation, self.direction).for_each(|woken| self.agenda.add(woken));
    }
}
