//! The questions that can be asked of a model once its reachable states are known.
//!
//! Each analysis is a file that adds a method to [`StateSpace`].

mod components;
mod deadlocks;
mod region;
mod state_space;
mod states;

pub use components::Components;
pub use state_space::StateSpace;
pub use states::{State, States};
