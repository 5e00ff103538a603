//! Writes a model's joint relation and its growing state sets, as the paper made its inputs.

mod folder;
mod sets;
mod widening;

use std::fs;
use std::path::Path;

pub use folder::{DumpFolder, nodes_in};
use strata_api::file::Role;
use strata_api::{BddBackend, Error, Result};

use self::folder::foreign;
use self::sets::Sets;
use super::options::{Options, Order, Strategy};
use super::search::Search;
use super::subject::{self, Attempt};
use super::symbolic::Plan;
use super::{About, Answer, Context, Definition, Reads, Request};
use crate::whole::write_whole;

pub struct Dump;

impl Definition for Dump {
    const ABOUT: About = About {
        summary: "Write a model's relation and state sets, as inputs for next and prev",
        examples: &[
            "builtin:queens-8 --out queens",
            "model.pnml --out pair --max-nodes 1000000 --mem 8G",
        ],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &[],
        starts_with: None,
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let folder = request.out.ok_or_else(|| Error::BadInput("dump needs --out".into()))?;
        fill::<B>(request.input.path()?, folder, request.max_nodes, request.options, context)
    }
}

/// Fills `folder` until a set has `max_nodes` or all states are reached, and keeps the files that
/// an earlier dump of the same model left there. The answer counts the last set.
fn fill<B: BddBackend>(
    path: &Path,
    folder: &Path,
    max_nodes: Option<u64>,
    options: &Options,
    context: &Context,
) -> Result<Answer> {
    if options.auto || options.order == Some(Order::Sliced) {
        let cause =
            "a dump takes neither --auto nor --order sliced; give another --order, and --bound";
        return Err(Error::BadInput(cause.into()));
    }
    // A backend's own search does not pass through sets of every size.
    let strategy = match options.strategy() {
        Strategy::Native => Strategy::Saturation,
        strategy => strategy,
    };
    let (folder, options) =
        (DumpFolder(folder), &Options { strategy: Some(strategy), ..options.clone() });
    let counts = match folder.variables()? {
        Some(variables) if strategy == Strategy::Bfs && !folder.sizes().is_empty() => {
            context.start(variables, |backend: &B| widening::stored_counts(backend, folder))?
        }
        _ => Vec::new(),
    };
    subject::solve(path, options, false, context, |backend: &B, plan, causality| {
        let variables = plan.variables();
        if variables > u16::MAX.into() {
            return Err(Error::BadInput(format!(
                "{}: needs {variables} BDD variables, and a .bdd file holds {}",
                path.display(),
                u16::MAX
            )));
        }
        let found = folder.files();
        if let Some(stored) = folder.variables()?.filter(|&stored| stored != variables) {
            let mut marking = None;
            if stored > variables {
                context.phase("finding the widths of the stored sets");
                let system = plan.system(backend, causality)?;
                let search = Search::new(&system, plan.initial(backend)?, strategy);
                let counts = counts.clone();
                marking = widening::find_overflow(backend, plan, search, folder, counts, context)?;
            }
            let cause = format!("has {stored} variables where this model has {variables}");
            return marking.map(Attempt::Overflow).ok_or_else(|| foreign(&found[0], &cause));
        }

        let attempt = write_relation(backend, plan, folder, context).and_then(|()| {
            context.phase("finding the reachable states");
            let system = &plan.system(backend, causality)?;
            Sets { plan, system, strategy, folder, max_nodes, context }.write()
        });
        match attempt {
            Ok(Attempt::Overflow(_)) => {
                context.milestone("a place needs more bits, so the dump starts over");
                folder.clear()?;
            }
            // A folder that is refused is left as it was found.
            Err(Error::BadInput(_)) if !found.is_empty() => {
                let added = folder.files().into_iter().filter(|file| !found.contains(file));
                added.for_each(|file| drop(fs::remove_file(file)));
            }
            _ => {}
        }
        attempt
    })
}

/// Writes the relation, or checks that the stored one is the same. A net is stored beside it.
fn write_relation<B: BddBackend>(
    backend: &B,
    plan: &Plan,
    folder: DumpFolder,
    context: &Context,
) -> Result<()> {
    let (relation, file) = (plan.framed_relation(backend)?, folder.relation());
    let nodes = backend.nodes(&relation)?;
    if file.exists() {
        context.phase("checking the stored relation");
        if nodes_in(&file).is_ok_and(|stored| stored != nodes)
            || !backend.equal(&relation, &backend.load(&file, Role::Relation)?)?
        {
            return Err(foreign(&file, "holds the relation of another model or order"));
        }
    } else {
        context.phase("writing the relation");
        folder.create()?;
        backend.save(&relation, &file)?;
        context.milestone(format!("wrote {}, of {nodes} nodes", file.display()));
    }
    if let Some(net) = plan.bit_net().filter(|_| !folder.net().exists()) {
        let text = serde_json::to_vec(&net).map_err(|error| Error::Failed(error.to_string()))?;
        write_whole(&folder.net(), text).map_err(|error| Error::Failed(format!("{error:#}")))?;
    }
    Ok(())
}
