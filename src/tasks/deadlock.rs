//! The task `deadlock`: counts the reachable states that have no successor.

use strata_api::{BddBackend, Result};
use strata_checker::internal::Purpose;

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, preparation};

pub struct Deadlock;

impl Definition for Deadlock {
    const ABOUT: About = About {
        summary: "Count the reachable states that have no successor, and show one",
        examples: &["net.pnml --auto", "network.aeon --json"],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["states", "nodes", "deadlocks"],
        starts_with: Some("reach"),
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        preparation::explore::<B>(request, Purpose::Analysis, context, |space| {
            // The products of the search are not part of this task.
            space.take_steps();
            let count = space.reachable().count()?;
            context.phase("finding the deadlocks");
            let deadlocks = context.timed(space.backend(), || space.deadlocks())?;
            let answer = Answer::of_states(count, space.take_steps());
            Ok(answer
                .with("deadlocks", deadlocks.count()?.states.to_string())
                .with("deadlock_state", deadlocks.example()?.map(|state| state.to_string())))
        })
    }
}
