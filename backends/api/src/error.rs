use std::io::ErrorKind;

/// Why an operation gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The package's tables are full.
    #[error("out of memory")]
    OutOfMemory,
    /// The disk that takes the spilled data is full.
    #[error("out of disk space: {0}")]
    OutOfDisk(String),
    /// A file or a setting cannot be used. The text names the cause and the remedy.
    #[error("{0}")]
    BadInput(String),
    /// The package cannot be loaded. The text says how to get it.
    #[error("{0}")]
    NotInstalled(String),
    /// The work was cancelled through a [`Monitor`](crate::Monitor).
    #[error("the operation was cancelled")]
    Cancelled,
    /// Any other fault of the package or the system.
    #[error("{0}")]
    Failed(String),
}

/// The result of a backend's operation.
pub type Result<T> = std::result::Result<T, Error>;

impl From<strata_adiar::Error> for Error {
    fn from(error: strata_adiar::Error) -> Self {
        use ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        use strata_adiar::Error::{Cancelled, File, Invalid, OutOfMemory, Spill};
        match &error {
            OutOfMemory { .. } => Error::OutOfMemory,
            Cancelled => Error::Cancelled,
            Spill { source, .. } | File { source, .. }
                if matches!(source.kind(), StorageFull | QuotaExceeded | FileTooLarge) =>
            {
                Error::OutOfDisk(error.to_string())
            }
            File { .. } | Invalid(_) => Error::BadInput(error.to_string()),
            _ => Error::Failed(error.to_string()),
        }
    }
}
