//! The public types. They check their arguments, and leave the work to the layers below.

mod access;
mod bdd;
mod builder;
mod constructors;
mod debug;
mod engine;
mod identity;
mod listing;
mod lists;
mod operators;
mod order;
mod queries;
mod reachable;
mod relation;
mod reorder;
mod samples;
mod solutions;
mod structure;
mod substitution;
mod weights;

pub use bdd::Bdd;
pub use builder::Builder;
pub use engine::{Engine, MIN_BUDGET};
pub use reachable::Reachability;
pub use relation::Relation;
pub use reorder::Reordering;
pub use samples::Samples;
pub use solutions::Cubes;
pub use substitution::Substitution;
