use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use super::records::Records;
use crate::formats::source::{self, Source, damaged};
use crate::node::Built;
use crate::{Bdd, Builder, Engine, Error, Node, Result};

/// A BDD in LibBDD's format (`.bdd`): binary or text, and possibly gzipped. [`Bdd::save`] writes
/// the binary form.
#[derive(Debug)]
pub struct BddFile {
    path: PathBuf,
    file: File,
    variables: u32,
    /// The file of the constant false is the only one without the terminal true.
    has_true: bool,
}

impl BddFile {
    /// Opens a file, and checks its terminals.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path: PathBuf = path.as_ref().into();
        let file = source::open(&path).map_err(|error| failure(&path, error))?;
        let (variables, has_true) = start(&file)
            .map(|(records, variables)| (variables, records.count == 2))
            .map_err(|error| failure(&path, error))?;
        Ok(Self { path, file, variables, has_true })
    }

    /// The number of variables that the file declares.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// Reads the BDD within the engine's budget, and refuses a damaged file.
    pub fn load(&mut self, engine: &Engine) -> Result<Bdd> {
        let mut builder = Builder::new(engine);
        let mut last: u64 = 1;
        let pushed = self.nodes()?.try_for_each(|node| {
            last += 1;
            builder.push(node?)
        });
        let refuse = |cause: String| Err(failure(&self.path, damaged(cause)));
        match pushed.and_then(|()| builder.finish_counting()) {
            Ok(_) if last == 1 => Ok(engine.constant(self.has_true)),
            Ok(Built { bdd, unreached: 0 }) => Ok(bdd),
            Ok(Built { unreached, .. }) => refuse(format!(
                "the last record, {last}, is the root, but does not reach {unreached} of the \
                 others: the file looks cut short"
            )),
            Err(Error::Invalid(cause)) => refuse(cause),
            Err(error) => Err(error),
        }
    }

    /// The inner nodes in the file's own order. Only [`BddFile::load`] checks how they connect.
    pub fn nodes(&mut self) -> Result<impl Iterator<Item = Result<Node>>> {
        let Self { path, file, variables, .. } = &*self;
        let mut records = Some(start(file).map_err(|error| failure(path, error))?.0);
        Ok(std::iter::from_fn(move || {
            let error = match records.as_mut()?.next() {
                Ok(Some(Node { var, .. })) if var >= *variables => {
                    let index = records.as_ref()?.count - 1;
                    damaged(format!(
                        "node {index} tests variable {var}, but there are only {variables}"
                    ))
                }
                Ok(node) => return node.map(Ok),
                Err(error) => error,
            };
            records = None;
            Some(Err(failure(path, error)))
        }))
    }
}

/// The records after the terminals, and the number of variables that the terminals declare.
fn start(mut file: &File) -> io::Result<(Records<'_>, u32)> {
    file.rewind()?;
    let mut records = Records::new(Source::new(file)?)?;
    let first = records.next()?.ok_or_else(|| damaged("the file is empty".into()))?;
    for (index, node) in (0..).zip([first].into_iter().chain(records.next()?)) {
        if node != (Node { var: first.var, low: index, high: index }) {
            let value = index == 1;
            return Err(damaged(format!(
                "record {index} is not the terminal {value}: this is no LibBDD file"
            )));
        }
    }
    Ok((records, first.var))
}

#[cold]
fn failure(path: &Path, error: io::Error) -> Error {
    source::in_file(path)(match error.kind() {
        io::ErrorKind::InvalidData => damaged(format!("{error}; copy or write it again")),
        _ => error,
    })
}
