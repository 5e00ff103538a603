//! Saves the verdicts that a run has found, in a file of their own beside the search.
//!
//! The file has the format of `file.rs`, with the verdicts in its header and no nodes. It also keeps
//! the verdicts of questions that the current run does not ask.

use std::collections::BTreeMap;

use strata_api::Result;

use super::file::{self, Header};
use super::{Checkpoint, Layout};
use crate::encode::EncodedModel;
use crate::environment::Environment;

/// The name of the file in the checkpoint's folder.
const FILE: &str = "verdicts.checkpoint";

/// The answers to questions as text, each under a key that stands for its question.
pub struct SavedVerdicts {
    checkpoint: Checkpoint,
    verdicts: BTreeMap<String, String>,
    has_changed: bool,
}

impl Checkpoint {
    /// Opens the verdicts in the checkpoint's folder. Those of another model or other flags are refused.
    pub(crate) fn verdicts(&self) -> Result<SavedVerdicts> {
        let path = self.path.with_file_name(FILE);
        let mut checkpoint = Self::open_file(path, self.identity.clone(), self.pace.clone())?;
        let record = checkpoint.earlier.take().and_then(|earlier| earlier.header.analysis);
        let verdicts = record.map(serde_json::from_value).transpose().map_err(|error| {
            file::damaged(&checkpoint.path, &format!("its header is wrong: {error}"))
        })?;
        Ok(SavedVerdicts { checkpoint, verdicts: verdicts.unwrap_or_default(), has_changed: false })
    }

    /// Whether an earlier run has saved verdicts. It may have done so before it had chosen an order.
    pub(super) fn has_verdicts(&self) -> bool {
        self.path.with_file_name(FILE).exists()
    }
}

impl SavedVerdicts {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.verdicts.get(key).map(String::as_str)
    }

    pub fn insert(&mut self, key: &str, value: String) {
        self.verdicts.insert(key.into(), value);
        self.has_changed = true;
    }

    /// Saves new verdicts when that is due. `is_urgent` says that the next chance may be far off, and
    /// then it does not wait for the pause after the last save.
    pub fn save(&mut self, encoded: &EncodedModel, is_urgent: bool, environment: &dyn Environment) {
        let Self { checkpoint, verdicts, has_changed } = self;
        if *has_changed && (checkpoint.is_due() || is_urgent && checkpoint.is_worthwhile()) {
            let (identity, layout) = (checkpoint.identity.clone(), Layout::of(encoded));
            let analysis = Some(verdicts.clone().into_iter().collect());
            let header = Header { identity, layout, set: None, analysis };
            checkpoint.attempt(environment, |path| file::write(path, &header, |_| Ok(())));
            environment.phase("checking the properties");
            *has_changed = checkpoint.is_failing;
        }
    }
}
