#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod builtin;
mod cnf;
mod error;
mod fix;
mod load;
mod model;
mod names;
mod net_builder;
mod order;
mod read;
mod reading;
mod semiflows;
mod simplify;
mod transition_name;

#[doc(inline)]
pub use circuit::{Circuit, Qbf};
pub use cnf::Cnf;
pub use error::{ModelError, Result};
pub use model::{Effect, Model, Variable};
pub use order::Order;
#[doc(inline)]
pub use property::Property;
pub use reading::Reading;
pub use transition_name::TransitionName;

// What is hidden from the documentation serves the other crates of this workspace. It is not part
// of the promised API.
#[doc(hidden)]
pub mod bounds;
#[doc(hidden)]
pub mod circuit;
#[doc(hidden)]
pub mod closure;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod property;

#[doc(hidden)]
pub use {
    builtin::{DEFAULT_MODEL, is_builtin},
    error::{COLOURED, quoted},
    fix::fix,
    load::{check_readable, read},
    model::{Dynamics, Rule, Transition},
    order::{Survey, positions},
    read::{initial_formula, plain::with_text},
    simplify::simplify,
};
