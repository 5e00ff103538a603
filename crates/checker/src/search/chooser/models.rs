//! Chooses the order of a model for `--auto`, by starting its search under a few good ones.
//!
//! The first order under which the search ends is taken. Until then each round keeps those that
//! found the most states, and gives them more steps. All trials run on our engine and count steps,
//! so every backend and every machine gets the same order.

use std::cmp::Reverse;

use num_bigint::BigUint;
use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{BddBackend, Result};
use strata_models::formula::Formula;
use strata_models::{Dynamics, Model, Survey};

use super::Context;
use super::options::{Options, Order, Strategy};
use super::symbolic::{Direction, Plan};

/// A model that the default order solves in so many steps is not worth a search for a better one.
const EASY_STEPS: u64 = 1 << 17;
/// How many orders each round tries, and the steps for each. All take a few seconds at most.
const ROUNDS: [(usize, u64); 3] = [(usize::MAX, 1 << 17), (4, 1 << 20), (2, 1 << 21)];
/// A large model needs many steps before any order gets anywhere. So each round has at least so
/// many for each variable, up to the second number.
const LEAST_STEPS: (u64, u64) = (96, 1 << 20);
/// The states so far say little about the direction of an order: if the first firings are near the
/// root, saturation finds few states until it is almost done. So the direction of `cuts` that is
/// behind gets a last trial with so many steps for each variable, up to the second number.
const LAST_STEPS: (u64, u64) = (1 << 14, 1 << 25);
/// A trial is abandoned after so many times its steps, in case one operation takes very many.
const OVERRUN: u64 = 8;

pub struct Trials<'a> {
    pub model: &'a Model,
    /// The formula of `--init`.
    pub condition: Option<&'a Formula>,
    pub options: &'a Options,
    /// Whether the task goes on to work with the reachable states.
    pub has_conclusion: bool,
    pub context: &'a Context<'a>,
}

/// How far a trial got. More is better.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    is_finished: bool,
    states: BigUint,
    /// The relations whose enabled states it then removed.
    relations: usize,
}

impl Trials<'_> {
    /// The name of the order, and its variables.
    pub fn choose(&self) -> Result<(Order, Vec<u32>)> {
        let default = (Order::FOR_MODELS[0], Order::FOR_MODELS[0].arrange(self.model, 0));
        if self.score(&default, EASY_STEPS)?.is_finished {
            return Ok(default);
        }
        let mut candidates = Survey::of(self.model).candidates(self.model);
        self.context.phase("trying orders");
        let variables = self.model.variables.len() as u64;
        // Each round moves those that it has tried to the front, the best first.
        for (most, steps) in ROUNDS {
            let steps = steps.max(LEAST_STEPS.1.min(LEAST_STEPS.0 * variables));
            let mut scored: Vec<(Score, (Order, Vec<u32>))> = Vec::new();
            for candidate in candidates.drain(..most.min(candidates.len())) {
                let score = self.score(&candidate, steps)?;
                if score.is_finished {
                    return Ok(candidate);
                }
                scored.push((score, candidate));
            }
            scored.sort_by(|a, b| Reverse(&a.0).cmp(&Reverse(&b.0)));
            candidates.splice(..0, scored.into_iter().map(|(_, candidate)| candidate));
        }
        let steps = LAST_STEPS.1.min(LAST_STEPS.0 * variables);
        let is_cuts = |(order, _): &(Order, _)| matches!(order, Order::Cuts | Order::CutsReversed);
        if let Some(behind) = candidates.iter().rposition(is_cuts)
            && ROUNDS.iter().all(|&(_, shorter)| shorter < steps)
            && self.score(&candidates[behind], steps)?.is_finished
        {
            return Ok(candidates.swap_remove(behind));
        }
        Ok(candidates.into_iter().next().unwrap_or(default))
    }

    fn score(&self, (order, variables): &(Order, Vec<u32>), steps: u64) -> Result<Score> {
        self.context.progress(|| Ok(format!("{order} for {steps} steps")))?;
        let (order, strategy) = (Some(*order), Some(Strategy::Native));
        let options = Options { order, strategy, ..self.options.clone() };
        let mut score = Score::default();
        // A model that has no encoding is refused when the task itself starts.
        if let Ok(plan) = Plan::new(self.model, variables, self.condition, &options) {
            let config = self.context.trial_config(plan.variables());
            engine::trial(&config, OVERRUN * steps, |engine| {
                self.run(engine, &plan, steps, &mut score)
            })?;
        }
        Ok(score)
    }

    fn run(
        &self,
        engine: &Strata<Hybrid>,
        plan: &Plan,
        steps: u64,
        score: &mut Score,
    ) -> Result<()> {
        let (system, initial) = (plan.system(engine, plan.causality())?, plan.initial(engine)?);
        let taken = || engine.monitor().map_or(0, |monitor| monitor.progress().depth_first_steps);
        let last_step = taken() + steps;
        let Some(mut search) = system.fixed_point(&initial)? else { return Ok(()) };
        let is_complete = search.advance(steps)?;
        let mut states = search.states();
        score.states = engine.count(&states)?.states;
        // A network often starts from all its states, and then the search says nothing of the
        // order. Looking for its deadlocks does.
        if is_complete && self.has_conclusion && matches!(self.model.dynamics, Dynamics::Network(_))
        {
            let all = engine.constant(true)?;
            for relation in system.relations() {
                if taken() > last_step {
                    return Ok(());
                }
                let enabled = system.image(&all, relation, Direction::Backward)?;
                states = system.difference(&states, &enabled)?;
                score.relations += 1;
            }
        }
        score.is_finished = is_complete;
        Ok(())
    }
}
