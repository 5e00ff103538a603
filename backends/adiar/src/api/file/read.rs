use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::RECORD_BYTES;
use crate::node::Built;
use crate::{Bdd, Builder, Engine, Error, Node, Result, Var};

/// A BDD in LibBDD's binary format (`.bdd`). [`Bdd::save`] writes one.
#[derive(Debug)]
pub struct BddFile {
    path: PathBuf,
    file: BufReader<File>,
    records: u64,
    variables: u32,
}

impl BddFile {
    /// Opens a file, and checks its length and its terminals.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path: PathBuf = path.as_ref().into();
        let failed = |source: io::Error| Error::File { path: path.clone(), source };
        let metadata = std::fs::metadata(&path).map_err(failed)?;
        if !metadata.is_file() {
            return Err(failed(io::Error::other("it is not a regular file")));
        }
        let file = BufReader::with_capacity(64 << 10, File::open(&path).map_err(failed)?);
        let (records, rest) =
            (metadata.len() / RECORD_BYTES as u64, metadata.len() % RECORD_BYTES as u64);
        let mut this = Self { path, file, records, variables: 0 };
        if rest != 0 {
            return Err(this.damaged(format!(
                "record {records} is partial ({rest} of {RECORD_BYTES} bytes): \
                 the file is cut short, or is no LibBDD binary file"
            )));
        }
        if records == 0 {
            return Err(this.damaged("the file is empty".into()));
        }
        for index in 0..records.min(2) {
            let node: Node = this.record()?;
            if index == 0 {
                this.variables = node.var;
            }
            if node != (Node { var: this.variables, low: index, high: index }) {
                return Err(this.damaged(format!(
                    "record {index} is not the terminal {}: this is no LibBDD binary file",
                    index == 1
                )));
            }
        }
        Ok(this)
    }

    /// The number of variables that the file declares.
    pub fn variables(&self) -> u32 {
        self.variables
    }

    /// Reads the BDD within the engine's budget, and refuses a damaged file.
    pub fn load(&mut self, engine: &Engine) -> Result<Bdd> {
        if self.records < 3 {
            return Ok(engine.constant(self.records == 2));
        }
        let mut builder: Builder = Builder::new(engine);
        let pushed: Result<()> = self.nodes()?.try_for_each(|node| builder.push(node?));
        match pushed.and_then(|()| builder.finish_counting()) {
            Ok(Built { bdd, unreached: 0 }) => Ok(bdd),
            Ok(Built { unreached, .. }) => Err(self.damaged(format!(
                "the last record, {}, is the root, but does not reach {unreached} of the others: \
                 the file looks cut short",
                self.records - 1
            ))),
            Err(Error::Invalid(cause)) => Err(self.damaged(cause)),
            Err(error) => Err(error),
        }
    }

    /// The inner nodes in the file's own order. Only [`BddFile::load`] checks how they connect.
    pub fn nodes(&mut self) -> Result<impl Iterator<Item = Result<Node>>> {
        let start = SeekFrom::Start(2 * RECORD_BYTES as u64);
        self.file.seek(start).map_err(|source| Error::File { path: self.path.clone(), source })?;
        Ok((2..self.records).map(|index| {
            let (node, variables) = (self.record()?, self.variables);
            if node.var >= variables {
                let var: Var = node.var;
                let cause =
                    format!("node {index} tests variable {var}, but there are only {variables}");
                return Err(self.damaged(cause));
            }
            Ok(node)
        }))
    }

    #[inline]
    fn record(&mut self) -> Result<Node> {
        let mut bytes: [u8; RECORD_BYTES] = [0; RECORD_BYTES];
        let read: io::Result<()> = self.file.read_exact(&mut bytes);
        read.map_err(|source| Error::File { path: self.path.clone(), source })?;
        let [v0, v1, l0, l1, l2, l3, h0, h1, h2, h3] = bytes;
        Ok(Node {
            var: u16::from_le_bytes([v0, v1]).into(),
            low: u32::from_le_bytes([l0, l1, l2, l3]).into(),
            high: u32::from_le_bytes([h0, h1, h2, h3]).into(),
        })
    }

    #[cold]
    fn damaged(&self, cause: String) -> Error {
        let advice: String = format!("{cause}; copy or write it again");
        let source: io::Error = io::Error::new(io::ErrorKind::InvalidData, advice);
        Error::File { path: self.path.clone(), source }
    }
}
