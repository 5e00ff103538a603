//! What tasks do before their own work: they read a model, or settle the order of their variables.

use strata_api::{BddBackend, Error, Result, Var};
use strata_checker::internal::{LogicTask, PreparedModel, Purpose};
use strata_checker::{Settings, StateSpace};
use strata_models::{Model, positions};

use super::options::Options;
use super::{Answer, Context, Notice, Request};

/// Finds the reachable states of the request's model, and lets `analyse` make the answer from them.
pub fn explore<B: BddBackend>(
    request: &Request,
    purpose: Purpose,
    context: &Context,
    analyse: impl FnMut(StateSpace<B>) -> Result<Answer> + Send,
) -> Result<Answer> {
    let mut options = request.options.clone();
    let strategy = options.settings().strategy();
    if strategy.on::<B>() != strategy {
        options.strategy = Some(strategy.on::<B>());
        context.notify(Notice::Chose(options.clone()));
    }
    let mut prepared = read_model(request, options.settings(), purpose, context)?;
    if options.auto && options.order.is_none() {
        context.notify(Notice::Chose(Options { order: Some(prepared.order()), ..options }));
    }
    StateSpace::explore(&mut prepared, context, analyse)
}

/// Reads the request's model, sizes its places, and orders its variables.
pub fn read_model(
    request: &Request,
    settings: Settings,
    purpose: Purpose,
    context: &Context,
) -> Result<PreparedModel> {
    let path = request.input.path()?;
    context.phase("reading the model");
    let model = Model::load_with(path, request.options.reading())
        .map_err(|error| Error::BadInput(error.to_string()))?;
    PreparedModel::new(model, Some(path), settings, purpose, context)
}

/// The BDD variable of each input of a circuit or a formula, in the order that the options name or
/// that `--auto` chooses.
pub fn order_inputs(task: &LogicTask, options: &Options, context: &Context) -> Result<Vec<Var>> {
    context.phase("ordering the variables");
    if options.order.is_some() || !options.auto {
        return Ok(positions(&(task.arrange)(options.order.unwrap_or(task.orders[0]))));
    }
    let (order, vars) = task.choose(context)?;
    context.notify(Notice::Chose(Options { order: Some(order), ..options.clone() }));
    Ok(vars)
}
