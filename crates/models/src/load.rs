//! Opens an input by its path, which may also name a built-in one.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::read::{file, logic, stream};
use crate::{Circuit, Cnf, Model, Qbf, Reading, Result, builtin};

impl Model {
    /// Reads a Petri net or a logical network from a file, which may be gzipped. A path such as
    /// `builtin:philosophers-12` gives a built-in model.
    ///
    /// # Errors
    /// The file cannot be opened, is damaged, or uses a feature that is not supported.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, Reading::default())
    }

    /// Does the same as [`Self::load`], with choices on what the file means.
    pub fn load_with(path: impl AsRef<Path>, reading: Reading<'_>) -> Result<Self> {
        let path = path.as_ref();
        let model = match builtin::name(path) {
            Some(name) => builtin::load(name, reading),
            None => file(path, reading),
        };
        model.map_err(|error| error.in_file(path))
    }

    /// Reads a model from a stream, such as a string's bytes. The content shows the format.
    pub fn from_reader(mut bytes: impl Read, reading: Reading<'_>) -> Result<Self> {
        stream(&mut bytes, "", reading)
    }
}

impl Circuit {
    /// Reads a BLIF or AIGER file, which may be gzipped.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read(path.as_ref(), logic::circuit)
    }
}

impl Qbf {
    /// Reads a QCIR or QDIMACS file, which may be gzipped.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read(path.as_ref(), logic::qbf)
    }
}

impl Cnf {
    /// Reads a DIMACS file, which may be gzipped. A file that asks for a weighted count is refused.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read(path.as_ref(), |bytes| logic::cnf(bytes, false))
    }

    /// Reads only the clauses of a DIMACS file, and ignores its projection, weights and factor.
    pub fn load_plain(path: impl AsRef<Path>) -> Result<Self> {
        read(path.as_ref(), |bytes| logic::cnf(bytes, true))
    }
}

/// Fails unless `path` is a built-in circuit or formula, or a file that can be opened.
pub fn check_readable(path: &Path) -> Result<()> {
    read(path, |_| Ok(()))
}

/// Reads a circuit, a formula or a trace with `reader`.
pub fn read<T>(path: &Path, reader: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    let content = match builtin::name(path) {
        Some(name) => builtin::example(name).and_then(|mut bytes| reader(&mut bytes)),
        None => File::open(path).map_err(Into::into).and_then(|mut file| reader(&mut file)),
    };
    content.map_err(|error| error.in_file(path))
}
