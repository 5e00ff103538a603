//! Random access, done in batches so that it works at any size.
//!
//! A sweep needs three things that are not a scan: to look rows up, to number distinct keys, and
//! to put rows in their places. Each works directly while its table fits the quota, which is the
//! share of the budget that one table may take.
//!
//! Otherwise it splits its input 16 ways, solves the parts one by one, and merges the answers back
//! into their first order. That takes O(sort(N)) I/Os, with no comparison and no priority queue.

mod context;
mod index_word;
mod intern;
mod key_table;
mod keys;
mod lookup;
pub(crate) mod pair_table;
mod pairs;
mod pipeline;
mod probe;
mod scatter;
mod vector;

pub(crate) use context::{Context, Counters};
pub(crate) use index_word::IndexWord;
pub(crate) use intern::Interner;
pub(crate) use key_table::KeyTable;
pub(crate) use keys::{Keys, SETS};
pub(crate) use lookup::{Lookup, Span};
pub(crate) use pairs::PairNumbering;
pub(crate) use pipeline::{LevelTask, Pipeline, pipeline};
pub(crate) use scatter::Scatter;
pub(crate) use vector::{LANES, OVERREACH, Vectors, positions};

/// The number of parts that an input is split into.
pub(crate) const FAN_OUT: usize = 16;
