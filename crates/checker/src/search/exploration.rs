//! Runs a search to its end. On the way it checks that every place has enough bits, and saves the
//! checkpoint if there is one.

use std::time::{Duration, Instant};

use strata_api::{BddBackend, Error, Result};

use super::checkpoint::{Checkpoint, Found, Layout};
use super::chooser::{HeadStart, Purpose};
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

/// An unfinished search is first shown to an inspection after this time, and then whenever its time
/// has doubled.
const FIRST_INSPECTION: Duration = Duration::from_secs(1);

/// What is done with the reachable states. It owns the relations, and may free them early. It is a
/// trait object so that the search is compiled once for each backend, and not once for each use.
type Analysis<'a, B> = dyn FnMut(&EncodedModel, TransitionSystem<B>, &<B as BddBackend>::Bdd) -> Result<()>
    + Send
    + 'a;

/// What is done with the states that a search has found. For an unfinished search it also gets the
/// time that the search has taken, and returns true if the search is no longer needed.
pub(super) type Inspection<'a, B> = dyn FnMut(
        &EncodedModel,
        &TransitionSystem<B>,
        &<B as BddBackend>::Bdd,
        Option<Duration>,
    ) -> Result<bool>
    + Send
    + 'a;

/// Who waits for a search.
pub(super) enum Client<'c, 'a, B: BddBackend> {
    Analysis(&'c mut Analysis<'a, B>),
    Inspection(&'c mut Inspection<'a, B>),
}

/// Finds the reachable states on the backend `B`, and hands them to `analyse`. If `analyse` is called
/// more than once, only its last call had the right set.
pub fn explore<B: BddBackend>(
    prepared: &mut PreparedModel,
    environment: &dyn Environment,
    analyse: &mut Analysis<B>,
) -> Result<()> {
    serve(prepared, environment, Client::Analysis(analyse))
}

pub(super) fn serve<B: BddBackend>(
    prepared: &mut PreparedModel,
    environment: &dyn Environment,
    mut client: Client<B>,
) -> Result<()> {
    let is_inspected = matches!(client, Client::Inspection(_));
    let is_timed = is_inspected || prepared.purpose() == Purpose::Count;
    prepared.spares_memory = is_inspected || matches!(prepared.purpose(), Purpose::Own(_));
    let mut checkpoint = prepared.checkpoint.take();
    prepared.search_until_done(environment, |backend: &B, encoded, causality, head_start| {
        let system = encoded.system(backend, causality)?;
        let mut searched = head_start.as_ref().map_or(Duration::ZERO, |it| it.time);
        let (mut search, mut is_complete) = match head_start {
            Some(HeadStart { states, is_complete, time }) => {
                environment.searched(time, is_timed);
                (Search::new(&system, states, encoded.strategy()), is_complete)
            }
            None => start(encoded, &system, checkpoint.as_mut(), environment)?,
        };
        environment.loaded();
        let mut stretch =
            if encoded.strategy() == Strategy::Native { FIRST_NATIVE_CHECK } else { FIRST_CHECK };
        let mut next_check = Instant::now() + stretch;
        let mut next_inspection = Duration::ZERO;
        let is_checked = loop {
            if let Client::Inspection(inspection) = &mut client
                && !is_complete
                && searched >= next_inspection
            {
                if inspection(encoded, &system, &search.reached, Some(searched))? {
                    return Ok(Attempt::Done(()));
                }
                next_inspection = FIRST_INSPECTION.max(2 * searched);
            }
            if !is_complete {
                environment.phase("finding the reachable states");
                let start = Instant::now();
                let must_stop = || {
                    Instant::now() > next_check
                        || is_inspected && searched + start.elapsed() >= next_inspection
                        || checkpoint.as_ref().is_some_and(|it| it.is_due())
                };
                let mut go_on = || search_until(&must_stop, &mut search, environment);
                is_complete = match is_timed {
                    true => environment.timed(&|| backend.statistics(), &mut go_on)?,
                    false => go_on()?,
                };
                searched += start.elapsed();
                if let Some(checkpoint) = &mut checkpoint
                    && if is_complete { checkpoint.is_worthwhile() } else { checkpoint.is_due() }
                {
                    let (layout, found) = (Layout::of(encoded), search.found(is_complete));
                    checkpoint.save(layout, backend, found, environment);
                }
            }
            if !is_complete && Instant::now() <= next_check {
                continue;
            }
            environment.phase("checking the bounds");
            let is_checked = match encoded.overflow(backend, &search.reached) {
                Ok(Some(marking)) => return Ok(Attempt::Overflow(marking)),
                Ok(None) => true,
                // The check must not fail a search that fits in memory. It is repeated below, when
                // the relations have been freed. But an inspection's results are final, so it cannot wait.
                Err(Error::OutOfMemory) if !(is_inspected && is_complete) => false,
                Err(error) => return Err(error),
            };
            if is_complete {
                break is_checked;
            }
            stretch *= 4;
            next_check = Instant::now() + stretch;
        };
        let reached = search.finish();
        match &mut client {
            Client::Analysis(analyse) => {
                if !is_checked {
                    environment.bounds_are_unchecked();
                }
                environment.phase("counting");
                analyse(encoded, system, &reached)?;
            }
            Client::Inspection(inspection) => drop(inspection(encoded, &system, &reached, None)?),
        }
        if !is_checked {
            environment.phase("checking the bounds");
            if let Some(marking) = encoded.overflow(backend, &reached)? {
                return Ok(Attempt::Overflow(marking));
            }
        }
        Ok(Attempt::Done(()))
    })
}

/// A search from the states in `checkpoint`, or else from the initial ones. It also says whether
/// those are complete already.
pub(super) fn start<'a, B: BddBackend>(
    encoded: &EncodedModel,
    system: &'a TransitionSystem<'a, B>,
    checkpoint: Option<&mut Checkpoint>,
    environment: &dyn Environment,
) -> Result<(Search<'a, B>, bool)> {
    let initial = encoded.initial(system.backend)?;
    if system.is_empty(&initial) {
        let model = encoded.model();
        if (0..model.variables.len() as u32).any(|variable| model.fixed_level(variable).is_some()) {
            let cause =
                "no state satisfies both --init and --fix; leave the fixed variables out of --init";
            return Err(Error::BadInput(cause.into()));
        }
        environment.warn("no state satisfies --init");
    }
    let search = |states: B::Bdd| Search::new(system, states, encoded.strategy());
    let Some(checkpoint) = checkpoint else { return Ok((search(initial), false)) };
    environment.phase("loading the checkpoint");
    Ok(match checkpoint.load(system.backend)? {
        Some(Found { states, is_complete, cursor }) => (search(states).saved(cursor), is_complete),
        None => (search(initial).saved(0), false),
    })
}

/// Searches until `must_stop` says so, and says whether the set is complete.
fn search_until<B: BddBackend>(
    must_stop: &dyn Fn() -> bool,
    search: &mut Search<B>,
    environment: &dyn Environment,
) -> Result<bool> {
    while search.grow_watched(environment)? {
        search.report(environment)?;
        if must_stop() {
            return Ok(false);
        }
    }
    Ok(true)
}
