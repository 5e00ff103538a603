//! Opens an input by its path, which may also name a built-in one.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::read::{file, stream};
use crate::{Model, Reading, Result, builtin};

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
        load(path, reading).map_err(|error| error.in_file(path))
    }

    /// Reads a model from a stream, such as a string's bytes. The content shows the format.
    pub fn from_reader(mut bytes: impl Read, reading: Reading<'_>) -> Result<Self> {
        stream(&mut bytes, "", reading)
    }
}

/// Reads a file, or makes a built-in model.
pub fn load(path: &Path, reading: Reading<'_>) -> Result<Model> {
    match builtin::name(path) {
        Some(name) => builtin::load(name, reading),
        None => file(path, reading),
    }
}

/// Reads a circuit or a formula with `reader`.
pub fn read<T>(path: &Path, reader: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
    let content = match builtin::name(path) {
        Some(name) => builtin::example(name).and_then(|mut bytes| reader(&mut bytes)),
        None => File::open(path).map_err(Into::into).and_then(|mut file| reader(&mut file)),
    };
    content.map_err(|error| error.in_file(path))
}
