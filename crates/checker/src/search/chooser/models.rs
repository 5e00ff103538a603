//! The trials of a net or a network. Each starts the engine's saturation, and counts the states that
//! it has found when its steps run out.

use std::cmp::Reverse;

use num_bigint::BigUint;
use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{BddBackend, Result};
use strata_models::formula::Formula;
use strata_models::{Dynamics, Model, Order, Survey};

use super::tournament::{Candidate, Round, Score, Tournament};
use crate::encode::{Direction, EncodedModel};
use crate::environment::Environment;
use crate::settings::{Settings, Strategy};

/// If the search ends within this many steps under the default order, no other order is made.
const EASY_STEPS: u64 = 1 << 17;
/// The rounds take a few seconds in all.
const ROUNDS: [Round; 3] = [
    Round { orders: usize::MAX, steps: 1 << 17 },
    Round { orders: 4, steps: 1 << 20 },
    Round { orders: 2, steps: 1 << 21 },
];
/// On a large model, no order finds many states in a short trial. So a round has at least this many
/// steps for each variable.
const LEAST_STEPS_PER_VARIABLE: u64 = 96;
/// The states found so far are a poor guide to whether an order or its reverse is better: if the
/// first firings are near the root, saturation finds few states until it is almost done. So of `cuts`
/// and its reverse, the one that ranks lower gets a last trial of this many steps for each variable.
const LAST_STEPS_PER_VARIABLE: u64 = 1 << 14;
const MOST_LAST_STEPS: u64 = 1 << 25;
/// A single operation cannot pause, so the engine abandons a trial after this multiple of its steps.
const OVERRUN: u64 = 8;

/// Why the reachable states are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// They are the result. The search for them is what the environment times.
    Count,
    /// They are the input of an analysis, so the order should suit that too. The search is not timed.
    Analysis,
    /// The same, for an analysis that has trials of its own.
    Own(Chooser),
}

/// Chooses the order for one analysis.
#[derive(Clone, Copy, Eq)]
pub struct Chooser(pub fn(&ModelTask) -> Result<Candidate>);

impl PartialEq for Chooser {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::fn_addr_eq(self.0, other.0)
    }
}

/// The work on a model for which an order is chosen.
pub struct ModelTask<'a> {
    pub model: &'a Model,
    /// The formula that the initial states satisfy.
    pub condition: Option<&'a Formula>,
    pub settings: &'a Settings,
    pub purpose: Purpose,
    pub environment: &'a dyn Environment,
}

/// What a trial has done so far. It outlives a trial that the engine abandons.
#[derive(Default)]
struct Achieved {
    states: BigUint,
    /// The relations that the search for deadlocks has dealt with.
    relations: usize,
    is_finished: bool,
}

impl ModelTask<'_> {
    /// The first order under which a trial finishes, or else the winner of the last round.
    pub fn choose(&self) -> Result<Candidate> {
        if let Purpose::Own(Chooser(choose)) = self.purpose {
            return choose(self);
        }
        let (model, order) = (self.model, Order::FOR_MODELS[0]);
        let default = Candidate { order, variables: order.arrange(model, 0) };
        if self.trial(&default, EASY_STEPS)?.is_finished() {
            return Ok(default);
        }
        let surveyed = Survey::of(model).candidates(model).into_iter();
        let mut candidates: Vec<Candidate> =
            surveyed.map(|(order, variables)| Candidate { order, variables }).collect();
        self.environment.phase("trying orders");
        let least = LEAST_STEPS_PER_VARIABLE * model.variables.len() as u64;
        let mut rounds: Vec<Round> =
            ROUNDS.map(|round| Round { steps: round.steps.max(least), ..round }).into();
        // A round with no more steps than the one before would only repeat its trials.
        rounds.dedup_by_key(|round| round.steps);
        let tournament =
            Tournament { rounds, first_to_finish_wins: true, decisive_steps: u64::MAX };
        let has_finished =
            tournament.rank(&mut candidates, &|candidate, steps| self.trial(candidate, steps))?;
        let steps = MOST_LAST_STEPS.min(LAST_STEPS_PER_VARIABLE * model.variables.len() as u64);
        let is_cuts = |other: &Candidate| matches!(other.order, Order::Cuts | Order::CutsReversed);
        if !has_finished
            && tournament.rounds.iter().all(|round| round.steps < steps)
            && let Some(lower) = candidates.iter().rposition(is_cuts)
            && self.trial(&candidates[lower], steps)?.is_finished()
        {
            return Ok(candidates.swap_remove(lower));
        }
        Ok(candidates.into_iter().next().unwrap_or(default))
    }

    fn trial(&self, Candidate { order, variables }: &Candidate, steps: u64) -> Result<Score> {
        self.environment.progress(&|| Ok(format!("{order} for {steps} steps")))?;
        let (order, strategy) = (Some(*order), Some(Strategy::Native));
        let settings = Settings { order, strategy, ..self.settings.clone() };
        let (mut achieved, mut taken) = (Achieved::default(), None);
        // A model that cannot be encoded is refused later, when the real search starts.
        if let Ok(encoded) = EncodedModel::new(self.model, variables, self.condition, &settings) {
            let config = self.environment.trial_config(encoded.variables());
            taken = engine::trial(&config, OVERRUN * steps, |engine| {
                self.search(engine, &encoded, steps, &mut achieved)
            })?;
        }
        Ok(match taken.filter(|_| achieved.is_finished) {
            Some(taken) => Score::Finished(Reverse(taken)),
            None => Score::Stopped(achieved.states, achieved.relations),
        })
    }

    fn search(
        &self,
        engine: &Strata<Hybrid>,
        encoded: &EncodedModel,
        steps: u64,
        achieved: &mut Achieved,
    ) -> Result<()> {
        let system = encoded.system(engine, encoded.causality())?;
        let initial = encoded.initial(engine)?;
        let taken = || engine.monitor().map_or(0, |monitor| monitor.progress().depth_first_steps);
        let last_step = taken() + steps;
        let Some(mut search) = system.fixed_point(&initial)? else { return Ok(()) };
        let is_complete = search.advance(steps)?;
        let mut states = search.states();
        achieved.states = engine.count(&states)?.states;
        // A network often starts from all its states. Then the search ends at once under any order,
        // so the trial goes on to look for the deadlocks, which does tell the orders apart.
        let is_network = matches!(self.model.dynamics, Dynamics::Network(_));
        if is_complete && is_network && self.purpose == Purpose::Analysis {
            let all = engine.constant(true)?;
            for relation in system.relations() {
                if taken() > last_step {
                    return Ok(());
                }
                let enabling = system.image(&all, relation, Direction::Backward)?;
                states = system.difference(&states, &enabling)?;
                achieved.relations += 1;
            }
        }
        achieved.is_finished = is_complete;
        Ok(())
    }
}
