//! `bench`: runs model checking tasks on BDD packages, and compares them.

mod backends;
mod cli;
mod models;
mod report;
mod results;
mod runner;
mod suite;
mod tasks;

fn main() {}
