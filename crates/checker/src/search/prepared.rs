//! A model made ready for a task, and the retries that end in an encoding wide enough for it.

use std::path::Path;

use strata_api::{BddBackend, Error, Result};
use strata_models::formula::Formula;
use strata_models::{self as models, Dynamics, Model, ModelError, bounds};

use super::choice::Trials;
use super::options::{Options, Order, Strategy, Update};
use super::symbolic::{Causality, Plan};
use super::{Context, Notice};

/// How a run on one encoding ended.
pub enum Attempt<T> {
    Done(T),
    /// This reachable marking has a successor that the encoding cannot store.
    Overflow(Vec<u32>),
}

/// Reads a model and runs `attempt` on it, again with wider places after each overflow.
/// `has_conclusion` says that the attempt goes on to work with the reachable states.
pub fn solve<B: BddBackend, T: Send>(
    path: &Path,
    options: &Options,
    has_conclusion: bool,
    context: &Context,
    attempt: impl Fn(&B, &Plan, Causality) -> Result<Attempt<T>> + Sync,
) -> Result<T> {
    let refuse = |error: ModelError| strata_api::Error::BadInput(error.in_file(path).to_string());
    let mut options = options.clone();
    if options.strategy() == Strategy::Native && !B::has_fixed_point() {
        options.strategy = Some(Strategy::Saturation);
        context.notify(Notice::Chose(options.clone()));
    }
    context.phase("reading the model");
    let mut model = models::load(path, options.reading()).map_err(refuse)?;
    let condition = initial_condition(&model, &options).map_err(refuse)?;
    context.phase("bounding the places");
    if options.chooses_bound() {
        models::simplify(&mut model);
    }
    bound_places(&mut model, None, &options).map_err(refuse)?;
    context.phase("ordering the variables");
    let order = if options.auto && options.order.is_none() {
        let condition = condition.as_ref();
        let trials =
            Trials { model: &model, condition, options: &options, has_conclusion, context };
        let (order, variables) = trials.choose()?;
        options.order = Some(order);
        context.notify(Notice::Chose(options.clone()));
        variables
    } else {
        options.order.unwrap_or(Order::FOR_MODELS[0]).arrange(&model, options.seed)
    };
    let options = &options;
    loop {
        let plan = Plan::new(&model, &order, condition.as_ref(), options).map_err(refuse)?;
        let (variables, causality) = (plan.variables(), plan.causality());
        context.phase("building the relations");
        let marking =
            match context.start(variables, |backend| attempt(backend, &plan, causality))? {
                Attempt::Done(answer) => return Ok(answer),
                Attempt::Overflow(marking) => marking,
            };
        context.restart();
        context.phase("bounding the places");
        bound_places(&mut model, Some(&marking), options).map_err(refuse)?;
        if 2 * model.variables.iter().map(|place| u64::from(place.bits())).sum::<u64>()
            == u64::from(variables)
        {
            return Err(Error::Failed(
                "the backend found an overflow that the net does not have".into(),
            ));
        }
    }
}

/// Widens the places for the initial marking, or for one that has overflowed.
///
/// The final widths do not depend on which overflow a backend finds first, so all count the same
/// nodes: a place has the bits that its invariants allow, or else exactly those that it needs.
fn bound_places(
    model: &mut Model,
    overflow: Option<&[u32]>,
    options: &Options,
) -> models::Result<()> {
    let remedy = match (options.auto, options.bound) {
        (true, None) => "it is too large, since no place can store more",
        (true, Some(_)) => "raise --bound, or leave it to --auto",
        (false, _) => "raise --bound, or let --auto find it",
    };
    let rules = bounds::Rules { bound: options.bound(), bursts: options.auto, remedy };
    bounds::explore(model, overflow, rules)?;
    if options.chooses_bound() {
        bounds::widen_by_invariants(model, overflow.is_some());
    }
    Ok(())
}

/// The formula of `--init`, if it gives one. Refuses the options that do not fit the model.
fn initial_condition(model: &Model, options: &Options) -> models::Result<Option<Formula>> {
    let is_net = matches!(model.dynamics, Dynamics::Net(_));
    let refuse = |cause: &str| Err(ModelError::new(cause));
    match options.init.as_deref() {
        _ if is_net && options.update == Update::Sync => {
            refuse("--update sync is for networks, and this is a Petri net")
        }
        Some("file") if model.variables.iter().all(|variable| variable.initial.is_none()) => {
            refuse("--init file: the file declares no initial level; give a formula")
        }
        None | Some("file") => Ok(None),
        Some(_) if is_net => refuse("--init is for networks; a Petri net starts from its marking"),
        Some(formula) => models::initial_formula(formula, model).map(Some),
    }
}
