//! Runs Reach, Deadlock or SCC on a model, and times the part that the task is about.

use std::path::Path;
use std::time::{Duration, Instant};

use strata_api::{BddBackend, Error, Result};

use super::options::ModelOptions;
use super::reach::Search;
use super::subject::{self, Attempt};
use super::symbolic::{Plan, System};
use super::{Answer, Context, Task, deadlock, scc};

/// A long search is first checked for overflows after this time, and then after four times as long
/// again and again, so that a net that passes its bound is refused early.
const FIRST_CHECK: Duration = Duration::from_secs(2);

pub fn run<B: BddBackend>(
    task: Task,
    path: &Path,
    options: &ModelOptions,
    context: &Context,
) -> Result<Answer> {
    subject::solve(path, options, context, |backend: &B, plan, causality| {
        let system = plan.system(backend, causality)?;
        let initial = plan.initial(backend)?;
        if system.is_empty(&initial) {
            context.warn("no state satisfies --init");
        }
        context.loaded();
        let mut search = Search::new(&system, initial, options.strategy);
        let mut patience = FIRST_CHECK;
        loop {
            context.phase("finding the reachable states");
            let mut go_on = || explore(&mut search, patience, context);
            let complete =
                if task == Task::Reach { context.timed(backend, go_on)? } else { go_on()? };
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
                let answer = answer(task, plan, system, &reached, context)?;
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
    })
}

/// Searches for about `time`, and says whether the set is complete.
fn explore<B: BddBackend>(
    search: &mut Search<B>,
    time: Duration,
    context: &Context,
) -> Result<bool> {
    let start = Instant::now();
    while search.grow()? {
        context.progress(|| search.describe())?;
        if start.elapsed() > time {
            return Ok(false);
        }
    }
    Ok(true)
}

fn answer<B: BddBackend>(
    task: Task,
    plan: &Plan,
    system: System<B>,
    reached: &B::Bdd,
    context: &Context,
) -> Result<Answer> {
    let backend = system.backend;
    context.phase("counting");
    let steps = system.take_steps();
    if task == Task::Reach {
        // The relations make room for the count.
        drop(system);
        return Ok(Answer::new(backend.count(reached)?, steps));
    }
    let (system, count) = (&system, backend.count(reached)?);
    let mut answer = Answer::new(count.clone(), steps);
    if task == Task::Deadlock {
        context.phase("finding the deadlocks");
        let deadlocks = context.timed(backend, || deadlock::deadlocks(system, reached, context))?;
        answer.deadlocks = Some(backend.count(&deadlocks)?.states.to_string());
        answer.deadlock_state = plan.describe(backend, &deadlocks)?;
        answer.steps = system.take_steps();
    } else {
        context.phase("finding the components");
        let components = context.timed(backend, || scc::components(system, reached, context))?;
        answer.sccs = Some(components.count(backend, &count.states)?.to_string());
        answer.steps = system.take_steps();
    }
    Ok(answer)
}
