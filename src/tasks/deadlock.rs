//! The task `deadlock`: counts the reachable states that have no successor.

use strata_api::{BddBackend, Result};
use strata_checker::internal::Purpose;

use super::options::Order;
use super::{About, Answer, Context, Definition, Notice, Reads, Request, preparation};

pub struct Deadlock;

impl Definition for Deadlock {
    const ABOUT: About = About {
        summary: "Count the reachable states that have no successor, and show one",
        examples: &["net.pnml --auto", "network.aeon --json", "net.pnml --witness"],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["states", "nodes", "deadlocks"],
        starts_with: Some("reach"),
    };
    const OPTIONS: &[&str] = &["witness"];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        preparation::explore::<B>(request, Purpose::Analysis, context, |space| {
            // The products of the search are not part of this task.
            space.take_steps();
            let count = space.reachable().count()?;
            context.phase("finding the deadlocks");
            let deadlocks = context.timed(space.backend(), || space.deadlocks())?;
            let mut answer = Answer::of_states(count, space.take_steps())
                .with("deadlocks", deadlocks.count()?.states.to_string())
                .with("deadlock_state", deadlocks.example()?.map(|state| state.to_string()));
            if !request.options.witness || deadlocks.is_empty() {
                return Ok(answer);
            }
            // The path may take far longer than the counts, which a limit must then not take away.
            context.notify(Notice::Found(answer.clone()));
            context.phase("finding a path to a deadlock");
            if let Some(path) = space.path_to(&deadlocks)? {
                let end = path.end().to_string();
                answer.absorb(Answer::of_witness("deadlock", &path).with("deadlock_state", end));
            }
            Ok(answer)
        })
    }
}
