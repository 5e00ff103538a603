//! From a model to BDDs: its encoding, its initial states and its relations.

mod agenda;
mod causality;
mod encoding;
mod merge;
mod net;
mod network;
mod overflow;
mod plan;
mod relations;
mod sketch;
mod sliced;
mod system;

pub use agenda::Agenda;
pub use causality::{Causality, Direction};
pub use plan::Plan;
pub use sketch::{FALSE, Sketch, TRUE};
pub use system::System;
