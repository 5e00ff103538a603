//! `bench next`, `prev`, `reach`, `deadlock` and `scc`: from their flags to a job.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, ValueHint};

use super::rounds::RoundFlags;
use super::terminal;
use crate::models::DEFAULT_MODEL;
use crate::runner::{Input, Job};
use crate::tasks::options::ModelOptions;
use crate::tasks::{Task, builtin_pair};

#[derive(Args)]
pub struct PairCommand {
    /// The transition relation, as a LibBDD file
    #[arg(long, value_name = "R.bdd", requires = "states", value_hint = ValueHint::FilePath)]
    relation: Option<PathBuf>,
    /// The set of states, as a LibBDD file
    #[arg(long, value_name = "S.bdd", requires = "relation", value_hint = ValueHint::FilePath)]
    states: Option<PathBuf>,
    /// With no files, run on a built-in set of about 2^K nodes
    #[arg(long, value_name = "K", default_value_t = builtin_pair::DEFAULT_SIZE)]
    #[arg(conflicts_with_all = ["relation", "states"])]
    #[arg(value_parser = clap::value_parser!(u32).range(builtin_pair::SIZES))]
    size: u32,
    /// Write the resulting set as a LibBDD file
    #[arg(long, value_name = "RESULT.bdd", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    /// Check N sampled states of the result against the net.json that `dump` put beside the relation
    #[arg(long, value_name = "N", requires = "relation")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    #[command(flatten)]
    rounds: RoundFlags,
}

impl PairCommand {
    pub fn execute(self, task: Task) -> Result<ExitCode> {
        let input = match self.relation.zip(self.states) {
            Some((relation, states)) => Input::Pair { relation, states },
            None => built_in(Input::BuiltInPair { size: self.size }, "--relation and --states"),
        };
        self.rounds.execute(Job {
            out: self.out,
            samples: self.samples,
            ..Job::new(task, input, "")
        })
    }
}

#[derive(Args)]
pub struct ModelCommand {
    /// A Petri net (PNML, .tapn) or a logical network (.bnet, .aeon, SBML-qual, BooleanNet) [default: a built-in net]
    #[arg(value_hint = ValueHint::FilePath)]
    model: Option<PathBuf>,
    #[command(flatten)]
    options: ModelOptions,
    #[command(flatten)]
    rounds: RoundFlags,
}

impl ModelCommand {
    pub fn execute(self, task: Task) -> Result<ExitCode> {
        let default = || built_in(Input::Model(DEFAULT_MODEL.into()), "a model's file");
        let input = self.model.map_or_else(default, Input::Model);
        self.rounds.execute(Job { options: self.options, ..Job::new(task, input, "") })
    }
}

fn built_in(input: Input, own: &str) -> Input {
    let label = input.label();
    terminal::note(&format!("note: using the built-in input {label}; give {own} for your own"));
    input
}
