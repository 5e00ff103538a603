//! Runs a search to its end, and checks on the way that every place has enough bits.

use std::time::{Duration, Instant};

use strata_api::{BddBackend, Error, Result};

use super::chooser::Purpose;
use super::prepared::{Attempt, PreparedModel};
use super::reachability::Search;
use crate::encode::{EncodedModel, TransitionSystem};
use crate::environment::Environment;
use crate::settings::Strategy;

/// A search is first interrupted for a check after this time. Each further stretch is four times as
/// long. So a net that exceeds its bound is refused early, and the checks cost little.
const FIRST_CHECK: Duration = Duration::from_secs(2);
/// A backend's own search is first interrupted later. Its partial sets are far larger than its
/// result, so checking one can take longer than finishing the search.
const FIRST_NATIVE_CHECK: Duration = Duration::from_secs(10);

/// What is done with the reachable states. It owns the relations, and may free them early. It is a
/// trait object so that the search is compiled once for each backend, and not once for each use.
type Analysis<'a, B> = dyn FnMut(&EncodedModel, TransitionSystem<B>, &<B as BddBackend>::Bdd) -> Result<()>
    + Send
    + 'a;

/// Finds the reachable states on the backend `B`, and hands them to `analyse`. If `analyse` is called
/// more than once, only its last call had the right set.
pub fn explore<B: BddBackend>(
    prepared: &mut PreparedModel,
    environment: &dyn Environment,
    analyse: &mut Analysis<B>,
) -> Result<()> {
    let is_timed = prepared.purpose() == Purpose::Count;
    prepared.widen_until_done(environment, |backend: &B, encoded, causality| {
        let system = encoded.system(backend, causality)?;
        let initial = encoded.initial(backend)?;
        if system.is_empty(&initial) {
            environment.warn("no state satisfies --init");
        }
        environment.loaded();
        let mut search = Search::new(&system, initial, encoded.strategy());
        let mut stretch =
            if encoded.strategy() == Strategy::Native { FIRST_NATIVE_CHECK } else { FIRST_CHECK };
        let is_checked = loop {
            environment.phase("finding the reachable states");
            let mut go_on = || search_for(stretch, &mut search, environment);
            let is_complete = match is_timed {
                true => environment.timed(&|| backend.statistics(), &mut go_on)?,
                false => go_on()?,
            };
            environment.phase("checking the bounds");
            let is_checked = match encoded.overflow(backend, &search.reached) {
                Ok(Some(marking)) => return Ok(Attempt::Overflow(marking)),
                Ok(None) => true,
                // The check must not fail a search that fits in memory. It is repeated below, when
                // the relations have been freed.
                Err(Error::OutOfMemory) => false,
                Err(error) => return Err(error),
            };
            if is_complete {
                break is_checked;
            }
            stretch *= 4;
        };
        let reached = search.finish();
        environment.phase("counting");
        analyse(encoded, system, &reached)?;
        if !is_checked {
            environment.phase("checking the bounds");
            if let Some(marking) = encoded.overflow(backend, &reached)? {
                return Ok(Attempt::Overflow(marking));
            }
        }
        Ok(Attempt::Done(()))
    })
}

/// Searches for about `time`, and says whether the set is complete.
fn search_for<B: BddBackend>(
    time: Duration,
    search: &mut Search<B>,
    environment: &dyn Environment,
) -> Result<bool> {
    let start = Instant::now();
    while search.grow_watched(environment)? {
        search.report(environment)?;
        if start.elapsed() > time {
            return Ok(false);
        }
    }
    Ok(true)
}
