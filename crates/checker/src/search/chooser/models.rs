//! The trials of a net or a network. Each starts the engine's saturation, and counts the states that
//! it has found when its steps run out.

use std::cmp::Reverse;

use num_bigint::BigUint;
use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{BddBackend, Result};
use strata_models::formula::Formula;
use strata_models::{Dynamics, Model, Order, Survey};

use super::race::{is_cuts, race};
use super::tournament::{Candidate, Round, Score, Tournament};
use crate::encode::{Direction, EncodedModel};
use crate::environment::Environment;
use crate::settings::{Settings, Strategy};

/// If the search ends within this many steps under the default order, no other order is made.
const EASY_STEPS: u64 = 1 << 17;
/// These rounds pick the orders for the race. They take about a tenth of a second.
const ROUNDS: [Round; 2] =
    [Round { orders: usize::MAX, steps: 1 << 16 }, Round { orders: 4, steps: 1 << 18 }];
/// These pick the order for the analysis of a network, whose search is mostly too short for a race.
const NETWORK_ROUNDS: [Round; 3] = [
    Round { orders: usize::MAX, steps: 1 << 17 },
    Round { orders: 4, steps: 1 << 20 },
    Round { orders: 2, steps: 1 << 21 },
];
/// On a large model, no order finds many states in a short trial. So a round has at least this many
/// steps for each variable.
const LEAST_STEPS_PER_VARIABLE: u64 = 48;
/// It also has this many for each transition, so that building the relations is not most of a trial.
const LEAST_STEPS_PER_TRANSITION: u64 = 24;
/// A single operation cannot pause, so the engine abandons a trial after this multiple of its steps.
const OVERRUN: u64 = 16;

/// Why the reachable states are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// They are the result. The search for them is what the environment times.
    Count,
    /// They are the input of an analysis, so the order should suit that too. The search is not timed.
    Analysis,
    /// Questions are asked of them. Some may be decided even if the net is found to pass its bound.
    Questions,
    /// They are the input of an analysis that has trials of its own, and lists outside the backend.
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

impl<'a> ModelTask<'a> {
    /// The best order. If a race has to decide, it runs on an engine of its own.
    pub fn choose(&self) -> Result<Candidate> {
        let mut finalists = self.finalists()?;
        let winner = self.decide(&finalists)?;
        Ok(finalists.swap_remove(winner))
    }

    /// The first order under which a trial finishes, or else up to three that are worth a race.
    pub(in crate::search) fn finalists(&self) -> Result<Vec<Candidate>> {
        if let Purpose::Own(Chooser(choose)) = self.purpose {
            return Ok(vec![choose(self)?]);
        }
        let (model, order) = (self.model, Order::FOR_MODELS[0]);
        let default = Candidate { order, variables: order.arrange(model, 0) };
        if self.trial(&default, EASY_STEPS)?.is_finished() {
            return Ok(vec![default]);
        }
        let surveyed = Survey::of(model).candidates(model).into_iter();
        let mut candidates: Vec<Candidate> =
            surveyed.map(|(order, variables)| Candidate { order, variables }).collect();
        self.environment.phase("trying orders");
        let least = (LEAST_STEPS_PER_VARIABLE * model.variables.len() as u64)
            .max(LEAST_STEPS_PER_TRANSITION * model.transitions().len() as u64);
        let rounds: &[Round] = if self.tries_deadlocks() { &NETWORK_ROUNDS } else { &ROUNDS };
        let mut rounds: Vec<Round> =
            rounds.iter().map(|&round| Round { steps: round.steps.max(least), ..round }).collect();
        // A round with no more steps than the one before would only repeat its trials.
        rounds.dedup_by_key(|round| round.steps);
        let tournament =
            Tournament { rounds, first_to_finish_wins: true, decisive_steps: u64::MAX };
        let has_finished =
            tournament.rank(&mut candidates, &|candidate, steps| self.trial(candidate, steps))?;
        if has_finished || self.tries_deadlocks() {
            candidates.truncate(1);
        }
        let other = candidates.iter().take(2).position(|candidate| !is_cuts(candidate.order));
        let is_finalist = |(rank, candidate): &(usize, Candidate)| {
            is_cuts(candidate.order) || Some(*rank) == other
        };
        Ok(candidates.into_iter().enumerate().filter(is_finalist).map(|ranked| ranked.1).collect())
    }

    /// The position of the winner of a race on an engine of its own. That gets the memory that a
    /// backend would get, so that the race takes the same course as on the backend `hybrid`.
    pub(in crate::search) fn decide(&self, finalists: &[Candidate]) -> Result<usize> {
        let settings: Vec<Settings> = finalists.iter().map(|it| self.settings_for(it)).collect();
        let mut winner: usize = 0;
        // A model that cannot be encoded is refused later, when the real search starts.
        if finalists.len() > 1
            && let Ok(encoded) = self.encode(finalists, &settings)
        {
            let entrants = encoded.iter().map(|encoded| (encoded, encoded.causality())).collect();
            let mut config = self.environment.trial_config(encoded[0].variables());
            config.memory = self.environment.config(config.variables)?.memory;
            winner = Strata::<Hybrid>::run(&config, |engine| {
                race(engine, entrants, self.environment).map(|(winner, _)| winner)
            })??;
        }
        Ok(winner)
    }

    /// The model under each order, with the `settings` that belong to it.
    pub(in crate::search) fn encode<'e>(
        &self,
        candidates: &'e [Candidate],
        settings: &'e [Settings],
    ) -> strata_models::Result<Vec<EncodedModel<'e>>>
    where
        'a: 'e,
    {
        let encode = |(candidate, settings): (&'e Candidate, &'e Settings)| {
            EncodedModel::new(self.model, &candidate.variables, self.condition, settings)
        };
        candidates.iter().zip(settings).map(encode).collect()
    }

    /// The settings of a trial or a race under one order.
    fn settings_for(&self, candidate: &Candidate) -> Settings {
        let (order, strategy) = (Some(candidate.order), Some(Strategy::Native));
        Settings { order, strategy, ..self.settings.clone() }
    }

    /// A network often starts from all its states. Then the search ends at once under any order, so
    /// a trial for an analysis goes on to look for the deadlocks, which does tell the orders apart.
    fn tries_deadlocks(&self) -> bool {
        matches!(self.model.dynamics, Dynamics::Network(_))
            && matches!(self.purpose, Purpose::Analysis | Purpose::Questions)
    }

    fn trial(&self, candidate: &Candidate, steps: u64) -> Result<Score> {
        let (Candidate { order, variables }, settings) = (candidate, self.settings_for(candidate));
        self.environment.progress(&|| Ok(format!("{order} for {steps} steps")))?;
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
        // A search that outgrows its table is cancelled, but the states that it has still count.
        let outcome = search.advance(steps);
        let mut states = search.states();
        achieved.states = engine.count(&states)?.states;
        let is_complete = outcome?;
        if is_complete && self.tries_deadlocks() {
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
