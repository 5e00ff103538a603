//! The files of a dump.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use strata_api::{Error, Result, file};

use crate::pairs::bit_net;

/// The bytes of a node in a LibBDD file. The file stores the two terminals as nodes too.
const RECORD_BYTES: u64 = 10;

/// A folder with `relation.bdd`, and `states_K.bdd` for each size K that the search has met.
#[derive(Clone, Copy)]
pub struct DumpFolder<'a>(pub &'a Path);

/// The size K of a set of `nodes` nodes, which names its file `states_K.bdd`.
pub fn size_of(nodes: u64) -> u32 {
    nodes.max(1).ilog2()
}

/// The inner nodes in a LibBDD file, from its length.
pub fn nodes_in(file: &Path) -> io::Result<u64> {
    Ok((file.metadata()?.len() / RECORD_BYTES).saturating_sub(2))
}

/// The error for a file in the folder that this dump would not have written.
pub(super) fn foreign(file: &Path, cause: &str) -> Error {
    Error::BadInput(format!(
        "{} exists already, and {cause}; to go on, give the model, --order and other model flags \
         that made it, or else give --out another folder",
        file.display()
    ))
}

impl DumpFolder<'_> {
    pub fn relation(self) -> PathBuf {
        self.0.join("relation.bdd")
    }

    pub fn states(self, size: u32) -> PathBuf {
        self.0.join(format!("states_{size}.bdd"))
    }

    pub(super) fn net(self) -> PathBuf {
        bit_net::file_beside(&self.relation())
    }

    /// The sizes that have a file, ascending.
    pub fn sizes(self) -> Vec<u32> {
        (0..u64::BITS).filter(|&size| self.states(size).exists()).collect()
    }

    /// The files that exist: the relation, and then the state sets from small to large.
    pub fn files(self) -> Vec<PathBuf> {
        let relation = Some(self.relation()).filter(|path| path.exists());
        relation.into_iter().chain(self.sizes().into_iter().map(|size| self.states(size))).collect()
    }

    /// The number of variables that the files declare, unless there is no file. It refuses files
    /// that disagree on it, and a set whose length does not fit its name.
    pub(super) fn variables(self) -> Result<Option<u32>> {
        let files = self.files();
        let Some(first) = files.first() else { return Ok(None) };
        let variables = file::variables(first)?;
        for size in self.sizes() {
            let path = self.states(size);
            if file::variables(&path)? != variables {
                return Err(foreign(
                    &path,
                    &format!("has other variables than {}", first.display()),
                ));
            }
            let nodes = self.nodes(size)?;
            if size_of(nodes) != size {
                return Err(Error::BadInput(format!(
                    "{}: it has {nodes} nodes, which does not fit its name; \
                     delete it, and the dump writes it again",
                    path.display()
                )));
            }
        }
        Ok(Some(variables))
    }

    pub(super) fn nodes(self, size: u32) -> Result<u64> {
        nodes_in(&self.states(size)).map_err(|error| self.unusable(error))
    }

    /// Removes the dump's files. The largest set goes first, so a kill midway leaves a valid, shorter dump.
    pub(super) fn clear(self) -> Result<()> {
        let net = Some(self.net()).filter(|path| path.exists());
        let mut files = net.into_iter().chain(self.files().into_iter().rev());
        files.try_for_each(fs::remove_file).map_err(|error| self.unusable(error))
    }

    fn unusable(self, error: io::Error) -> Error {
        Error::BadInput(format!("{}: {error}", self.0.display()))
    }
}
