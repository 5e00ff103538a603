//! Deadlocks: the reachable states with no successor, S \ Prev(S).

use strata_api::{BddBackend, Result};

use super::check::{self, Timed};
use super::options::Order;
use super::symbolic::{Direction, System};
use super::{About, Answer, Context, Definition, Reads, Request};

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
        check::run::<B>(request, Timed::Conclusion, context, |plan, system, reached| {
            let (backend, _) = (system.backend, system.take_steps());
            let count = backend.count(reached)?;
            context.phase("finding the deadlocks");
            let stuck = context.timed(backend, || deadlocks(&system, reached, context))?;
            Ok(Answer {
                deadlocks: Some(backend.count(&stuck)?.states.to_string()),
                deadlock_state: plan.describe(backend, &stuck)?,
                ..Answer::of_states(count, system.take_steps())
            })
        })
    }
}

/// `reached` must be closed under the relations.
///
/// Within such a set, Prev(S) is where a relation is enabled at all. So of several relations each
/// takes the product with true, whose cost does not depend on S. A joint one takes it with S.
fn deadlocks<B: BddBackend>(
    system: &System<B>,
    reached: &B::Bdd,
    context: &Context,
) -> Result<B::Bdd> {
    let (backend, relations) = (system.backend, system.relations().len());
    let targets = if relations == 1 { reached.clone() } else { backend.constant(true)? };
    let mut stuck = reached.clone();
    for relation in system.relations() {
        if system.is_empty(&stuck) {
            break;
        }
        stuck =
            system.difference(&stuck, &system.image(&targets, relation, Direction::Backward)?)?;
        context.progress(|| {
            Ok(format!(
                "relation {} of {relations}, {} nodes",
                relation + 1,
                backend.nodes(&stuck)?
            ))
        })?;
    }
    Ok(stuck)
}
