//! Turns a model into BDDs: a set of initial states, and relations for its transitions.
//!
//! A state is a vector of *state bits*. State bit `i` is BDD variable `2i` in the current state and
//! `2i + 1` in the next one. Each place or variable of the model is a binary number in a few of them.

mod batch;
mod causality;
mod conditions;
mod encoding;
mod merge;
mod model;
mod moves;
mod net;
mod network;
mod node_list;
mod overflow;
mod relations;
mod sliced;
mod steps;
mod sums;
mod system;

pub use batch::batches;
pub use causality::Causality;
pub use model::EncodedModel;
pub use node_list::{FALSE, NodeList, TRUE};
pub use steps::Clusters;
pub use strata_api::Direction;
pub use sums::Weights;
pub use system::TransitionSystem;
