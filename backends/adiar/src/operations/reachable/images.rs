//! Saturation on whole BDDs, one image at a time, which works on every tier.
//!
//! The relations are sorted from the terminals up to the root, and [`Agenda`] says which comes next.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::agenda::Agenda;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::memory::Charge;
use crate::operations::{Apply, RelationalProduct, equals};
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::CacheId;
use crate::transition::{Direction, Image, Written};
use crate::truth_table::TruthTable;

/// A relation, with what its relational product needs.
pub(crate) struct Transition {
    pub(crate) relation: Handle,
    pub(crate) written: Written,
    pub(crate) cache_id: Arc<CacheId>,
    pub(crate) is_small: bool,
}

pub(super) struct ImageSearch {
    /// Each transition's index and the state bits that it tests, from the lowest transition up.
    sorted: Vec<(usize, Vec<u32>)>,
    /// It numbers the transitions by their positions in `sorted`.
    agenda: Agenda,
    /// Whether paths must stay inside a set.
    is_confined: bool,
    /// How many images it has computed.
    pub(super) images: u64,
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
        let agenda = Agenda::new(sorted.len());
        Ok(Self { sorted, agenda, is_confined, images: 0, _charge: charge })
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
        while let Some(position) = self.agenda.next_to_saturate() {
            let Transition { ref relation, ref written, ref cache_id, is_small } =
                transitions[self.sorted[position].0];
            let (image, algorithm) =
                (Image { direction, written, extend: true }, dispatcher.core.algorithm);
            let product = RelationalProduct { image, algorithm, cache_id, is_small };
            let mut grown = dispatcher.compute(&product, &[states, relation])?;
            self.images += 1;
            if self.is_confined {
                grown = dispatcher.compute(&Apply(TruthTable::AND), &[&grown, within])?;
            }
            if !equals(dispatcher, states, &grown)? {
                *states = grown;
                self.wake(position, transitions);
                return Ok(true);
            }
            self.agenda.remove(position);
        }
        Ok(false)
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
        (0..self.sorted.len()).filter(is_woken).for_each(|woken| self.agenda.add(woken));
    }
}
