//! Mutation tests of the readers: a changed file gives a sound result or a short error, and never
//! a panic.

mod logic;
mod models;
pub mod mutate;
