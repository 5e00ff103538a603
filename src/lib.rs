//! `bench`: runs model checking tasks on BDD packages, and compares them.

mod backends;
mod cli;
mod locking;
mod logic;
mod pairs;
mod report;
mod results;
mod runner;
mod suite;
mod tasks;
mod units;
mod whole;

use std::process::ExitCode;

#[cfg(not(target_os = "linux"))]
compile_error!("bench needs Linux to enforce its limits; the library strata-adiar does not");

#[global_allocator]
static HEAP: runner::Heap = runner::Heap;

fn main() -> ExitCode {
    if runner::worker::is_requested() { runner::worker::main() } else { cli::main() }
}
