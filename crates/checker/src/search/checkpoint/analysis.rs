//! Saves the progress of an analysis, in a file of its own beside the checkpoint of the search.

use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;
use strata_api::{BddBackend, Error, Node, Result};

use super::file::{self, Header};
use super::{Checkpoint, Layout};
use crate::encode::EncodedModel;
use crate::environment::Environment;

/// Where an analysis saves a small record and some sets of states.
pub struct AnalysisCheckpoint {
    own: Checkpoint,
    /// The checkpoint of the search, from which a later run takes its order.
    search: PathBuf,
    #[cfg(test)]
    pub is_always_due: bool,
}

impl Checkpoint {
    /// Opens the file `name` in the same folder. It is refused for the same reasons as this one.
    pub(in crate::search) fn of_analysis(&self, name: &str) -> Result<AnalysisCheckpoint> {
        let path = self.path.with_file_name(name);
        let own = Self::open_file(path, self.identity.clone(), self.pace.clone())?;
        Ok(AnalysisCheckpoint {
            own,
            search: self.path.clone(),
            #[cfg(test)]
            is_always_due: false,
        })
    }
}

impl AnalysisCheckpoint {
    /// What an earlier run has saved, if its variables had the order and the widths of `encoded`.
    pub(crate) fn load<B: BddBackend, T: DeserializeOwned, const SETS: usize>(
        &mut self,
        encoded: &EncodedModel,
        backend: &B,
    ) -> Result<Option<(T, [B::Bdd; SETS])>> {
        let earlier = self.own.earlier.take();
        let Some(mut earlier) = earlier.filter(|it| it.header.layout == Layout::of(encoded)) else {
            return Ok(None);
        };
        let damaged = |cause: &str| file::damaged(&self.own.path, cause);
        let record = serde_json::from_value(earlier.header.analysis.take().unwrap_or_default())
            .map_err(|error| damaged(&format!("its header is wrong: {error}")))?;
        let sets = earlier.sets(backend)?.try_into();
        Ok(Some((record, sets.map_err(|_| damaged("it has the wrong number of sets"))?)))
    }

    /// Whether it is time to save. A finished analysis is saved unless the whole run was short.
    pub(crate) fn is_due(&self, is_finished: bool) -> bool {
        #[cfg(test)]
        if self.is_always_due {
            return true;
        }
        if is_finished { self.own.is_worthwhile() } else { self.own.is_due() }
    }

    pub(crate) fn save<B: BddBackend>(
        &mut self,
        encoded: &EncodedModel,
        backend: &B,
        record: &impl Serialize,
        sets: &[&B::Bdd],
        environment: &dyn Environment,
    ) {
        let (identity, layout) = (self.own.identity.clone(), Layout::of(encoded));
        let list = |sink: &mut dyn FnMut(Node) -> Result<()>| {
            sets.iter().try_for_each(|set| {
                backend.export(set, &mut *sink)?;
                sink(file::end_of_set(backend.as_constant(set)))
            })
        };
        let write = |path: &_| {
            let mut header = Header { identity, layout, set: None, analysis: None };
            // A search that took under two seconds has not saved its order.
            if !self.search.exists() {
                file::write(&self.search, &header, |_| Ok(()))?;
            }
            let record = serde_json::to_value(record);
            header.analysis = Some(record.map_err(|error| Error::Failed(error.to_string()))?);
            file::write(path, &header, list)
        };
        self.own.attempt(environment, |path| match &backend.config().aside {
            Some(aside) => aside.run(|| write(path)),
            None => write(path),
        });
    }
}
