//! One file for each operation, which says how each tier does it.
//!
//! An operation that makes a BDD implements [`Operation`](crate::tiers::Operation), and is run by
//! [`Dispatcher::compute`](crate::tiers::Dispatcher::compute). The others are plain functions.

mod apply;
mod complement;
mod compose;
mod count;
mod equals;
mod ite;
mod quantification;
mod reachable;
mod reorder;
pub(crate) mod replace;
mod restrict;
mod sample;

pub(crate) use apply::Apply;
pub(crate) use complement::complemented;
pub(crate) use compose::Compose;
pub(crate) use count::count;
pub(crate) use equals::equals;
pub(crate) use ite::Ite;
pub(crate) use quantification::{AndExists, RelationalProduct};
pub(crate) use reachable::{Search, Transition};
pub(crate) use reorder::reorder;
pub(crate) use restrict::Restrict;
pub(crate) use sample::sample;
