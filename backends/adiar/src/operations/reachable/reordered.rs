//! Keeps a search in step with an order that changes between its calls.

use std::sync::Arc;

use super::{Phase, Search};
use crate::diagram::{Handle, NUMBER_ORDER, Order};
use crate::error::Outcome;
use crate::operations::order::{current, reorder_if_due, unpaired_image};
use crate::operations::{Apply, equals};
use crate::tiers::Dispatcher;
use crate::transition::Image;
use crate::truth_table::TruthTable;
use crate::tuning::STEPS_BEFORE_FIRST_PAUSE;

#[derive(Default)]
pub(crate) struct OrderFollower {
    /// The generation of the order that the search is in.
    generation: u64,
    /// The order by whose levels the search has its written bits. Without one they go by number.
    written_by: Option<Arc<Order>>,
    /// How often saturation has been paused to let the engine reorder.
    pauses: u32,
}

impl OrderFollower {
    /// [`Search::advance`], in the current order.
    pub(crate) fn advance(
        &mut self,
        search: &mut Search,
        dispatcher: &mut Dispatcher,
        mut steps: u64,
    ) -> Outcome<bool> {
        if dispatcher.has_fixed_order() || matches!(search.phase, Phase::Complete) {
            return search.advance(dispatcher, steps);
        }
        reorder_if_due(dispatcher)?;
        let order = Arc::clone(&dispatcher.ordering().order);
        // The sets that a search was started from may be older than its transitions.
        for set in [&mut search.states, &mut search.within] {
            *set = current(dispatcher, set)?.into_owned();
        }
        if self.generation != dispatcher.generation() {
            self.restart(search, dispatcher, &order)?;
        }
        if !order.has_pairs() {
            return round_of_images(search, dispatcher, &order);
        }
        if dispatcher.ordering().is_automatic {
            steps = steps.min(STEPS_BEFORE_FIRST_PAUSE << self.pauses.min(40));
            self.pauses += 1;
        }
        search.advance(dispatcher, steps)
    }

    /// Starts the search again from the states that it has.
    fn restart(
        &mut self,
        search: &mut Search,
        dispatcher: &mut Dispatcher,
        order: &Arc<Order>,
    ) -> Outcome<()> {
        for transition in &mut search.transitions {
            transition.relation = current(dispatcher, &transition.relation)?.into_owned();
        }
        let written_by = order.has_pairs().then(|| Arc::clone(order));
        let [old, new] = [&self.written_by, &written_by].map(|by| by.as_deref());
        let (old, new) = (old.unwrap_or(&NUMBER_ORDER), new.unwrap_or(&NUMBER_ORDER));
        for transition in &mut search.transitions {
            transition.written = transition.written.moved(|level| new.level(old.var(level)));
        }
        (self.generation, self.written_by) = (dispatcher.generation(), written_by);
        (search.events, search.phase) = (None, Phase::Nodes);
        Ok(())
    }
}

/// Applies each transition once, and says whether that has added no state.
fn round_of_images(
    search: &mut Search,
    dispatcher: &mut Dispatcher,
    order: &Order,
) -> Outcome<bool> {
    let before: Handle = search.states.clone();
    for transition in &search.transitions {
        let image =
            Image { direction: search.direction, written: &transition.written, extend: true };
        let mut grown =
            unpaired_image(dispatcher, image, [&search.states, &transition.relation], order)?;
        if search.within.as_constant().is_none() {
            grown = dispatcher.compute(&Apply(TruthTable::AND), &[&grown, &search.within])?;
        }
        search.states = grown;
    }
    let is_complete = equals(dispatcher, &before, &search.states)?;
    if is_complete {
        search.phase = Phase::Complete;
    }
    Ok(is_complete)
}
