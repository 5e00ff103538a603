//! The command line.

mod limits;
mod terminal;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// Runs symbolic model checking tasks on BDD packages under memory limits, and compares them
#[derive(Parser)]
#[command(name = "bench", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the backends, and how to get the missing ones
    Backends,
}

/// Each command returns success or failure, which is exit code 1. An error is exit code 2.
fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Backends => Ok(ExitCode::SUCCESS),
    }
}

pub fn main() -> ExitCode {
    execute(Arguments::parse().command).unwrap_or_else(|error| {
        terminal::note(&format!("error: {error:#}"));
        ExitCode::from(2)
    })
}
