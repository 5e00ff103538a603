//! What tasks do before their own work: they read a model, or settle the order of their variables.

use serde_json::Value;
use strata_api::{BddBackend, Error, Result, Var};
use strata_checker::internal::{Checkpoint, Flags, LogicTask, PreparedModel, Purpose};
use strata_checker::{Settings, StateSpace};
use strata_models::{Model, positions};

use super::definition::MODEL_OPTIONS;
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

/// Reads the request's model, sizes its places, and orders its variables. If the request has a
/// checkpoint, the widths and the order may come from there.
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
