//! Substitution for variables: of other variables, which is a renaming, or of any functions.

mod compose;
mod depth_first;
mod rename;
mod variables;

pub(crate) use compose::Compose;
pub(crate) use rename::{rename, rename_by_sweeps, shift};
pub(crate) use variables::Variables;
