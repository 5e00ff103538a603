//! Decides which relation a saturation on whole BDDs applies next.
//!
//! The engine's own search uses this when it leaves the shared table. The model checker uses it on
//! every backend, which is why it is public. Any release may change it.

use std::ops::Range;

/// The relations that are *pending*: those that may still add states to a set.
///
/// For saturation, the relations must be numbered from the terminals up to the root. A search
/// removes a relation once the set is closed under it. When the set grows, the search adds the
/// relations under which it may no longer be closed.
pub struct Agenda {
    /// One bit for each relation.
    pending: Vec<u64>,
    /// The ranges of relations that are being saturated. The last one is worked on first.
    unsaturated: Vec<Range<usize>>,
    passes: u64,
}

impl Agenda {
    /// An agenda of this many relations, which are all pending.
    pub fn new(relations: usize) -> Self {
        let (pending, all) = (vec![0; relations.div_ceil(64)], 0..relations);
        let mut agenda = Self { pending, unsaturated: vec![all.clone()], passes: 0 };
        all.for_each(|relation| agenda.add(relation));
        agenda
    }

    /// Makes `relation` pending.
    #[inline]
    pub fn add(&mut self, relation: usize) {
        self.pending[relation / 64] |= 1 << (relation % 64);
    }

    /// Records that the set is closed under `relation`.
    #[inline]
    pub fn remove(&mut self, relation: usize) {
        self.pending[relation / 64] &= !(1 << (relation % 64));
    }

    /// The lowest pending relation of `range`.
    pub fn first_in(&self, range: Range<usize>) -> Option<usize> {
        let mut at = range.start;
        while at < range.end {
            match self.pending[at / 64] >> (at % 64) {
                0 => at = (at | 63) + 1,
                ahead => {
                    let first = at + ahead.trailing_zeros() as usize;
                    return range.contains(&first).then_some(first);
                }
            }
        }
        None
    }

    /// The relation that saturation applies next, or `None` if the set is complete. The relation
    /// stays pending, so a search can try it again after an error.
    ///
    /// A range of relations is saturated by saturating its lower half and then its upper half, until
    /// neither is pending. To go back to the lowest relation after every step that adds states would
    /// take far more steps.
    pub fn next_to_saturate(&mut self) -> Option<usize> {
        loop {
            let range = self.unsaturated.last()?.clone();
            match self.first_in(range.clone()) {
                None => drop(self.unsaturated.pop()),
                Some(relation) if range.len() == 1 => return Some(relation),
                Some(_) => {
                    self.passes += u64::from(self.unsaturated.len() == 1);
                    let middle = range.start.midpoint(range.end);
                    self.unsaturated.extend([middle..range.end, range.start..middle]);
                }
            }
        }
    }

    /// How often saturation has started on the range of all relations.
    pub fn passes(&self) -> u64 {
        self.passes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_upper_half_is_saturated_before_the_lower_half_is_tried_again() {
        let (mut agenda, mut applied) = (Agenda::new(4), Vec::new());
        while let Some(relation) = agenda.next_to_saturate() {
            agenda.remove(relation);
            applied.push(relation);
            match applied[..] {
                [0, 1, 2] => agenda.add(0),
                [0, 1, 2, 3] => agenda.add(2),
                _ => {}
            }
        }
        assert_eq!((applied, agenda.passes()), (vec![0, 1, 2, 3, 2, 0], 2));
    }

    #[test]
    fn a_pending_relation_is_found_in_any_word() {
        let mut agenda = Agenda::new(200);
        (0..200).filter(|&relation| relation != 130).for_each(|relation| agenda.remove(relation));
        let found = [0..200, 130..131, 0..130, 131..200].map(|range| agenda.first_in(range));
        assert_eq!(found, [Some(130), Some(130), None, None]);
    }
}
