//! Chooses a variable order by trial, for models, circuits and formulas alike.
//!
//! A *trial* starts the real work under one order, and stops it after a number of steps. Trials
//! always run on our engine, and a step is a miss of its operation cache. Since nothing is timed,
//! every backend and every machine gets the same order.
//!
//! `tournament.rs` ranks the orders in rounds of ever longer trials. The other files say, each for
//! one kind of input, which orders take part, how long the rounds are, and what a trial runs.
//! For a model the last few orders then meet in `race.rs`, and the task goes on from the winner's states.

mod logic;
mod models;
mod race;
mod tournament;

pub use logic::LogicTask;
pub use models::{Chooser, ModelTask, Purpose};
pub use race::{HeadStart, race, unless_out_of_memory};
pub use tournament::Candidate;
