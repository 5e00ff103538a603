//! The inputs of Next and Prev. A *pair* is a transition relation and a set of states.
//!
//! This module generates the built-in pair, makes pairs from a model, and checks the result of a
//! product against the net that its pair was made from.

pub mod bit_net;
pub mod builtin_pair;
pub mod dump;
pub mod sampling;
