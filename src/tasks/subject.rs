//! A model made ready for a task, and the retries that end in an encoding wide enough for it.

use std::path::Path;

use strata_api::{BddBackend, Error, Result};

use super::Context;
use super::options::{Options, Order, Update};
use super::symbolic::{Causality, Plan};
use crate::models::formula::Formula;
use crate::models::{self, Dynamics, Model, ModelError, bounds};

/// How a run on one encoding ended.
pub enum Attempt<T> {
    Done(T),
    /// This reachable marking has a successor that the encoding cannot store.
    Overflow(Vec<u32>),
}

/// Reads a model and runs `attempt` on it, again with wider places after each overflow.
pub fn solve<B: BddBackend, T: Send>(
    path: &Path,
    options: &Options,
    context: &Context,
    attempt: impl Fn(&B, &Plan, Causality) -> Result<Attempt<T>> + Sync,
) -> Result<T> {
    let refuse = |error: ModelError| error.in_file(path);
    context.phase("reading the model");
    let mut model = models::load(path, options.reading()).map_err(refuse)?;
    let condition = initial_condition(&model, options).map_err(refuse)?;
    context.phase("bounding the places");
    bounds::explore(&mut model, None, options.bound).map_err(refuse)?;
    context.phase("ordering the variables");
    let order = options.order.unwrap_or(Order::FOR_MODELS[0]).arrange(&model, options.seed);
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
        bounds::explore(&mut model, Some(&marking), options.bound).map_err(refuse)?;
        if 2 * model.variables.iter().map(|place| u64::from(place.bits())).sum::<u64>()
            == u64::from(variables)
        {
            return Err(Error::Failed(
                "the backend found an overflow that the net does not have".into(),
            ));
        }
    }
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
