//! The command line.

mod attractors;
mod backend_name;
mod backends;
mod checkpoint;
mod columns;
mod compare;
mod dump;
mod examples;
mod limits;
mod mcc;
mod paper;
mod report;
mod rounds;
mod run;
mod summary;
mod task;
mod terminal;
mod verdicts;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::runner::CannotStart;

/// Runs model checking and other benchmarks on BDD packages under memory limits, and compares them
#[derive(Parser)]
#[command(name = "bench", version, after_help = examples::BENCH)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Task(task::TaskCommand),
    /// Run a suite of experiments into a folder, or resume it
    Run(run::RunCommand),
    /// Make the tables, the plots and report.html from a folder's runs
    Report(report::ReportCommand),
    /// Run the paper's experiments, and report
    Paper(paper::PaperCommand),
    /// List what got faster or slower, or changed its answer
    Compare(compare::CompareCommand),
    #[command(hide = true)]
    SlurmElement(run::ElementCommand),
    Dump(dump::DumpCommand),
    Mcc(mcc::MccCommand),
    /// List the backends, and how to get the missing ones
    Backends {
        /// Print a line of JSON for each backend
        #[arg(long)]
        json: bool,
    },
    /// Print a completion script for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        shell: Shell,
    },
}

/// Each command returns success or failure, which is exit code 1. An error is exit code 2, unless
/// the machine is at fault.
fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Task(command) => command.execute(),
        Command::Run(command) => command.execute(),
        Command::Report(command) => command.execute(),
        Command::Paper(command) => command.execute(),
        Command::Compare(command) => command.execute(),
        Command::SlurmElement(command) => command.execute(),
        Command::Dump(command) => command.execute(),
        Command::Mcc(command) => command.execute(),
        Command::Backends { json } => backends::execute(json),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: Shell) -> Result<ExitCode> {
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "bench", &mut script);
    terminal::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitCode::SUCCESS)
}

pub fn main() -> ExitCode {
    execute(Arguments::parse().command).unwrap_or_else(|error| {
        terminal::note(&format!("error: {error:#}"));
        if error.is::<CannotStart>() { ExitCode::FAILURE } else { ExitCode::from(2) }
    })
}
