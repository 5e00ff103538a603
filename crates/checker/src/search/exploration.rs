//! Finds the reachable states of a model, which every task on models starts with.

use std::time::{Duration, Instant};

use strata_api::{BddBackend, Error, Result};

use super::options::Strategy;
use super::search::Search;
use super::subject::{self, Attempt};
use super::symbolic::{Plan, System};
use super::{Answer, Context, Request};

/// A long search is first checked for overflows after this time, and then after four times as long
/// again and again, so that a net that passes its bound is refused early.
const FIRST_CHECK: Duration = Duration::from_secs(2);
/// The same for a backend's own search. Its partial sets are far larger than its result, and can
/// take longer to check than the search takes to end.
const FIRST_NATIVE_CHECK: Duration = Duration::from_secs(10);

/// The part of a task that its time is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timed {
    Search,
    /// What the task does with the reachable states.
    Conclusion,
}

/// `conclude` makes the task's answer from the reachable states.
pub fn run<B: BddBackend>(
    request: &Request,
    timed: Timed,
    context: &Context,
    conclude: impl Fn(&Plan, System<B>, &B::Bdd) -> Result<Answer> + Sync,
) -> Result<Answer> {
    let (path, options) = (request.input.path()?, request.options);
    subject::solve(
        path,
        options,
        timed == Timed::Conclusion,
        context,
        |backend: &B, plan, causality| {
            let system = plan.system(backend, causality)?;
            let initial = plan.initial(backend)?;
            if system.is_empty(&initial) {
                context.warn("no state satisfies --init");
            }
            context.loaded();
            let mut search = Search::new(&system, initial, plan.strategy());
            let mut patience =
                if plan.strategy() == Strategy::Native { FIRST_NATIVE_CHECK } else { FIRST_CHECK };
            loop {
                context.phase("finding the reachable states");
                let mut go_on = || explore(&mut search, patience, context);
                let complete =
                    if timed == Timed::Search { context.timed(backend, go_on)? } else { go_on()? };
                context.phase("checking the bounds");
                let is_proved = match plan.overflow(backend, &search.reached) {
                    Ok(Some(marking)) => return Ok(Attempt::Overflow(marking)),
                    Ok(None) => true,
                    // The check must not fail a task that fits. It is repeated without the relations.
                    Err(Error::OutOfMemory) => false,
                    Err(error) => return Err(error),
                };
                if complete {
                    let reached = search.finish();
                    context.phase("counting");
                    let answer = conclude(plan, system, &reached)?;
                    if !is_proved {
                        context.phase("checking the bounds");
                        if let Some(marking) = plan.overflow(backend, &reached)? {
                            return Ok(Attempt::Overflow(marking));
                        }
                    }
                    return Ok(Attempt::Done(answer));
                }
                patience *= 4;
            }
        },
    )
}

/// Searches for about `time`, and says whether the set is complete.
fn explore<B: BddBackend>(
    search: &mut Search<B>,
    time: Duration,
    context: &Context,
) -> Result<bool> {
    let start = Instant::now();
    while search.grow_watched(context)? {
        context.progress(|| search.describe())?;
        if start.elapsed() > time {
            return Ok(false);
        }
    }
    Ok(true)
}
