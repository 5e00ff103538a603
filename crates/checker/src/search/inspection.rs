//! Shows the states of a search while it is unfinished, so that questions may be decided early.

use std::time::Duration;

use strata_api::{BddBackend, Error, Result};
use strata_models::Order;

use super::exploration::{Client, Inspection, serve};
use super::prepared::{Attempt, PreparedModel};
use crate::encode::{Causality, EncodedModel};
use crate::environment::Environment;

/// In a net that is known to pass its bound, each place has room for at least this many tokens.
const TOKENS_PAST_THE_BOUND: u32 = u16::MAX as u32;

/// A race of the best orders takes long, so an inspection sees the initial states before it. The trials
/// that could not finish the search then count as a search of this time.
const TRIALS_TIME: Duration = Duration::from_secs(2);
/// A net that is known to pass its bound is not searched. It gets one inspection, as if after this time.
const REFUSAL_TIME: Duration = Duration::from_secs(8);

/// Shows `inspection` the initial states, then now and then those found so far, and at last all that
/// are reachable. Every state that it sees is reachable, even if the places are widened afterwards.
/// The backend leaves it the spare share of the budget.
pub fn inspect<B: BddBackend>(
    prepared: &mut PreparedModel,
    environment: &dyn Environment,
    inspection: &mut Inspection<B>,
) -> Result<()> {
    prepared.spares_memory = true;
    let refusal = prepared.refusal.clone().map(Error::BadInput);
    if refusal.is_some() || prepared.orders.len() > 1 {
        let time = if refusal.is_some() { REFUSAL_TIME } else { TRIALS_TIME };
        let outcome = prepared.before_search(environment, |backend: &B, encoded, causality| {
            let system = encoded.system(backend, causality)?;
            inspection(encoded, &system, &encoded.initial(backend)?, Some(time))
        });
        match (outcome, refusal) {
            (Ok(true), _) => return Ok(()),
            (Ok(false) | Err(Error::OutOfMemory), None) => {}
            (Ok(false) | Err(Error::OutOfMemory | Error::BadInput(_)), Some(error))
            | (Err(error), _) => return Err(error),
        }
    }
    serve(prepared, environment, Client::Inspection(inspection))
}

impl PreparedModel {
    /// Runs `work` on a fresh backend under the most promising order. If it returns true, no search
    /// follows, and that order is kept.
    fn before_search<B: BddBackend>(
        &mut self,
        environment: &dyn Environment,
        mut work: impl FnMut(&B, &EncodedModel, Causality) -> Result<bool> + Send,
    ) -> Result<bool> {
        let others = self.orders.split_off(1);
        let outcome = self.search_until_done(environment, |backend, encoded, causality, _| {
            work(backend, encoded, causality).map(Attempt::Done)
        });
        self.orders.extend(others);
        let is_done = outcome?;
        if is_done {
            environment.chose(self.order())
        } else {
            environment.restart()
        }
        Ok(is_done)
    }

    /// Keeps the refusal of a net for later, and makes room for the markings near the initial one.
    pub(super) fn put_off(&mut self, cause: String) {
        self.refusal = Some(cause);
        self.settings.bound = Some(u32::MAX);
        self.settings.order.get_or_insert(Order::FOR_MODELS[0]);
        self.model.variables.iter_mut().for_each(|it| it.max = it.max.max(TOKENS_PAST_THE_BOUND));
    }
}
