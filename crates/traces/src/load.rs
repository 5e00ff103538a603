//! The steps from a file to a trace that can be replayed.

use std::io::Read;
use std::path::Path;

use strata_api::{Config, Error, Result};
use strata_models::ModelError;

use crate::trace::Trace;
use crate::{operand_order, read, slots};

impl Trace {
    /// Reads a file, which may be gzipped.
    ///
    /// Traces write the operands of `exists` in either order. To learn which one this file uses, its
    /// first calls run on our engine, with the memory and the folder of `scratch`.
    ///
    /// # Errors
    /// [`Error::BadInput`] names the file, the line and the cause.
    pub fn load(path: impl AsRef<Path>, scratch: &Config) -> Result<Self> {
        let path = path.as_ref();
        let trace = strata_models::read(path, read::trace).map_err(bad_input)?;
        Self { file: Some(path.into()), ..trace }.prepare(scratch)
    }

    /// Does the same as [`Self::load`] with a stream, such as a string's bytes.
    pub fn from_reader(mut bytes: impl Read, scratch: &Config) -> Result<Self> {
        read::trace(&mut bytes).map_err(bad_input)?.prepare(scratch)
    }

    fn prepare(mut self, scratch: &Config) -> Result<Self> {
        slots::assign(&mut self);
        if operand_order::has_cube_first(&self, scratch)? {
            self.calls.iter_mut().for_each(|call| *call = call.with_cube_first());
        }
        Ok(self)
    }
}

fn bad_input(error: ModelError) -> Error {
    Error::BadInput(error.to_string())
}
