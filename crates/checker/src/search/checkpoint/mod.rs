//! Saves a search in a folder, so that a later run can go on from it.
//!
//! A checkpoint holds how the model is encoded, and the states that were found. That is enough for
//! every strategy and every backend: any set between the initial and the reachable states leads to
//! the same fixed point. A complete set is saved too, so any analysis can start from it.
//!
//! `identity.rs` says which runs may use a checkpoint, `layout.rs` records the encoding, `file.rs`
//! is the format, and `pace.rs` decides when to save. `verdicts.rs` saves the answers to questions.

mod analysis;
mod file;
mod identity;
mod layout;
mod pace;
#[cfg(test)]
mod tests;
mod verdicts;

use std::path::{Path, PathBuf};
use std::time::Instant;

use strata_api::{BddBackend, Error, Node, Result};
use strata_models::Model;

pub use self::analysis::AnalysisCheckpoint;
use self::file::{Header, Reader, SavedSet};
pub use self::identity::Flags;
use self::identity::Identity;
pub use self::layout::Layout;
use self::pace::Pace;
pub use self::verdicts::SavedVerdicts;
use crate::environment::Environment;

/// The name of the checkpoint in its folder.
const FILE: &str = "search.checkpoint";

/// The checkpoint of one run. The caller must keep other processes out of its folder.
pub struct Checkpoint {
    path: PathBuf,
    identity: Identity,
    /// What an earlier run has saved, until this run has loaded it.
    earlier: Option<Reader>,
    pace: Pace,
    /// Whether the last attempt to save failed. The user is warned only when that starts.
    is_failing: bool,
}

/// The states that a search has found.
pub struct Found<Bdd> {
    pub states: Bdd,
    /// Whether they are all the reachable states.
    pub is_complete: bool,
    /// The relation that chaining would apply next. It only saves work: any value gives the same set.
    pub cursor: usize,
}

impl Checkpoint {
    /// Opens the checkpoint in `folder` for `model`, as it was read from its file. The folder need
    /// not have one yet. One that is damaged, or that belongs to another model or to other `flags`,
    /// is refused.
    pub fn open(folder: &Path, model: &Model, flags: Flags) -> Result<Self> {
        let identity = Identity::new(model, flags);
        let checkpoint = Self::open_file(folder.join(FILE), identity, Pace::new(Instant::now()))?;
        if checkpoint.layout().is_some_and(|layout| !layout.fits(model)) {
            return Err(file::damaged(&checkpoint.path, "its variables are not the model's"));
        }
        Ok(checkpoint)
    }

    fn open_file(path: PathBuf, identity: Identity, pace: Pace) -> Result<Self> {
        let earlier = Reader::open(&path)?;
        if let Some(Reader { header, .. }) = &earlier
            && let Some(difference) = header.identity.difference(&identity)
        {
            return Err(Error::BadInput(format!(
                "{}: this checkpoint {difference}; repeat the command that made it, \
                 or give --checkpoint another folder",
                path.display()
            )));
        }
        Ok(Self { path, identity, earlier, pace, is_failing: false })
    }

    /// Whether an earlier run has left something to go on from.
    pub fn resumes(&self) -> bool {
        self.earlier.is_some() || self.has_verdicts()
    }

    /// The encoding that the earlier run used.
    pub(super) fn layout(&self) -> Option<&Layout> {
        self.earlier.as_ref().map(|earlier| &earlier.header.layout)
    }

    /// Builds the states that the earlier run found. Only the first call gives any, since a search
    /// that starts again has wider places.
    pub(super) fn load<B: BddBackend>(&mut self, backend: &B) -> Result<Option<Found<B::Bdd>>> {
        let Some(earlier) = self.earlier.take() else { return Ok(None) };
        let Some(SavedSet { constant, is_complete, cursor }) = earlier.header.set else {
            return Ok(None);
        };
        let states = match constant {
            Some(value) => backend.constant(value)?,
            None => backend.import(earlier.nodes(backend.config().variables))?,
        };
        Ok(Some(Found { states, is_complete, cursor }))
    }

    /// Whether it is time to save a search that is still going.
    pub(super) fn is_due(&self) -> bool {
        self.pace.is_due(Instant::now())
    }

    /// Whether the run has lasted long enough for its result to be worth saving.
    pub(super) fn is_worthwhile(&self) -> bool {
        self.pace.has_begun(Instant::now())
    }

    /// Saves the encoding alone, which keeps the choice of the order.
    pub(super) fn save_layout(&mut self, layout: Layout, environment: &dyn Environment) {
        let header = Header { identity: self.identity.clone(), layout, set: None, analysis: None };
        self.attempt(environment, |path| file::write(path, &header, |_| Ok(())));
    }

    /// Saves the encoding and the states. The nodes go to the file one by one, as the backend lists
    /// them.
    pub(super) fn save<B: BddBackend>(
        &mut self,
        layout: Layout,
        backend: &B,
        Found { states, is_complete, cursor }: Found<&B::Bdd>,
        environment: &dyn Environment,
    ) {
        let set = Some(SavedSet { constant: backend.as_constant(states), is_complete, cursor });
        let header = Header { identity: self.identity.clone(), layout, set, analysis: None };
        let list = |sink: &mut dyn FnMut(Node) -> Result<()>| backend.export(states, sink);
        self.attempt(environment, |path| match &backend.config().aside {
            // Listing a peer's nodes is the harness's work, and takes none of the peer's memory.
            Some(aside) => aside.run(|| file::write(path, &header, list)),
            None => file::write(path, &header, list),
        });
    }

    /// A full disk must not end a search of hours. So a failure is only a warning, and the last
    /// checkpoint stays.
    fn attempt(&mut self, environment: &dyn Environment, write: impl FnOnce(&Path) -> Result<()>) {
        environment.phase("saving the checkpoint");
        let start = Instant::now();
        let outcome = write(&self.path);
        self.pace.saved(start, Instant::now());
        let was_failing = std::mem::replace(&mut self.is_failing, outcome.is_err());
        if let (Err(cause), false) = (outcome, was_failing) {
            environment.warn(&format!(
                "{}: cannot save the checkpoint ({cause}); the run goes on, and tries again later",
                self.path.display()
            ));
        }
    }
}
