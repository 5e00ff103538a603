//! `bench`: runs model checking tasks on BDD packages, and compares them.
//!
//! The command line is what this package promises. [`main`] is all that it exports, and the crate
//! sets the global allocator of any program that links it.

mod backends;
mod cli;
mod lock;
mod logic;
mod pairs;
mod runner;
mod suite;
mod tasks;

use std::process::ExitCode;

#[cfg(not(target_os = "linux"))]
compile_error!("bench needs Linux to enforce its limits; the library strata-adiar does not");

#[global_allocator]
static HEAP: runner::Heap = runner::Heap;

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    if runner::worker::is_requested() { runner::worker::main() } else { cli::main() }
}
