//! Saturation on whole BDDs, one image at a time, which works on every tier.
//!
//! The relations are sorted from the lowest up. A range of them is saturated by saturating its
//! lower half and then its upper half, until neither adds a state.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use crate::diagram::Handle;
use crate::error::Outcome;
use crate::memory::Charge;
use crate::operations::{Apply, RelationalProduct, equals};
use crate::tiers::Dispatcher;
use crate::transition::{Direction, Image, Written};
use crate::truth_table::TruthTable;

/// A relation, with what its relational product needs.
pub(crate) struct Transition {
    pub(crate) relation: Handle,
    pub(crate) written: Written,
    pub(crate) cache_id: u64,
    pub(crate) is_small: bool,
}

pub(super) struct ImageSearch {
    /// Each transition's index and the state bits that it tests, from the lowest transition up.
    sorted: Vec<(usize, Vec<u32>)>,
    /// The positions in `sorted` of the transitions that may still add states.
    pending: BTreeSet<usize>,
    /// The ranges that are yet to be saturated, the next one last.
    unsaturated: Vec<Range<usize>>,
    /// Whether paths must stay inside a set.
    is_confined: bool,
    _charge: Charge,
}

impl ImageSearch {
    pub(super) fn new(
        dispatcher: &mut Dispatcher,
        transitions: &[Transition],
        is_confined: bool,
    ) -> Outcome<Self> {
        let mut charge = Charge::new(&dispatcher.core.store);
        let mut sorted: Vec<(usize, Vec<u32>)> = Vec::with_capacity(transitions.len());
        for (index, Transition { relation, .. }) in transitions.iter().enumerate() {
            let mut tested: Vec<u32> =
                dispatcher.support(relation)?.iter().map(|v| v / 2).collect();
            tested.dedup();
            charge.raise_to(charge.bytes() + 64 + size_of::<u32>() * tested.capacity())?;
            sorted.push((index, tested));
        }
        sorted.sort_by_key(|(index, tested)| {
            let first_written = transitions[*index].written.first_from(0);
            Reverse(tested.first().copied().into_iter().chain(first_written).min())
        });
        let all = 0..sorted.len();
        let (pending, unsaturated) = (all.clone().collect(), vec![all]);
        Ok(Self { sorted, pending, unsaturated, is_confined, _charge: charge })
    }

    /// Goes on until `states` has grown, and returns false if it is complete instead.
    pub(super) fn grow(
        &mut self,
        dispatcher: &mut Dispatcher,
        states: &mut Handle,
        within: &Handle,
        transitions: &[Transition],
        direction: Direction,
    ) -> Outcome<bool> {
        while let Some(position) = self.next() {
            let Transition { ref relation, ref written, cache_id, is_small } =
                transitions[self.sorted[position].0];
            let (image, algorithm) =
                (Image { direction, written, extend: true }, dispatcher.core.algorithm);
            let product = RelationalProduct { image, algorithm, cache_id, is_small };
            let mut grown = dispatcher.compute(&product, &[states, relation])?;
            if self.is_confined {
                grown = dispatcher.compute(&Apply(TruthTable::AND), &[&grown, within])?;
            }
            if !equals(dispatcher, states, &grown)? {
                *states = grown;
                self.wake(position, transitions);
                return Ok(true);
            }
            self.pending.remove(&position);
        }
        Ok(false)
    }

    fn next(&mut self) -> Option<usize> {
        loop {
            let range = self.unsaturated.last()?.clone();
            match self.pending.range(range.clone()).next() {
                None => drop(self.unsaturated.pop()),
                Some(&position) if range.len() == 1 => return Some(position),
                Some(_) => {
                    let middle = range.start.midpoint(range.end);
                    self.unsaturated.extend([middle..range.end, range.start..middle]);
                }
            }
        }
    }

    /// Two transitions commute if neither writes a bit that the other tests, and then a set stays
    /// closed under one when the other adds to it. Inside a set that does not hold, since the
    /// state between the two may be outside.
    fn wake(&mut self, fired: usize, transitions: &[Transition]) {
        let affects = |writer: usize, reader: usize| {
            let written = &transitions[self.sorted[writer].0].written;
            self.sorted[reader].1.iter().any(|&bit| written.contains(bit))
        };
        let is_woken =
            |&other: &usize| self.is_confined || affects(fired, other) || affects(other, fired);
        self.pending.extend((0..self.sorted.len()).filter(is_woken));
    }
}
