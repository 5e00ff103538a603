//! The command of each task: from its flags to a job.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Subcommand, ValueHint, value_parser};
use strata_models::DEFAULT_MODEL;

use super::attractors::{self, ListFlags};
use super::rounds::RoundFlags;
use super::{examples, terminal};
use crate::pairs::builtin_pair;
use crate::runner::Job;
use crate::tasks::options::{Options, order_parser};
use crate::tasks::{About, Input, Reads, Task};

/// One command for each benchmark in the list of tasks.
pub struct TaskCommand {
    task: Task,
    matches: ArgMatches,
}

#[derive(Args)]
struct PairFlags {
    /// The transition relation, as a LibBDD file
    #[arg(long, value_name = "R.bdd", requires = "states", value_hint = ValueHint::FilePath)]
    relation: Option<PathBuf>,
    /// The set of states, as a LibBDD file
    #[arg(long, value_name = "S.bdd", requires = "relation", value_hint = ValueHint::FilePath)]
    states: Option<PathBuf>,
    /// With no files, run on a built-in set of about 2^K nodes
    #[arg(long, value_name = "K", default_value_t = builtin_pair::DEFAULT_SIZE)]
    #[arg(conflicts_with_all = ["relation", "states"])]
    #[arg(value_parser = value_parser!(u32).range(builtin_pair::SIZES))]
    size: u32,
    /// Write the resulting set as a LibBDD file
    #[arg(long, value_name = "RESULT.bdd", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    /// Check N sampled states of the result against the net.json that `dump` put beside the relation
    #[arg(long, value_name = "N", requires = "relation")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    samples: Option<u32>,
}

#[derive(Args)]
struct ModelFlags {
    /// A Petri net (PNML, .tapn) or a logical network (.bnet, .aeon, SBML-qual, BooleanNet) [default: a built-in one]
    #[arg(value_hint = ValueHint::FilePath)]
    model: Option<PathBuf>,
    /// Save the order and the search in this folder as it runs; the same command goes on from there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Model")]
    checkpoint: Option<PathBuf>,
}

#[derive(Args)]
struct SizeFlags {
    #[arg(value_name = "N")]
    size: u32,
}

#[derive(Args)]
struct CircuitFlags {
    /// A circuit in BLIF or AIGER, which gives the order [default: two built-in adders]
    #[arg(value_name = "A", requires = "second", value_hint = ValueHint::FilePath)]
    first: Option<PathBuf>,
    /// The circuit to compare it with
    #[arg(value_name = "B", value_hint = ValueHint::FilePath)]
    second: Option<PathBuf>,
}

#[derive(Args)]
struct FormulaFlags {
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
}

/// Adds the flags of the options that `task` takes.
pub fn with_options(command: Command, task: Task) -> Command {
    let flags = Options::flags().into_iter().filter(|flag| task.takes(flag.get_id().as_str()));
    command.args(flags.map(|flag| fitted(flag, task)))
}

/// The flag of an option, as `task` shows it.
fn fitted(flag: Arg, task: Task) -> Arg {
    let About { reads, orders, .. } = task.about();
    let flag = flag.help_heading(if *reads == Reads::Model { "Model" } else { "Task" });
    match (flag.get_id().as_str(), orders) {
        ("formula" | "properties" | "witness", _) => flag.help_heading("Task"),
        (id @ ("order" | "strategy" | "bound"), _) if task == Task::Mcc => {
            let help = format!("The {id}, in place of the one that is chosen for the net");
            flag.help(help)
        }
        _ if *reads == Reads::Model => flag,
        ("auto", []) => flag.help("Changes nothing, since this task has one order"),
        ("auto", _) => flag.help("Choose the order, by trying each briefly"),
        ("order", [default, ..]) => flag
            .help(format!("How the variables are ordered [default: {default}]"))
            .value_parser(order_parser(orders)),
        _ => flag,
    }
}

