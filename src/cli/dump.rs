//! `bench dump`: turns a model into inputs for `next` and `prev`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueHint};
use strata_results::Status;

use super::backend_name::BackendName;
use super::limits::LimitFlags;
use super::terminal::{self, Spinner};
use super::{examples, task};
use crate::backends;
use crate::pairs::dump::{DumpFolder, DumpLock, nodes_in};
use crate::runner::{self, Job};
use crate::tasks::options::Options;
use crate::tasks::{Input, Task};

// The paper's sets are the layers of a search with the joint relation.
#[derive(Args)]
#[command(about = Task::Dump.about().summary, after_help = examples::of(Task::Dump))]
#[command(mut_arg("strategy", |strategy| {
    strategy.default_value("bfs").help("The order in which transitions are applied")
}))]
#[command(mut_arg("auto", |auto| auto.hide(true)))]
#[command(mut_arg("partition", |partition| partition.default_value("joint")))]
pub struct DumpCommand {
    /// A Petri net (PNML, .tapn) or a logical network (.bnet, .aeon, SBML-qual, BooleanNet)
    #[arg(value_hint = ValueHint::FilePath)]
    model: PathBuf,
    /// The folder for relation.bdd, and for states_K.bdd, the first set of 2^K nodes or more. A dump
    /// of the same model goes on from the sets that are there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// Stop at the first set of N nodes or more [default: when all states are reached]
    #[arg(long, value_name = "N")]
    max_nodes: Option<u64>,
    /// The backend that does the work; see `bench backends`
    #[arg(long, value_name = "NAME", default_value = backends::DEFAULT)]
    #[arg(value_parser = BackendName, hide_possible_values = true)]
    backend: String,
    #[command(flatten)]
    options: DumpOptions,
    #[command(flatten)]
    limits: LimitFlags,
}

/// The options that a dump takes.
struct DumpOptions(Options);

impl Args for DumpOptions {
    fn augment_args(command: Command) -> Command {
        task::with_options(command, Task::Dump)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for DumpOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Options::of_some_flags(matches).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

impl DumpCommand {
    pub fn execute(self) -> Result<ExitCode> {
        let Self { model, out, max_nodes, backend, options: DumpOptions(options), limits } = self;
        ensure!(backend != "all", "a dump is made by one backend; give --backend its name");
        ensure!(out.is_dir() || !out.exists(), "{} is a file; give --out a folder", out.display());
        let job = Job::new(Task::Dump, Input::Model(model), &backend);
        let job =
            Job { options, limits: limits.checked()?, out: Some(out.clone()), max_nodes, ..job };
        // The worker dies with this process, so it never writes without the lock.
        let _lock = DumpLock::take(&out)?;
        let spinner = Spinner::new();
        spinner.start(format!("dump on {backend}"));
        let record = runner::run(&job, &spinner)?;
        drop(spinner);
        for file in DumpFolder(&out).files() {
            let nodes = nodes_in(&file)?;
            terminal::print(&format!("{nodes:>11} nodes  {}", file.display()))?;
        }
        if record.status == Status::Ok {
            return Ok(ExitCode::SUCCESS);
        }
        let reason = record.message.map(|message| format!(": {message}")).unwrap_or_default();
        terminal::note(&format!("the dump stopped early ({}){reason}", record.status));
        Ok(ExitCode::FAILURE)
    }
}
