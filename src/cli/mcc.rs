//! `bench mcc`: the protocol of the Model Checking Contest.

use std::cell::RefCell;
use std::env::{self, VarError};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueHint};
use serde_json::Value;
use strata_models::COLOURED;
use strata_results::Status;

use super::backend_name::BackendName;
use super::limits::{self, LimitFlags};
use super::terminal::{self, Spinner};
use super::{checkpoint, examples, task};
use crate::backends;
use crate::runner::{self, Job, Limits, Observer};
use crate::tasks::mcc::{Asks, examination};
use crate::tasks::options::Options;
use crate::tasks::{Answer, Input, Task};

/// The options of a model that the contest's nets have no use for.
const HIDDEN: [&str; 5] = ["auto", "update", "init", "fix", "net"];

#[derive(Args)]
#[command(about = Task::Mcc.about().summary, after_help = examples::of(Task::Mcc))]
#[command(mut_arg("mem", |mem| {
    mem.help("Cap on resident memory; $BK_MEMORY_CONFINEMENT, in MB, replaces the default")
}))]
#[command(mut_arg("timeout", |timeout| {
    timeout.help("Limit on the wall time [default: $BK_TIME_CONFINEMENT, in seconds, or none]")
}))]
pub struct MccCommand {
    /// The folder with model.pnml and EXAMINATION.xml, either of which may be gzipped
    #[arg(default_value = ".", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
    /// Such as StateSpace, CTLCardinality or Liveness [default: $BK_EXAMINATION]
    #[arg(long, value_name = "NAME")]
    examination: Option<String>,
    /// The backend that does the work; see `bench backends`
    #[arg(long, value_name = "NAME", default_value = backends::DEFAULT)]
    #[arg(value_parser = BackendName, hide_possible_values = true)]
    backend: String,
    /// Save the order and the search in this folder as it runs; the same command goes on from there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    given: Given,
    #[command(flatten)]
    limits: LimitFlags,
}

/// The options of the model, and whether `--mem` was typed.
struct Given {
    options: Options,
    has_mem: bool,
}

