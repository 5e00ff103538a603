//! Next and Prev: one relational product of a set of states and a relation over all state bits.

use std::path::Path;

use strata_api::file::{self, Role};
use strata_api::{BddBackend, Error, Result};

use super::sampling::{Finding, Sampling};
use super::watching::watch;
use super::{Answer, Context, Task, builtin_pair};

/// Runs `task` on two LibBDD files, and checks so many `samples` of its result against the net.
pub fn on_files<B: BddBackend>(
    task: Task,
    files @ [relation, states]: [&Path; 2],
    out: Option<&Path>,
    samples: Option<u32>,
    context: &Context,
) -> Result<Answer> {
    let variables = shared_variables(relation, states)?;
    let sampling = samples.map(|count| Sampling::new(task, files, variables, count)).transpose()?;
    context.start(variables, |backend: &B| {
        context.phase("loading the states");
        let states = backend.load(states, Role::States)?;
        context.phase("loading the relation");
        let relation = backend.load(relation, Role::Relation)?;
        product(backend, task, relation, states, out, sampling.as_ref(), context)
    })
}

/// Runs `task` on the built-in instance of about 2^`size` nodes.
pub fn on_built_in<B: BddBackend>(
    task: Task,
    size: u32,
    out: Option<&Path>,
    context: &Context,
) -> Result<Answer> {
    if !builtin_pair::SIZES.contains(&size.into()) {
        let (least, most) = builtin_pair::SIZES.into_inner();
        let text = format!("the built-in instance has no size {size}; give {least} to {most}");
        return Err(Error::BadInput(text));
    }
    context.start(builtin_pair::variables(size), |backend: &B| {
        context.phase("generating the input");
        let relation = builtin_pair::relation(backend, size)?;
        let states = backend.import(builtin_pair::states(size).map(Ok))?;
        product(backend, task, relation, states, out, None, context)
    })
}

fn shared_variables(relation: &Path, states: &Path) -> Result<u32> {
    let (variables, of_states) = (file::variables(relation)?, file::variables(states)?);
    let (relation, states) = (relation.display(), states.display());
    if variables != of_states {
        return Err(Error::BadInput(format!(
            "{relation} has {variables} variables but {states} has {of_states}; \
             give a relation and a state set of the same model"
        )));
    }
    if variables % 2 == 1 {
        return Err(Error::BadInput(format!(
            "{relation} has {variables} variables, an odd number; \
             each state bit i needs variable 2i, and 2i+1 for its next value"
        )));
    }
    Ok(variables)
}

fn product<B: BddBackend>(
    backend: &B,
    task: Task,
    relation: B::Bdd,
    states: B::Bdd,
    out: Option<&Path>,
    sampling: Option<&Sampling>,
    context: &Context,
) -> Result<Answer> {
    let bits: Vec<u32> = (0..backend.config().variables / 2).collect();
    let prepared = backend.relation(&relation, &bits)?;
    drop(relation);
    context.phase("computing the product");
    let compute = || match task {
        Task::Prev => backend.prev(&states, &prepared),
        _ => backend.next(&states, &prepared),
    };
    let result = watch(backend, context, || context.timed(backend, compute))?;
    let constant = backend.as_constant(&states);
    drop((states, prepared));
    context.phase("counting");
    let mut answer = Answer::new(backend.count(&result)?, 1);
    if let Some(sampling) = sampling {
        context.phase("checking sampled states");
        match context.aside(|| sampling.check(backend, constant, &result)) {
            Ok(Finding::Agrees(samples)) => answer.samples = Some(samples),
            Ok(Finding::Differs(text)) => answer.refutation = Some(text),
            // A check that cannot be done, as on a full disk, says nothing about the result.
            Err(error) => context.warn(format!("no states were sampled: {error}")),
        }
    }
    // Last, so that a run that fails leaves no file.
    if let Some(out) = out {
        context.phase("writing the result");
        backend.save(&result, out)?;
    }
    Ok(answer)
}
