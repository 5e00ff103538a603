//! The external-memory tier: sweeps over the levels of BDDs.
//!
//! A *request* asks for one node of the result, for example as a pair of nodes of the operands. A
//! top-down sweep turns the distinct requests of a level into those of the next. It records only
//! the [`arcs`], which say what request each child became. A bottom-up sweep follows them back. A
//! request that skips a few levels is passed through them, and one that skips many waits in
//! [`buckets`]. A sweep costs O(sort(N)) I/Os for the N requests of all levels together.

mod and_exists;
mod apply;
mod arcs;
mod buckets;
mod cached_nesting;
mod cached_ors;
mod child_sets;
mod complement;
mod count;
mod growth;
mod import;
mod isomorphism;
mod ite;
mod level_counts;
mod level_queue;
mod nested_sweeping;
mod operand_tables;
pub(crate) mod order;
mod paper;
mod plan;
mod product;
mod reduce;
mod replace;
mod sample;
mod scratch;
mod sorter;
mod stages;
mod subsets;
mod tables;
mod targets;
mod tuples;

pub(crate) use and_exists::and_exists;
pub(crate) use apply::apply;
pub(crate) use complement::{Complemented, complemented};
pub(crate) use count::count;
pub(crate) use import::Importer;
pub(crate) use isomorphism::are_isomorphic;
pub(crate) use ite::{compose, ite, restrict};
pub(crate) use paper::image as paper_image;
pub(crate) use plan::Quantification;
pub(crate) use sample::sample;
