//! The forms in which a BDD is held.
//!
//! A [`Handle`] is a BDD with a negation and a shift. Its [`Body`] is a constant, a [`Root`] in
//! the shared table, or [`Stored`] on its own: as one [`Flat`] block if it is small, and otherwise
//! [`Layered`], as a list of levels that may each be on disk.

mod cofactors;
mod flat;
mod handle;
mod identity;
mod layered;
mod order;
mod packed;
mod registry;
mod root;
mod stored;

pub(crate) use cofactors::{cofactors, relation_cofactors, split, top_var};
pub(crate) use flat::Flat;
pub(crate) use handle::{Body, Handle};
pub(crate) use layered::{Layered, Level, Operand};
pub(crate) use order::{NUMBER_ORDER, Order};
pub(crate) use packed::Packed;
pub(crate) use registry::Registry;
pub(crate) use root::Root;
pub(crate) use stored::{Form, Stored, Width, narrow_or_wide};
