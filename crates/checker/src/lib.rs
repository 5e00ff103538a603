#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analyses;
mod checker;
mod encode;
mod environment;
mod search;
mod settings;

pub use analyses::{
    Attractor, Attractors, Components, Question, State, StateSpace, States, Value, Verdict, Witness,
};
pub use checker::Checker;
pub use environment::Resources;
pub use settings::{Partition, Settings, Strategy, Update};
pub use strata_api::{BddBackend, Count, Error, Result};
pub use strata_models::{Model, Order, Property};

/// What the `bench` program needs in order to time and watch a search, and to drive it one step at
/// a time. Any release may change these.
#[doc(hidden)]
pub mod internal {
    pub use crate::analyses::{check, purpose_for_attractors};
    pub use crate::encode::{Direction, EncodedModel, FALSE, NodeList, TRUE, TransitionSystem};
    pub use crate::environment::{Environment, SearchProgress, run_backend};
    pub use crate::search::{
        Attempt, Checkpoint, Closure, Flags, LogicTask, PreparedModel, Purpose, Search,
    };
}
