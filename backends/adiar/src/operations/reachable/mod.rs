//! Reachability: all states that a set can reach under many relations.
//!
//! The search saturates node by node while the shared table holds it (`saturation.rs`). When it
//! does not, the states found so far go to a search on whole BDDs (`images.rs`), which can sweep.

mod calls;
mod events;
mod images;
mod reordered;
mod saturation;

use self::calls::{Halt, Saturation};
use self::events::Events;
use self::images::ImageSearch;
pub(crate) use self::images::Transition;
pub(crate) use self::reordered::OrderFollower;

use super::Apply;
use crate::Algorithm;
use crate::diagram::Handle;
use crate::error::{Error, Outcome, unless_outgrown};
use crate::tiers::Dispatcher;
use crate::transition::Direction;
use crate::truth_table::TruthTable;

/// A search that can be paused. After an error it still has its states, and can go on.
pub(crate) struct Search {
    pub(crate) states: Handle,
    transitions: Vec<Transition>,
    direction: Direction,
    /// The states that a path may visit.
    within: Handle,
    /// They are made by the first call that needs them, and are kept for later searches.
    events: Option<Events>,
    phase: Phase,
}

enum Phase {
    Nodes,
    Images(ImageSearch),
    Complete,
}

impl Search {
    /// `states` must be a subset of `within`.
    pub(crate) fn new(
        states: Handle,
        within: Handle,
        transitions: Vec<Transition>,
        direction: Direction,
    ) -> Self {
        Self { states, transitions, direction, within, events: None, phase: Phase::Nodes }
    }

    /// Starts over from other `states`, which must be a subset of `within`.
    pub(crate) fn restart(&mut self, states: Handle, within: Handle) {
        (self.states, self.within, self.phase) = (states, within, Phase::Nodes);
        // The event of a relation over all bits depends on the bits that the sets test.
        if self.transitions.iter().any(|transition| transition.written.is_all()) {
            self.events = None;
        }
    }

    pub(crate) fn is_node_by_node(&self) -> bool {
        matches!(self.phase, Phase::Nodes)
    }

    /// Goes on for about `steps` steps of the recursion or, on whole BDDs, until the set has grown.
    /// Says whether the set is complete.
    pub(crate) fn advance(&mut self, dispatcher: &mut Dispatcher, steps: u64) -> Outcome<bool> {
        if self.states.as_constant().is_some() {
            self.phase = Phase::Complete;
        }
        if self.is_node_by_node() {
            let halt = match dispatcher.core.algorithm {
                Algorithm::Hybrid => self.saturate(dispatcher, steps)?,
                _ => Some(Halt::Outgrown),
            };
            self.phase = match halt {
                None => Phase::Complete,
                Some(Halt::Paused) => return Ok(false),
                Some(Halt::Failed(stop)) => return Err(stop),
                Some(Halt::Outgrown) if dispatcher.has_step_limit() => {
                    return Err(Error::Cancelled.into());
                }
                Some(Halt::Outgrown) => {
                    let is_confined = self.within.as_constant() != Some(true);
                    Phase::Images(ImageSearch::new(dispatcher, &self.transitions, is_confined)?)
                }
            };
        }
        if let Phase::Images(search) = &mut self.phase {
            let Self { states, transitions, direction, within, .. } = self;
            if search.grow(dispatcher, states, within, transitions, *direction)? {
                return Ok(false);
            }
            self.phase = Phase::Complete;
        }
        Ok(true)
    }

    /// Adds what saturation finds to the states, and says why it stopped if they are not complete.
    fn saturate(&mut self, dispatcher: &mut Dispatcher, steps: u64) -> Outcome<Option<Halt>> {
        let Self { states, transitions, direction, within, events, .. } = self;
        if events.is_none() {
            let made = dispatcher.with_raised_limits(0, |dispatcher| {
                Events::new(dispatcher, transitions, *direction, [states, within])
            });
            *events = unless_outgrown(made)?;
        }
        let Some(events) = events else { return Ok(Some(Halt::Outgrown)) };
        let mut halt: Option<Halt> = None;
        let found = dispatcher.long_recursion(&[states, within], |table| {
            let (start, within) = (table.edge_of(states)?, table.edge_of(within)?);
            let found;
            (found, halt) = Saturation::run(table, events, start, within, steps);
            Some(found)
        });
        let Some(found) = unless_outgrown(found)? else { return Ok(Some(Halt::Outgrown)) };
        dispatcher.core.counters.count_depth_first_operation();
        match halt {
            None => *states = found,
            Some(Halt::Paused) => {
                *states = found;
                dispatcher.table()?.postpone_collection();
            }
            // With no room for a node, the recursion may have dropped some of the states that it had.
            Some(Halt::Outgrown) if !dispatcher.has_step_limit() => {
                *states = dispatcher.compute(&Apply(TruthTable::OR), &[&found, states])?;
            }
            Some(_) => {}
        }
        Ok(halt)
    }
}
