//! Reachability: the number of states that a model can reach.

use strata_api::{BddBackend, Result};

use super::check::{self, Timed};
use super::options::Order;
use super::{About, Answer, Context, Definition, Reads, Request};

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
        check::run::<B>(request, Timed::Search, context, |_, system, reached| {
            let (backend, steps) = (system.backend, system.take_steps());
            // The relations make room for the count.
            drop(system);
            Ok(Answer::of_states(backend.count(reached)?, steps))
        })
    }
}
