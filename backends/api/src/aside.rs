//! Work that the harness does for itself, and that must not decide how a package fares.

use crate::error::{Error, Result};

/// How a harness keeps its own checking, counting and writing out of a package's limits.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Aside {
    /// The bytes that such work may use, on top of the package's own.
    pub memory: u64,
    pause: fn(),
    resume: fn(),
}

impl Aside {
    /// `pause` is called before each such work and `resume` after it. The calls may nest.
    pub fn new(memory: u64, pause: fn(), resume: fn()) -> Self {
        Self { memory, pause, resume }
    }

    /// Runs `work` outside the limits. If it runs out of memory, the package is not to blame.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        (self.pause)();
        let result = work();
        (self.resume)();
        result.map_err(|error| match error {
            Error::OutOfMemory => Error::Failed(format!(
                "the harness's own work needs more than the {} bytes that it has",
                self.memory
            )),
            error => error,
        })
    }
}
