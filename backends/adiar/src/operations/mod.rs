//! One file for each operation, which says how each tier does it.
//!
//! An operation that makes a BDD implements [`Operation`](crate::tiers::Operation), and is run by
//! [`Dispatcher::compute`](crate::tiers::Dispatcher::compute). The others are plain functions.

mod and_exists;
mod apply;
mod count;
mod image;
mod reorder;
pub(crate) mod replace;

pub(crate) use and_exists::AndExists;
pub(crate) use apply::Apply;
pub(crate) use count::count;
pub(crate) use image::RelationalProduct;
pub(crate) use reorder::reorder;
