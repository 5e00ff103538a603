use std::io;
use std::path::PathBuf;

/// Why an operation gave no result. The engine and all earlier BDDs stay usable, except after
/// [`Error::Internal`].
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
    /// The work was cancelled through a [`Monitor`](crate::Monitor).
    #[error("the operation was cancelled")]
    Cancelled,
    /// The system gave no more memory, although the budget was not reached.
    #[error(
        "the system refused {bytes} bytes of memory ({source}) below the budget of {budget}; \
         lower the budget, or raise the limit on the process"
    )]
    MemoryRefused {
        /// The size of the request that failed.
        bytes: usize,
        /// The engine's budget in bytes.
        budget: usize,
        /// The system's error.
        source: io::Error,
    },
    /// The system did not start a thread.
    #[error("cannot start {threads} threads ({source}); ask for fewer")]
    Threads {
        /// How many the operation wanted.
        threads: usize,
        /// The system's error.
        source: io::Error,
    },
    /// The engine has a bug: an invariant does not hold, or an earlier operation has panicked.
    #[error("a bug in the BDD engine: {0}")]
    Internal(String),
}

/// The result of an operation of the engine.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an algorithm stopped early. All but `Failed` are for the engine itself to handle, so it
/// is a bug if one of them reaches the user.
#[derive(Debug)]
pub(crate) enum Stop {
    Failed(Box<Error>),
    /// An index does not fit the narrow word.
    TooWide,
    /// The work has outgrown what this strategy is good for.
    Outgrown,
    /// The operation has made so many nodes that the engine will reorder, and then run it again.
    Reorder,
    /// Another thread of the sweep has stopped. That thread reports the cause.
    Interrupted,
}

pub(crate) type Outcome<T> = std::result::Result<T, Stop>;

impl Stop {
    /// An invariant of the engine does not hold. `what` says what was found instead.
    #[cold]
    pub(crate) fn bug(what: &str) -> Self {
        Error::Internal(what.into()).into()
    }

    /// Whether memory ran out, be it the budget or the system's.
    pub(crate) fn is_lack_of_memory(&self) -> bool {
        let Stop::Failed(error) = self else { return false };
        matches!(**error, Error::OutOfMemory { .. } | Error::MemoryRefused { .. })
    }
}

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
            other => Error::Internal(format!("no algorithm finished the operation ({other:?})")),
        }
    }
}

/// Gives `None` if the caller should go on to its next strategy, which needs less memory.
pub(crate) fn unless_outgrown<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Stop::Outgrown) => Ok(None),
        Err(stop) if stop.is_lack_of_memory() => Ok(None),
        other => other.map(Some),
    }
}
