//! Reachability: all states that a set can reach under many relations.
//!
//! The search saturates node by node (`saturation.rs`): in the shared table while that holds it, and
//! then in a paged table (`beyond_ram.rs`). If that fails too, it goes on with images of whole BDDs
//! (`images.rs`). Each phase starts from the states that the last one found. The sets on the way are
//! often larger than the result, so the search also goes back to the shared table.

mod beyond_ram;
mod calls;
mod events;
mod images;
mod reordered;
mod saturation;

use self::beyond_ram::PagedSearch;
use self::calls::{Halt, Saturation};
use self::events::Events;
use self::images::ImageSearch;
pub(crate) use self::images::Transition;
pub(crate) use self::reordered::OrderFollower;

use super::Apply;
use crate::Algorithm;
use crate::diagram::Handle;
use crate::error::{Error, Outcome, Stop, unless_outgrown};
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
    /// How often the search has gone back to the shared table.
    returns: u32,
}

enum Phase {
    Nodes,
    /// The nodes are copied into pages by the first call that needs them.
    Pages(Option<PagedSearch>),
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
        Self {
            states,
            transitions,
            direction,
            within,
            events: None,
            phase: Phase::Nodes,
            returns: 0,
        }
    }

    /// Starts over from other `states`, which must be a subset of `within`.
    pub(crate) fn restart(&mut self, states: Handle, within: Handle) {
        (self.states, self.within, self.phase, self.returns) = (states, within, Phase::Nodes, 0);
        // The event of a relation over all bits depends on the bits that the sets test.
        if self.transitions.iter().any(|transition| transition.written.is_all()) {
            self.events = None;
        }
    }

    /// Goes on for about `steps` steps of the recursion or, on whole BDDs, until the set has grown.
    /// Says whether the set is complete.
    pub(crate) fn advance(&mut self, dispatcher: &mut Dispatcher, steps: u64) -> Outcome<bool> {
        if self.states.as_constant().is_some() {
            self.phase = Phase::Complete;
        }
        if self.is_time_to_return(dispatcher)? {
            (self.phase, self.returns) = (Phase::Nodes, self.returns + 1);
        }
        loop {
            let outcome = match &mut self.phase {
                Phase::Nodes => self.saturate_in_table(dispatcher, steps),
                Phase::Pages(_) => self.saturate_in_pages(dispatcher, steps),
                Phase::Images(search) => {
                    let Self { states, transitions, direction, within, .. } = self;
                    let has_grown =
                        search.grow(dispatcher, states, within, transitions, *direction)?;
                    Ok(has_grown.then_some(Halt::Paused))
                }
                Phase::Complete => return Ok(true),
            };
            self.phase = match unless_outgrown(outcome)?.unwrap_or(Some(Halt::Outgrown)) {
                None => Phase::Complete,
                Some(Halt::Paused) => return Ok(false),
                Some(Halt::Failed(stop)) => return Err(stop),
                Some(Halt::Outgrown) if dispatcher.has_step_limit() => {
                    return Err(Error::Cancelled.into());
                }
                Some(Halt::Outgrown)
                    if matches!(self.phase, Phase::Nodes)
                        && self.events.is_some()
                        && dispatcher.core.tuning.has_paged_table =>
                {
                    Phase::Pages(None)
                }
                Some(Halt::Outgrown) => {
                    let is_confined = self.within.as_constant() != Some(true);
                    Phase::Images(ImageSearch::new(dispatcher, &self.transitions, is_confined)?)
                }
            };
        }
    }

    /// From the pages, the search returns when its set has shrunk by half and fits. From the images, it
    /// returns after one for each transition. Each return doubles that number, so they get to finish.
    fn is_time_to_return(&self, dispatcher: &mut Dispatcher) -> Outcome<bool> {
        Ok(match &self.phase {
            Phase::Pages(Some(search)) => {
                let nodes = self.states.stored_nodes() + self.within.stored_nodes();
                nodes < dispatcher.table()?.largest_result().min(search.first_nodes / 2)
            }
            Phase::Images(search) if self.events.is_some() => {
                search.images >> self.returns > self.transitions.len() as u64
            }
            _ => false,
        })
    }

    /// Adds what saturation finds to the states, and says why it stopped if they are not complete.
    fn saturate_in_table(
        &mut self,
        dispatcher: &mut Dispatcher,
        steps: u64,
    ) -> Outcome<Option<Halt>> {
        let Self { states, transitions, direction, within, events, .. } = self;
        let events = match events {
            Some(events) => events,
            None if dispatcher.core.algorithm != Algorithm::Hybrid => return Err(Stop::Outgrown),
            None => events.insert(dispatcher.with_raised_limits(|dispatcher| {
                Events::new(dispatcher, transitions, *direction, [states, within])
            })?),
        };
        let mut halt: Option<Halt> = None;
        let found = dispatcher.long_recursion(&[states, within], |table| {
            let mut sets = [table.edge_of(states)?, table.edge_of(within)?];
            halt = Saturation::run(table, events, &mut sets, steps);
            Some(sets[0])
        })?;
        if let Some(Halt::Paused) = halt {
            dispatcher.table()?.postpone_collection();
        }
        self.add(dispatcher, found, halt)
    }

    /// Does the same in a paged table. After an error the next call makes a new one.
    fn saturate_in_pages(
        &mut self,
        dispatcher: &mut Dispatcher,
        steps: u64,
    ) -> Outcome<Option<Halt>> {
        let Self { states, within, events: Some(events), phase: Phase::Pages(paused), .. } = self
        else {
            return Err(Stop::Outgrown);
        };
        let mut search = match paused.take() {
            Some(search) => search,
            None => PagedSearch::new(dispatcher, [states, within])?,
        };
        let (found, halt) = search.advance(dispatcher, events, steps)?;
        *paused = matches!(halt, Some(Halt::Paused)).then_some(search);
        self.add(dispatcher, found, halt)
    }

    /// Adds the states that a recursion had `found` when it ended, and passes its `halt` on.
    fn add(
        &mut self,
        dispatcher: &mut Dispatcher,
        found: Handle,
        halt: Option<Halt>,
    ) -> Outcome<Option<Halt>> {
        dispatcher.core.counters.count_depth_first_operation();
        match halt {
            None | Some(Halt::Paused) => self.states = found,
            // With no room for a node, the recursion may have dropped some of the states that it had.
            Some(Halt::Outgrown) => {
                self.states =
                    dispatcher.compute(&Apply(TruthTable::OR), &[&found, &self.states])?;
            }
            Some(Halt::Failed(_)) => {}
        }
        Ok(halt)
    }
}
