//! What tasks do before their own work: they read a model, or settle the order of their variables.

use serde_json::Value;
use strata_api::{BddBackend, Result, Var};
use strata_checker::internal::{Checkpoint, Flags, LogicTask, PreparedModel, Purpose};
use strata_checker::{Settings, StateSpace};
use strata_models::{Model, positions};

use super::definition::MODEL_OPTIONS;
use super::options::Options;
use super::{Answer, Context, Notice, Request, bad_input};

/// Finds the reachable states of the request's model, and lets `analyse` make the answer from them.
pub fn explore<B: BddBackend>(
    request: &Request,
    purpose: Purpose,
    context: &Context,
    analyse: impl FnMut(StateSpace<B>) -> Result<Answer> + Send,
) -> Result<Answer> {
    let mut prepared = prepare::<B>(request, load_model(request, context)?, purpose, context)?;
    StateSpace::explore(&mut prepared, context, analyse)
}

/// Reads the request's model.
pub fn load_model(request: &Request, context: &Context) -> Result<Model> {
    context.phase("reading the model");
    Model::load_with(request.input.path()?, request.options.reading()).map_err(bad_input)
}

/// Prepares the request's model for a search on the backend `B`, and reports what was chosen.
pub fn prepare<B: BddBackend>(
    request: &Request,
    model: Model,
    purpose: Purpose,
    context: &Context,
) -> Result<PreparedModel> {
    let mut options = request.options.clone();
    let strategy = options.settings().strategy();
    if strategy.on::<B>() != strategy {
        options.strategy = Some(strategy.on::<B>());
        context.notify(Notice::Chose(options.clone()));
    }
    let prepared = lay_out(request, model, options.settings(), purpose, context)?;
    if options.auto && options.order.is_none() {
        context.notify(Notice::Chose(Options { order: Some(prepared.order()), ..options }));
    }
    Ok(prepared)
}

/// Sizes the places of the request's model, and orders its variables. If the request has a
/// checkpoint, the widths and the order may come from there.
pub fn lay_out(
    request: &Request,
    model: Model,
    settings: Settings,
    purpose: Purpose,
    context: &Context,
) -> Result<PreparedModel> {
    let path = request.input.path()?;
    let open = |folder| {
        context.phase("reading the checkpoint");
        Checkpoint::open(folder, &model, flags(request.options))
    };
    let checkpoint = request.checkpoint.map(open).transpose()?;
    if checkpoint.as_ref().is_some_and(Checkpoint::resumes) {
        context.notify(Notice::Resumed);
    }
    PreparedModel::with_checkpoint(model, Some(path), settings, purpose, checkpoint, context)
}

/// The flags that say how a model is read, encoded and searched, where they are not the defaults.
fn flags(options: &Options) -> Flags {
    let defaults = Options::default().recorded();
    let given = (options.recorded().into_iter())
        .filter(|(key, value)| MODEL_OPTIONS.contains(&key.as_str()) && defaults[key] != *value);
    let as_typed = |(key, value): (String, Value)| {
        let flag = format!("--{}", key.replace('_', "-"));
        let words = match value {
            Value::Bool(_) => flag,
            Value::String(text) => format!("{flag} {text}"),
            number => format!("{flag} {number}"),
        };
        (key, words)
    };
    given.map(as_typed).collect()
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
