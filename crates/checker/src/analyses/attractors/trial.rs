//! Chooses the order of a network by starting the search for its attractors under several.

use num_bigint::BigUint;
use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{BddBackend, Direction, Result};
use strata_models::Order;

use super::finder::{Finder, Stage};
use crate::analyses::{StateSpace, States};
use crate::encode::EncodedModel;
use crate::environment::Resources;
use crate::search::{Candidate, Chooser, Closure, ModelTask, Purpose};
use crate::settings::{Settings, Strategy};

/// The purpose for which `--auto` chooses an order that suits the search for attractors.
pub const FOR_ATTRACTORS: Purpose = Purpose::Own(Chooser(choose));

/// The orders that are tried. On a network, `units-reversed` is `force` from the other end.
const ORDERS: [Order; 4] = [Order::Force, Order::UnitsReversed, Order::Cuts, Order::CutsReversed];
/// The engine abandons a trial after this many steps.
const TRIAL_STEPS: u64 = 1 << 23;
/// A search for the reachable states, or from the candidates, gets this many of them.
const SEARCH_STEPS: u64 = 1 << 18;

/// How far a trial has come. A greater value is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Achieved {
    Nothing,
    Reachable,
    /// The first candidates were found, and this is the negated number of their nodes.
    Candidates(i64),
    /// The search from the candidates has found this many states.
    States(BigUint),
    Finished,
}

fn choose(task: &ModelTask) -> Result<Candidate> {
    let mut best: Option<(Achieved, Candidate)> = None;
    for order in ORDERS.into_iter().filter(|_| !task.model.is_net()) {
        task.environment.progress(&|| Ok(format!("trying {order}")))?;
        let candidate = Candidate { order, variables: order.arrange(task.model, 0) };
        let achieved = trial(task, &candidate)?;
        if achieved == Achieved::Finished {
            return Ok(candidate);
        }
        if best.as_ref().is_none_or(|(most, _)| achieved > *most) {
            best = Some((achieved, candidate));
        }
    }
    match best {
        Some((achieved, candidate)) if achieved > Achieved::Nothing => Ok(candidate),
        // The reachable states come first, and they are the hard part.
        _ => ModelTask { purpose: Purpose::Analysis, ..*task }.choose(),
    }
}

fn trial(task: &ModelTask, Candidate { order, variables }: &Candidate) -> Result<Achieved> {
    let (order, strategy) = (Some(*order), Some(Strategy::Native));
    let settings = Settings { order, strategy, ..task.settings.clone() };
    let mut achieved = Achieved::Nothing;
    // A model that cannot be encoded is refused later, when the real search starts.
    if let Ok(encoded) = EncodedModel::new(task.model, variables, task.condition, &settings) {
        let config = task.environment.trial_config(encoded.variables());
        engine::trial(&config, TRIAL_STEPS, |engine| start(engine, &encoded, &mut achieved))?;
    }
    Ok(achieved)
}

fn start(engine: &Strata<Hybrid>, encoded: &EncodedModel, achieved: &mut Achieved) -> Result<()> {
    let (system, all) = (encoded.system(engine, encoded.causality())?, engine.constant(true)?);
    let reachable = {
        let mut search = Closure::new(&system, Direction::Forward);
        search.start(&encoded.initial(engine)?, &all)?;
        if !search.advance(SEARCH_STEPS)? {
            return Ok(());
        }
        States::new(engine, encoded, search.states())
    };
    *achieved = Achieved::Reachable;
    // This environment shows the user none of the trial's phases.
    let space = StateSpace { system, reachable, environment: &Resources::new(0) };
    let mut finder = Finder::new(&space, None)?;
    finder.step()?;
    *achieved = Achieved::Candidates(-(engine.nodes(&finder.sets.candidates)? as i64));
    if finder.position.stage == Stage::Walk {
        finder.step()?;
    }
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
