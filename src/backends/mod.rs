//! The list of backends.
