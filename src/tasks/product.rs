//! The tasks `next` and `prev`. Each takes one relational product of a set of states and a relation:
//! Next gives the successors of the set, and Prev its predecessors.

use std::path::Path;

use strata_api::file::{self, Role};
use strata_api::{BddBackend, Error, Result};
use strata_checker::internal::Direction;

use super::{About, Answer, Context, Definition, Input, Reads, Request};
use crate::pairs::builtin_pair;
use crate::pairs::sampling::{Finding, Sampling};

pub struct Next;
pub struct Prev;

impl Definition for Next {
    const ABOUT: About = About {
        summary: "Compute the successors of a set of states",
        examples: &[
            "--backend adiar --mem 32M",
            "--relation relation.bdd --states states_10.bdd --out next.bdd",
            "--size 16 --backend all --runs 3 --csv runs.csv",
        ],
        reads: Reads::Pair,
        orders: &[],
        answers: &["states", "nodes"],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        run::<B>(Direction::Forward, request, context)
    }
}

impl Definition for Prev {
    const ABOUT: About = About {
        summary: "Compute the predecessors of a set of states",
        examples: &[
            "--backend adiar,libbdd",
            "--relation relation.bdd --states states_10.bdd --timeout 10m --json",
        ],
        ..Next::ABOUT
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        run::<B>(Direction::Backward, request, context)
    }
}

fn run<B: BddBackend>(
    direction: Direction,
    request: &Request,
    context: &Context,
) -> Result<Answer> {
    match request.input {
        Input::Pair { relation, states } => {
            on_files::<B>(direction, [relation, states], request.out, request.samples, context)
        }
        &Input::BuiltInPair { size } => on_built_in::<B>(direction, size, request.out, context),
        other => Err(other.unfit()),
    }
}

/// Runs on two LibBDD files. With `samples`, it checks that many states of the result against the net.
fn on_files<B: BddBackend>(
    direction: Direction,
    files @ [relation, states]: [&Path; 2],
    out: Option<&Path>,
    samples: Option<u32>,
    context: &Context,
) -> Result<Answer> {
    let variables = shared_variables(relation, states)?;
    let sampling =
        samples.map(|count| Sampling::new(direction, files, variables, count)).transpose()?;
    context.start(variables, |backend: &B| {
        context.phase("loading the states");
        let states = backend.load(states, Role::States)?;
        context.phase("loading the relation");
        let relation = backend.load(relation, Role::Relation)?;
        product(backend, direction, relation, states, out, sampling.as_ref(), context)
    })
}

/// Runs on the built-in instance of about 2^`size` nodes.
fn on_built_in<B: BddBackend>(
    direction: Direction,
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
        product(backend, direction, relation, states, out, None, context)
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
    direction: Direction,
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
    let compute = || match direction {
        Direction::Backward => backend.prev(&states, &prepared),
        Direction::Forward => backend.next(&states, &prepared),
    };
    let result = context.watch(backend.monitor(), "", || context.timed(backend, compute))?;
    let constant = backend.as_constant(&states);
    drop((states, prepared));
    context.phase("counting");
    let mut answer = Answer::of_states(backend.count(&result)?, 1);
    if let Some(sampling) = sampling {
        context.phase("checking sampled states");
        match context.aside(|| sampling.check(backend, constant, &result)) {
            Ok(Finding::Agrees(samples)) => answer = answer.with("samples", samples),
            Ok(Finding::Differs(text)) => answer.refutation = Some(text),
            // A check that cannot be done, as on a full disk, says nothing about the result.
            Err(error) => context.warn(format!("no states were sampled: {error}")),
        }
    }
    // The result is written last, so that a run that fails leaves no file.
    if let Some(out) = out {
        context.phase("writing the result");
        backend.save(&result, out)?;
    }
    Ok(answer)
}
