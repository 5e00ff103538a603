//! LibBDD's binary format.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use crate::{BddBackend, Error, Node, Result};

/// What a file is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A set of states: next-state variables are refused.
    States,
    /// A relation: any variable may occur.
    Relation,
}

fn bad(path: &Path, error: std::io::Error) -> Error {
    Error::BadInput(format!("{}: {error}", path.display()))
}

/// The number of variables that a file declares.
pub fn variables(path: &Path) -> Result<u32> {
    let mut bytes = [0; 2];
    File::open(path).and_then(|mut file| file.read_exact(&mut bytes)).map_err(|e| bad(path, e))?;
    Ok(u16::from_le_bytes(bytes).into())
}

pub(crate) fn load<B: BddBackend>(backend: &B, path: &Path, _role: Role) -> Result<B::Bdd> {
    let file = File::open(path).map_err(|e| bad(path, e))?;
    let records = file.metadata().map_err(|e| bad(path, e))?.len() / 10;
    if records < 3 {
        return backend.constant(records == 2);
    }
    let mut reader = BufReader::new(file);
    reader.seek_relative(20).map_err(|e| bad(path, e))?;
    backend.import((2..records).map(|_| {
        let mut r = [0; 10];
        reader.read_exact(&mut r).map_err(|e| bad(path, e))?;
        let index = |at: usize| u32::from_le_bytes([r[at], r[at + 1], r[at + 2], r[at + 3]]).into();
        Ok(Node { var: u16::from_le_bytes([r[0], r[1]]).into(), low: index(2), high: index(6) })
    }))
}

pub(crate) fn save<B: BddBackend>(backend: &B, f: &B::Bdd, path: &Path) -> Result<()> {
    let mut bytes: Vec<u8> = Vec::new();
    let mut put = |node: Node| {
        bytes.extend((node.var as u16).to_le_bytes());
        bytes.extend((node.low as u32).to_le_bytes());
        bytes.extend((node.high as u32).to_le_bytes());
        Ok(())
    };
    let var = backend.config().variables;
    put(Node { var, low: 0, high: 0 })?;
    if backend.as_constant(f) != Some(false) {
        put(Node { var, low: 1, high: 1 })?;
    }
    backend.export(f, put)?;
    std::fs::write(path, bytes).map_err(|e| bad(path, e))
}
