//! The task `scc`: counts the strongly connected components of the reachable states.

use strata_api::{BddBackend, Result};
use strata_checker::internal::Purpose;

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, preparation};

pub struct Scc;

impl Definition for Scc {
    const ABOUT: About = About {
        summary: "Count the strongly connected components of the reachable states",
        examples: &["network.sbml --mem 512M", "net.pnml --order force --backend all"],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["states", "nodes", "sccs"],
        starts_with: Some("reach"),
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        preparation::explore::<B>(request, Purpose::Analysis, context, |space| {
            // The products of the search are not part of this task.
            space.take_steps();
            let count = space.reachable().count()?;
            context.phase("finding the components");
            let components = context.timed(space.backend(), || space.components())?;
            let sccs = components.count()?.to_string();
            Ok(Answer::of_states(count, space.take_steps()).with("sccs", sccs))
        })
    }
}
