use std::io;
use std::path::PathBuf;

/// Why an operation gave no result. The engine and all earlier handles stay usable.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What cannot be spilled, such as the index of the spilled blocks, has filled the budget.
    #[error("the budget of {budget} bytes cannot hold the engine's bookkeeping; raise it")]
    OutOfMemory {
        /// The engine's budget in bytes.
        budget: usize,
    },
    /// Temporary data could not be written or read, or came back changed.
    #[error("cannot use temporary files in {}: {source}", folder.display())]
    Spill {
        /// Where the engine spills.
        folder: PathBuf,
        /// The system's error. A failed checksum is [`io::ErrorKind::InvalidData`].
        source: io::Error,
    },
    /// A BDD file could not be read or written. Damage is [`io::ErrorKind::InvalidData`].
    #[error("{}: {source}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// The system's error, or the damaged record and what is wrong with it.
        source: io::Error,
    },
    /// An argument or an option cannot be used. The text names the cause.
    #[error("{0}")]
    Invalid(String),
}

/// The result of an operation of the engine.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an algorithm stopped early. All but `Failed` ask the caller to try another way.
#[derive(Debug)]
pub(crate) enum Stop {
    Failed(Box<Error>),
    /// An index does not fit the narrow word.
    TooWide,
    /// The work has outgrown what this strategy is good for.
    Outgrown,
    /// Another thread of the sweep has stopped, and knows why.
    Interrupted,
}

pub(crate) type Outcome<T> = std::result::Result<T, Stop>;

impl From<Error> for Stop {
    #[cold]
    fn from(error: Error) -> Self {
        Stop::Failed(Box::new(error))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Failed(error) => *error,
            other => Error::Invalid(format!("no algorithm can finish this operation ({other:?})")),
        }
    }
}

/// Gives `None` if the caller should go on to its next strategy, which needs less memory.
pub(crate) fn unless_outgrown<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Stop::Outgrown) => Ok(None),
        Err(Stop::Failed(error)) if matches!(*error, Error::OutOfMemory { .. }) => Ok(None),
        other => other.map(Some),
    }
}
