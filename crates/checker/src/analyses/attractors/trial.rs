//! Chooses the order of a network by starting the search for its attractors under several.

use std::cmp::Reverse;

use num_bigint::BigUint;
use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{BddBackend, Direction, Result};
use strata_models::{Model, Order};

use super::finder::{Finder, Stage};
use crate::analyses::{StateSpace, States};
use crate::encode::EncodedModel;
use crate::environment::Resources;
use crate::search::{Candidate, Chooser, Closure, ModelTask, Purpose};
use crate::settings::{Settings, Strategy, Update};

/// The purpose under which `--auto` chooses an order that suits the search for attractors. In a net,
/// that is the order that suits the search for the reachable states.
pub fn purpose_for_attractors(model: &Model) -> Purpose {
    if model.is_net() { Purpose::Analysis } else { Purpose::Own(Chooser(choose)) }
}

/// The orders that are tried, each with the name of its reverse. A network has no units, so `units` is
/// the same as `force`.
const ORDERS: [[Order; 2]; 2] =
    [[Order::Force, Order::UnitsReversed], [Order::Cuts, Order::CutsReversed]];
/// The engine abandons a trial after this many steps.
const TRIAL_STEPS: u64 = 1 << 23;
/// A search for the reachable states, or from the candidates, gets this many of them.
const SEARCH_STEPS: u64 = 1 << 18;

/// How far a trial has come. A greater value is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Achieved {
    Nothing,
    /// The relations were built and the reachable states were found, in this many steps.
    Reachable(Reverse<u64>),
    /// The first candidates were found, and have this many nodes.
    Candidates(Reverse<u64>),
    /// The search from the candidates has found this many states.
    States(BigUint),
    Finished,
}

fn choose(task: &ModelTask) -> Result<Candidate> {
    let mut best: Option<(Achieved, Candidate)> = None;
    let both_ways = |[order, reversed]: [Order; 2]| {
        let variables = order.arrange(task.model, 0);
        let reversed =
            Candidate { order: reversed, variables: variables.iter().rev().copied().collect() };
        // The direction matters to saturation, which a synchronous network does not use.
        let ways = if task.settings.update == Update::Sync { 1 } else { 2 };
        [Candidate { order, variables }, reversed].into_iter().take(ways)
    };
    for candidate in ORDERS.into_iter().flat_map(both_ways) {
        task.environment.progress(&|| Ok(format!("trying {}", candidate.order)))?;
        // If the walk was too long for one trial, it would be for the others too.
        let walks = !matches!(best, Some((Achieved::Candidates(_), _)));
        let achieved = trial(task, &candidate, walks)?;
        if achieved == Achieved::Finished {
            return Ok(candidate);
        }
        if best.as_ref().is_none_or(|(most, _)| achieved > *most) {
            best = Some((achieved, candidate));
        }
    }
    match best {
        Some((achieved, candidate))
            if achieved > Achieved::Nothing || task.settings.init.is_none() =>
        {
            Ok(candidate)
        }
        // The reachable states come first, and they are the hard part.
        _ => ModelTask { purpose: Purpose::Analysis, ..*task }.choose(),
    }
}

fn trial(
    task: &ModelTask,
    Candidate { order, variables }: &Candidate,
    walks: bool,
) -> Result<Achieved> {
    let (order, strategy) = (Some(*order), Some(Strategy::Native));
    let settings = Settings { order, strategy, ..task.settings.clone() };
    let mut achieved = Achieved::Nothing;
    // A model that cannot be encoded is refused later, when the real search starts.
    if let Ok(encoded) = EncodedModel::new(task.model, variables, task.condition, &settings) {
        let config = task.environment.trial_config(encoded.variables());
        engine::trial(&config, TRIAL_STEPS, |engine| {
            start(engine, &encoded, walks, &mut achieved)
        })?;
    }
    Ok(achieved)
}

fn start(
    engine: &Strata<Hybrid>,
    encoded: &EncodedModel,
    walks: bool,
    achieved: &mut Achieved,
) -> Result<()> {
    let (system, all) = (encoded.system(engine, encoded.causality())?, engine.constant(true)?);
    let reachable = {
        let mut search = Closure::new(&system, Direction::Forward);
        search.start(&encoded.initial(engine)?, &all)?;
        if !search.advance(SEARCH_STEPS)? {
            return Ok(());
        }
        States::new(engine, encoded, search.states())
    };
    *achieved = Achieved::Reachable(Reverse(
        engine.monitor().map_or(0, |it| it.progress().depth_first_steps),
    ));
    // This environment shows the user none of the trial's phases.
    let space = StateSpace { system, reachable, environment: &Resources::new(0) };
    let mut finder = Finder::new(&space, None)?;
    finder.step()?;
    if finder.position.stage != Stage::Walk {
        *achieved = Achieved::Finished;
        return Ok(());
    }
    *achieved = Achieved::Candidates(Reverse(engine.nodes(&finder.sets.candidates)?));
    if !walks {
        return Ok(());
    }
    finder.step()?;
    let candidates = finder.sets.candidates.clone();
    let (states, is_complete) =
        finder.search_for(SEARCH_STEPS, Direction::Forward, &candidates, &all)?;
    *achieved = if is_complete {
        Achieved::Finished
    } else {
        Achieved::States(engine.count(&states)?.states)
    };
    Ok(())
}
