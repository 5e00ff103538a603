//! The task `reach`: counts the states that a model can reach.

use strata_api::{BddBackend, Result};
use strata_checker::internal::Purpose;

use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request, preparation};

pub struct Reach;

impl Definition for Reach {
    const ABOUT: About = About {
        summary: "Count the reachable states of a model",
        examples: &[
            "net.pnml --auto --timeout 90s",
            "network.bnet --init 'a & !b' --update sync --backend all",
        ],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["states", "nodes"],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        preparation::explore::<B>(request, Purpose::Count, context, |space| {
            let steps = space.take_steps();
            // Freeing the relations first leaves more memory for the count.
            Ok(Answer::of_states(space.into_reachable().count()?, steps))
        })
    }
}
