//! The relations that may still add states to a set.

use std::ops::Range;

use crate::encode::{Causality, Direction};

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
    pub fn new(causality: &'a Causality, direction: Direction) -> Self {
        let pending = vec![0; causality.len().div_ceil(64)];
        let mut agenda = Self { causality, direction, pending, cursor: 0 };
        (0..causality.len()).for_each(|relation| agenda.add(relation));
        agenda
    }

    /// Takes the next pending relation of this pass.
    pub fn take(&mut self) -> Option<usize> {
        let relation = self.first_in(self.cursor..self.causality.len())?;
        self.cursor = relation + 1;
        self.remove(relation);
        Some(relation)
    }

    /// The lowest pending relation of `range`.
    pub fn first_in(&self, range: Range<usize>) -> Option<usize> {
        let mut at = range.start;
        while at < range.end {
            match self.pending[at / 64] >> (at % 64) {
                0 => at = (at | 63) + 1,
                ahead => {
                    return Some(at + ahead.trailing_zeros() as usize)
                        .filter(|at| range.contains(at));
                }
            }
        }
        None
    }

    pub fn remove(&mut self, relation: usize) {
        self.pending[relation / 64] &= !(1 << (relation % 64));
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
