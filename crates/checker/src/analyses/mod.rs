//! The questions that can be asked of a model once its reachable states are known.
//!
//! Each analysis adds a method to [`StateSpace`], but for `properties/`, which may answer before the
//! reachable states are known.

mod attractors;
mod components;
mod context;
mod cycles;
mod deadlocks;
mod explicit;
mod properties;
mod reached;
mod region;
mod state_space;
mod states;
mod timer;
mod witness;

pub use attractors::{Attractor, Attractors, purpose_for_attractors};
pub use components::Components;
pub use properties::{Question, Value, Verdict, check};
pub use state_space::StateSpace;
pub use states::{State, States};
pub use witness::Witness;
