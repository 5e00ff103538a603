//! The external-memory algorithms: sweeps over the levels of BDDs.
//!
//! A top-down sweep turns the distinct requests of a level into those of the next. It records only
//! the [`arcs`]: which request each child is. A bottom-up sweep follows them back. A request that
//! skips a level passes through it, so each level talks to its neighbour alone, and a sweep costs
//! O(sort(N)) I/Os for the N requests of all levels together.

mod and_exists;
mod apply;
mod arcs;
mod census;
mod count;
mod import;
mod layered;
mod nested_sweeping;
mod paper;
mod plan;
mod product;
mod reduce;
mod replace;
mod scratch;
mod shelf;
mod sides;
mod sorter;
mod subsets;

pub(crate) use and_exists::and_exists;
pub(crate) use apply::apply;
pub(crate) use count::count;
pub(crate) use import::{Importer, reduced_copy};
pub(crate) use layered::{Layered, Level, Operand};
pub use paper::Version;
pub(crate) use paper::image as paper_image;
pub(crate) use plan::Quantification;
pub(crate) use replace::relabel;
