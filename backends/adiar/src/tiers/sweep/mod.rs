//! The external-memory tier: sweeps over the levels of BDDs.
//!
//! A *request* asks for one node of the result, for example as a pair of nodes of the operands. A
//! top-down sweep turns the distinct requests of a level into those of the next. It records only
//! the [`arcs`], which say what request each child became. A bottom-up sweep follows them back. A
//! request that skips a few levels is passed through them, and one that skips many waits in
//! [`buckets`]. A sweep costs O(sort(N)) I/Os for the N requests of all levels together.

pub(crate) mod arcs;
pub(crate) mod buckets;
mod import;
mod level_counts;
pub(crate) mod level_queue;
mod operand_tables;
pub(crate) mod order;
pub(crate) mod plan;
pub(crate) mod product;
pub(crate) mod reduce;
pub(crate) mod replace;
pub(crate) mod replay;
pub(crate) mod scratch;
mod sorter;
pub(crate) mod targets;
pub(crate) mod transpose;
pub(crate) mod tuples;
pub(crate) mod values;

pub(crate) use import::Importer;
pub(crate) use plan::Quantification;
