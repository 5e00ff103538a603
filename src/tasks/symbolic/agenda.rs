//! The relations that may still add states to a set.

use super::causality::{Causality, Direction};

/// Hands out the pending relations in ascending order.
pub struct Agenda<'a> {
    causality: &'a Causality,
    direction: Direction,
    /// One bit for each relation.
    pending: Vec<u64>,
    cursor: usize,
}

impl<'a> Agenda<'a> {
    /// At first all are pending.
    pub(super) fn new(causality: &'a Causality, direction: Direction) -> Self {
        let pending = vec![0; causality.len().div_ceil(64)];
        let mut agenda = Self { causality, direction, pending, cursor: 0 };
        (0..causality.len()).for_each(|relation| agenda.add(relation));
        agenda
    }

    /// Takes the next pending relation of this pass.
    pub fn take(&mut self) -> Option<usize> {
        loop {
            let word = self.pending.get_mut(self.cursor / 64)?;
            let ahead = *word >> (self.cursor % 64);
            if ahead != 0 {
                let relation = self.cursor + ahead.trailing_zeros() as usize;
                *word &= !(1 << (relation % 64));
                self.cursor = relation + 1;
                return Some(relation);
            }
            self.cursor = (self.cursor | 63) + 1;
        }
    }

    /// Records that `relation` has added states.
    pub fn fired(&mut self, relation: usize) {
        self.causality.woken(relation, self.direction).for_each(|woken| self.add(woken));
    }

    /// Starts a new pass, and says whether any relation is pending.
    pub fn rewind(&mut self) -> bool {
        self.cursor = 0;
        self.pending.iter().any(|&word| word != 0)
    }

    fn add(&mut self, relation: usize) {
        self.pending[relation / 64] |= 1 << (relation % 64);
    }
}
