//! Writes a model's joint relation and its growing state sets, as the paper made its inputs.

use std::fs;
use std::path::{Path, PathBuf};

use strata_api::{BddBackend, Error, Result};

use super::options::ModelOptions;
use super::reach::Search;
use super::subject::{self, Attempt};
use super::{Answer, Context};

/// The files of a dump in `folder`: the relation, and then the state sets from small to large.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let states = (0..u64::BITS).map(|size| states_file(folder, size));
    [relation_file(folder)].into_iter().chain(states).filter(|path| path.exists()).collect()
}

fn relation_file(folder: &Path) -> PathBuf {
    folder.join("relation.bdd")
}

fn states_file(folder: &Path, size: u32) -> PathBuf {
    folder.join(format!("states_{size}.bdd"))
}

/// Fills `folder`, which holds no dump, until a set has `max_nodes` or all states are reached.
/// The answer counts the last set.
pub fn run<B: BddBackend>(
    path: &Path,
    folder: &Path,
    max_nodes: Option<u64>,
    options: &ModelOptions,
    context: &Context,
) -> Result<Answer> {
    let cannot_write =
        |error: std::io::Error| Error::BadInput(format!("{}: {error}", folder.display()));
    subject::solve(path, options, context, |backend: &B, plan, causality| {
        if plan.variables() > u16::MAX.into() {
            let (path, variables) = (path.display(), plan.variables());
            return Err(Error::BadInput(format!(
                "{path}: needs {variables} BDD variables, and a .bdd file holds {}",
                u16::MAX
            )));
        }
        let relation = plan.framed_relation(backend)?;
        context.phase("writing the relation");
        fs::create_dir_all(folder).map_err(cannot_write)?;
        backend.save(&relation, &relation_file(folder))?;
        drop(relation);

        context.phase("finding the reachable states");
        let system = plan.system(backend, causality)?;
        let mut search = Search::new(&system, plan.initial(backend)?, options.strategy);
        let mut is_last = false;
        loop {
            let nodes = backend.nodes(&search.reached)?;
            let file = states_file(folder, nodes.max(1).ilog2());
            let is_new = !file.exists();
            is_last |= max_nodes.is_some_and(|most| nodes >= most);
            if (is_new || is_last)
                && let Some(marking) = plan.overflow(backend, &search.reached)?
            {
                files(folder).iter().try_for_each(fs::remove_file).map_err(cannot_write)?;
                return Ok(Attempt::Overflow(marking));
            }
            if is_new {
                backend.save(&search.reached, &file)?;
            }
            if is_last {
                return Ok(Attempt::Done(Answer::new(
                    backend.count(&search.reached)?,
                    system.take_steps(),
                )));
            }
            context.progress(|| search.describe())?;
            is_last = !context.timed(backend, || search.grow())?;
        }
    })
}
