//! Makes pairs from a model as the paper did. A *dump* is a folder with the model's joint relation, and
//! with the ever larger sets of states that a search passes through.

mod folder;
mod lock;
mod sets;
mod widening;

use std::fs;
use std::path::Path;

use self::folder::foreign;
use self::sets::Sets;
use strata_api::file::Role;
use strata_api::{BddBackend, Count, Error, Result};
use strata_checker::Strategy;
use strata_checker::internal::{
    Attempt, EncodedModel, Environment, PreparedModel, Search, run_backend,
};
use strata_results::whole::write_whole;

use super::bit_net::BitNet;
pub use folder::{DumpFolder, nodes_in};
pub use lock::DumpLock;

/// Writes one dump.
pub struct Dumper<'a> {
    /// The file that error messages name.
    pub model_file: &'a Path,
    pub folder: DumpFolder<'a>,
    pub strategy: Strategy,
    /// The dump ends at the first set of this many nodes or more.
    pub max_nodes: Option<u64>,
    pub environment: &'a dyn Environment,
}

impl Dumper<'_> {
    /// Fills the folder until a set has `max_nodes` or all states are reached. It keeps the files that
    /// an earlier dump of the same model left there. Returns the size of the last set, and the number
    /// of relational products.
    pub fn fill<B: BddBackend>(&self, prepared: &mut PreparedModel) -> Result<(Count, u64)> {
        let Self { model_file, folder, strategy, max_nodes, environment } = *self;
        let counts = match folder.variables()? {
            Some(variables) if strategy == Strategy::Bfs && !folder.sizes().is_empty() => {
                run_backend(environment, variables, |backend: &B| {
                    widening::stored_counts(backend, folder)
                })?
            }
            _ => Vec::new(),
        };
        prepared.widen_until_done(environment, |backend: &B, encoded, causality| {
            let variables = encoded.variables();
            if variables > u16::MAX.into() {
                return Err(Error::BadInput(format!(
                    "{}: needs {variables} BDD variables, and a .bdd file holds {}",
                    model_file.display(),
                    u16::MAX
                )));
            }
            let found = folder.files();
            if let Some(stored) = folder.variables()?.filter(|&stored| stored != variables) {
                let mut marking = None;
                if stored > variables {
                    environment.phase("finding the widths of the stored sets");
                    let system = encoded.system(backend, causality)?;
                    let search = Search::new(&system, encoded.initial(backend)?, strategy);
                    let counts = counts.clone();
                    marking = widening::find_overflow(
                        backend,
                        encoded,
                        search,
                        folder,
                        counts,
                        environment,
                    )?;
                }
                let cause = format!("has {stored} variables where this model has {variables}");
                return marking.map(Attempt::Overflow).ok_or_else(|| foreign(&found[0], &cause));
            }

            let attempt = write_relation(backend, encoded, folder, environment).and_then(|()| {
                environment.phase("finding the reachable states");
                let system = &encoded.system(backend, causality)?;
                Sets { encoded, system, strategy, folder, max_nodes, environment }.write()
            });
            match attempt {
                Ok(Attempt::Overflow(_)) => {
                    environment.milestone("a place needs more bits, so the dump starts over");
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
}

/// Writes the relation, or checks that the stored one is the same. For a Petri net it also writes
/// the file that `--samples` checks a product against.
fn write_relation<B: BddBackend>(
    backend: &B,
    encoded: &EncodedModel,
    folder: DumpFolder,
    environment: &dyn Environment,
) -> Result<()> {
    let (relation, file) = (encoded.framed_relation(backend)?, folder.relation());
    let nodes = backend.nodes(&relation)?;
    if file.exists() {
        environment.phase("checking the stored relation");
        if nodes_in(&file).is_ok_and(|stored| stored != nodes)
            || !backend.equal(&relation, &backend.load(&file, Role::Relation)?)?
        {
            return Err(foreign(&file, "holds the relation of another model or order"));
        }
    } else {
        environment.phase("writing the relation");
        backend.save(&relation, &file)?;
        environment.milestone(&format!("wrote {}, of {nodes} nodes", file.display()));
    }
    if let Some(net) = BitNet::of(encoded).filter(|_| !folder.net().exists()) {
        let text = serde_json::to_vec(&net).map_err(|error| Error::Failed(error.to_string()))?;
        write_whole(&folder.net(), text).map_err(|error| Error::Failed(format!("{error:#}")))?;
    }
    Ok(())
}