fn command(task: Task) -> Command {
    let About { summary, reads, .. } = task.about();
    let command = Command::new(task.to_string());
    let command = match reads {
        Reads::Pair => PairFlags::augment_args(command),
        Reads::Model if task == Task::Attractors => {
            ListFlags::augment_args(ModelFlags::augment_args(command))
        }
        Reads::Model => ModelFlags::augment_args(command),
        Reads::Size { range, default } => {
            SizeFlags::augment_args(command).mut_arg("size", |size| {
                let range = i64::from(*range.start())..=i64::from(*range.end());
                let size = size.required(false).default_value(default.to_string());
                size.help(format!("The size: {}", reads.noun()))
                    .value_parser(value_parser!(u32).range(range))
            })
        }
        Reads::Circuits { .. } => CircuitFlags::augment_args(command),
        Reads::Formula { format, .. } => {
            let help = format!("A file in {format} [default: a built-in one]");
            let command = FormulaFlags::augment_args(command);
            command.mut_arg("file", |file| file.help(help))
        }
    };
    RoundFlags::augment_args(with_options(command, task))
        .about(summary)
        .after_help(examples::of(task))
}

impl TaskCommand {
    pub fn execute(self) -> Result<ExitCode> {
        RoundFlags::from_arg_matches(&self.matches)?.execute(self.job()?)
    }

    fn job(&self) -> Result<Job> {
        let matches = &self.matches;
        let options = Options::of_some_flags(matches)?;
        let job = |input| Job { options, ..Job::new(self.task, input, "") };
        Ok(match self.task.about().reads {
            Reads::Pair => {
                let PairFlags { relation, states, size, out, samples } =
                    PairFlags::from_arg_matches(matches)?;
                let input = match relation.zip(states) {
                    Some((relation, states)) => Input::Pair { relation, states },
                    None => built_in(Input::BuiltInPair { size }, "--relation and --states"),
                };
                Job { out, samples, ..job(input) }
            }
            Reads::Model if self.task == Task::Attractors => {
                let ModelFlags { model, checkpoint } = ModelFlags::from_arg_matches(matches)?;
                let ListFlags { out, list } = ListFlags::from_arg_matches(matches)?;
                let default = Input::Model(attractors::DEFAULT_MODEL.into());
                let input = model.map_or_else(|| built_in(default, "a model's file"), Input::Model);
                Job { checkpoint, out, list, ..job(input) }
            }
            Reads::Model => {
                let ModelFlags { model, checkpoint } = ModelFlags::from_arg_matches(matches)?;
                let default = || built_in(Input::Model(DEFAULT_MODEL.into()), "a model's file");
                Job { checkpoint, ..job(model.map_or_else(default, Input::Model)) }
            }
            Reads::Size { .. } => job(Input::Size(SizeFlags::from_arg_matches(matches)?.size)),
            Reads::Circuits { default } => {
                let CircuitFlags { first, second } = CircuitFlags::from_arg_matches(matches)?;
                let input = match first.zip(second) {
                    Some(paths) => Input::Circuits(paths.into()),
                    None => built_in(Input::Circuits(default.map(PathBuf::from)), "two circuits"),
                };
                job(input)
            }
            Reads::Formula { default, .. } => {
                let FormulaFlags { file } = FormulaFlags::from_arg_matches(matches)?;
                let default = || built_in(Input::Formula(default.into()), "a file");
                job(file.map_or_else(default, Input::Formula))
            }
        })
    }
}

fn built_in(input: Input, own: &str) -> Input {
    let label = input.label();
    terminal::note(&format!("note: using the built-in input {label}; give {own} for your own"));
    input
}

impl Subcommand for TaskCommand {
    fn augment_subcommands(parent: Command) -> Command {
        parent.subcommands(Task::benchmarks().map(command))
    }

    fn augment_subcommands_for_update(parent: Command) -> Command {
        Self::augment_subcommands(parent)
    }

    fn has_subcommand(name: &str) -> bool {
        Task::named(name).is_ok()
    }
}

impl FromArgMatches for TaskCommand {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let known =
            matches.subcommand().and_then(|(name, own)| Some((Task::named(name).ok()?, own)));
        let (task, matches) =
            known.ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))?;
        Ok(Self { task, matches: matches.clone() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|command| *self = command)
    }
}