impl Args for Given {
    fn augment_args(command: Command) -> Command {
        let hide = |command: Command, id| command.mut_arg(id, |flag| flag.hide(true));
        HIDDEN.into_iter().fold(task::with_options(command, Task::Mcc), hide)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let has_mem = matches.value_source("mem") == Some(ValueSource::CommandLine);
        Ok(Self { options: Options { auto: true, ..Options::of_some_flags(matches)? }, has_mem })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl MccCommand {
    pub fn execute(self) -> Result<ExitCode> {
        let Self { folder, backend, checkpoint, given: Given { mut options, has_mem }, .. } = self;
        let name =
            self.examination.map_or_else(|| variable("BK_EXAMINATION"), |it| Ok(Some(it)))?;
        let name = name.context("give --examination, or set BK_EXAMINATION")?;
        let (name, asks) = examination(&name).map_err(|cause| anyhow!(cause))?;
        match asks {
            Asks::Ltl => return decline("LTL is not supported"),
            Asks::File => options.properties.push(find(&folder, &format!("{name}.xml"))?),
            Asks::StateSpace | Asks::One(_) => {}
        }
        let (backend, setup) = backends::split_setup(&backend);
        let [backend] = backends::select(&[backend])?[..] else {
            bail!("an examination is answered by one backend; give --backend its name");
        };
        let model = find(&folder, "model.pnml")?.into();
        let job = Job {
            options: options.with_setup(setup)?,
            limits: limits::check(confined(self.limits.unchecked(), has_mem)?)?,
            checkpoint,
            ..Job::new(Task::Mcc, Input::Examination { model, name: name.into() }, backend)
        };
        let _lock = job.checkpoint.as_deref().map(|dir| checkpoint::hold(dir, true)).transpose()?;
        let keyword = if matches!(asks, Asks::StateSpace) { "STATE_SPACE" } else { "FORMULA" };
        run(&job, keyword)
    }
}

fn run(job: &Job, keyword: &'static str) -> Result<ExitCode> {
    let printer = Printer { spinner: Spinner::new(), keyword, printed: RefCell::new(Ok(0)) };
    printer.spinner.start(format!("mcc on {}", job.backend));
    let outcome = runner::run(job, &printer);
    drop(printer.spinner);
    let record = match outcome {
        Err(error) if error.to_string().ends_with(COLOURED) => return decline(&error.to_string()),
        outcome => outcome?,
    };
    let printed = printer.printed.into_inner()?;
    if record.status == Status::Ok || printed > 0 && printed == record.asked.len() {
        return Ok(ExitCode::SUCCESS);
    }
    if printed == 0 {
        terminal::print("CANNOT_COMPUTE")?;
    }
    if record.status == Status::Crashed && !record.log.is_empty() {
        terminal::note(record.log.trim_end());
    }
    terminal::note(&format!("{}: {}", record.status, record.message.unwrap_or_default()));
    Ok(ExitCode::FAILURE)
}

fn decline(reason: &str) -> Result<ExitCode> {
    terminal::note(reason);
    terminal::print("DO_NOT_COMPETE").map(|()| ExitCode::FAILURE)
}

/// The path of the file `name` in `folder`, which may be gzipped.
fn find(folder: &Path, name: &str) -> Result<String> {
    let shown = folder.display();
    ensure!(folder.is_dir(), "{shown} is not a folder; name the one that has model.pnml");
    let paths = [folder.join(name), folder.join(format!("{name}.gz"))];
    let path = paths.into_iter().find(|path| path.exists());
    let path = path.with_context(|| format!("the folder {shown} has no {name} or {name}.gz"))?;
    path.into_os_string().into_string().map_err(|_| anyhow!("the name {shown} is not UTF-8"))
}

/// The value of an environment variable, unless it is unset or empty.
fn variable(name: &str) -> Result<Option<String>> {
    match env::var(name) {
        Ok(text) => Ok(Some(text).filter(|text| !text.trim().is_empty())),
        Err(VarError::NotPresent) => Ok(None),
        Err(error) => bail!("{name}: {error}"),
    }
}

/// Takes the limits that no flag gave from the contest's environment variables.
fn confined(mut limits: Limits, has_mem: bool) -> Result<Limits> {
    let number = |name: &str, unit: &str| -> Result<Option<u64>> {
        let parse = |text: String| {
            let number = text.trim().parse::<u32>().ok().filter(|&number| number > 0);
            number.with_context(|| format!("{name} is `{text}`, not a whole number of {unit}"))
        };
        Ok(variable(name)?.map(parse).transpose()?.map(u64::from))
    };
    if limits.timeout.is_none() {
        limits.timeout = number("BK_TIME_CONFINEMENT", "seconds")?.map(Duration::from_secs);
    }
    if !has_mem && let Some(megabytes) = number("BK_MEMORY_CONFINEMENT", "MB")? {
        limits.memory = megabytes << 20;
    }
    Ok(limits)
}

/// Prints each answer as it arrives, and passes all else on to the spinner.
struct Printer {
    spinner: Spinner,
    keyword: &'static str,
    /// How many answers it has printed, or why it could not.
    printed: RefCell<Result<usize>>,
}

impl Observer for Printer {
    fn is_watching(&self) -> bool {
        self.spinner.is_watching()
    }

    fn progress(&self, text: &str) {
        self.spinner.progress(text);
    }

    fn bar(&self, text: &str, done: u64, total: u64) {
        self.spinner.bar(text, done, total);
    }

    fn milestone(&self, text: &str) {
        self.spinner.milestone(text);
    }

    fn warn(&self, text: &str) {
        self.spinner.warn(text);
    }

    fn found(&self, answer: &Answer) {
        let verdicts = answer.values.get("verdicts").and_then(Value::as_object);
        for (id, verdict) in verdicts.into_iter().flatten() {
            let value = verdict.as_str().map_or(verdict.to_string().to_uppercase(), String::from);
            let line = format!("{} {id} {value} TECHNIQUES DECISION_DIAGRAMS", self.keyword);
            let outcome = self.spinner.suspend(|| terminal::print(&line));
            let before = self.printed.replace(Ok(0));
            *self.printed.borrow_mut() = before.and_then(|count| outcome.map(|()| count + 1));
        }
    }
}
