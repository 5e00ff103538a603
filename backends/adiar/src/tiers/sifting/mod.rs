//! Changing the order of BDDs that fit in RAM.
//!
//! The live nodes of the shared table are copied into a [`Forest`], in which two neighbouring levels
//! can be swapped in place. The table does not change until the new order is complete, so an error
//! or a cancellation on the way loses nothing.
//!
//! Sifting usually swaps a variable through all positions and back. Here one pass [down](downward)
//! and one pass [up](upward) compute the size at every position without changing a node. Only the
//! move to the best position is then made by swaps.

mod downward;
mod forest;
mod pair_table;
mod search;
mod swap;
mod upward;

pub(crate) use forest::{Forest, ForestNode};
