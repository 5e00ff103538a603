//! The Python exception for each error of the engine.

use std::io;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use strata_adiar::Error;

#[cold]
pub fn from_engine(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::OutOfMemory { .. } | Error::MemoryRefused { .. } => PyMemoryError::new_err(message),
        Error::File { source, .. } if source.kind() == io::ErrorKind::InvalidData => {
            PyValueError::new_err(message)
        }
        Error::Spill { source, .. } | Error::File { source, .. } => from_system(&source, message),
        Error::Invalid(_) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// An `OSError` with the system's number, from which Python chooses the subclass.
pub fn from_system(error: &io::Error, message: String) -> PyErr {
    match error.raw_os_error() {
        Some(number) => PyOSError::new_err((number, message)),
        None => io::Error::new(error.kind(), message).into(),
    }
}

#[cold]
pub fn different_managers() -> PyErr {
    PyValueError::new_err("the functions belong to different managers; move one with `BDD.copy`")
}

#[cold]
pub fn from_checker(error: strata_checker::Error) -> PyErr {
    use strata_checker::Error::{BadInput, OutOfDisk, OutOfMemory};
    let message = error.to_string();
    match error {
        OutOfMemory => PyMemoryError::new_err("the search does not fit its budget; raise `memory`"),
        OutOfDisk(_) => from_system(&rustix::io::Errno::NOSPC.into(), message),
        BadInput(_) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
