//! `bench run`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use strata_results::units::parse_time;
use strata_results::{Instance, Record};

use super::report;
use super::terminal::{self, Spinner};
use crate::runner::{self, Limits, Observer};
use crate::suite::schedule::{self, Progress};
use crate::suite::{Folder, Selection, Suite, slurm};

const EXAMPLES: &str = "\
Examples:
  bench run suite.toml --out my-runs           Run, or resume, and report
  bench run suite.toml --out my-runs --slurm   Submit what is missing to Slurm

A suite:
  tasks = [\"reach\", \"deadlock\"]
  inputs = [\"models/*.pnml\"]
  backends = [\"adiar\", \"libbdd\"]
  budgets = [\"128M\", \"2G\"]
  partitions = [\"disjoint\", \"joint\"]
  repetitions = 3
  timeout = \"10m\"";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct RunCommand {
    /// The suite's file
    #[arg(value_name = "SUITE.toml", value_hint = ValueHint::FilePath)]
    suite: PathBuf,
    #[command(flatten)]
    session: Session,
}

/// Where, and for how long, a suite runs.
#[derive(Args)]
pub struct Session {
    /// The folder of results; the same command resumes it
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
    /// Where to spill [default: $TMPDIR, or /tmp]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    tmp: Option<PathBuf>,
    /// Start no run after this long, and report what there is
    #[arg(long, value_name = "TIME", value_parser = parse_time, conflicts_with = "slurm")]
    pub stop_after: Option<Duration>,
    /// Submit the missing rows as Slurm job arrays, and return
    #[arg(long)]
    slurm: bool,
    #[command(flatten)]
    selection: Selection,
}

/// What a job script passes.
#[derive(Args)]
pub struct ElementCommand {
    batch: PathBuf,
    element: usize,
    temp_dir: PathBuf,
}

impl RunCommand {
    pub fn execute(self) -> Result<ExitCode> {
        self.session.execute(Suite::read(&self.suite)?)
    }
}

impl Session {
    pub fn execute(self, mut suite: Suite) -> Result<ExitCode> {
        ensure!(
            suite.rows().any(|row| self.selection.has(row)),
            "the suite has no row that fits all the --only flags"
        );
        if self.slurm {
            let temp_dir = self.tmp.map(std::path::absolute).transpose()?;
            let mut folder = start(&self.out, &suite)?;
            suite.narrow(&self.selection);
            let stuck = slurm::submit(&suite, &mut folder, temp_dir.as_deref(), terminal::print)?;
            terminal::print(&format!(
                "`bench report {}` merges the finished rows",
                self.out.display()
            ))?;
            stuck.iter().for_each(|text| terminal::note(&format!("error: {text}")));
            return Ok(if stuck.is_empty() { exit_code(&folder) } else { ExitCode::FAILURE });
        }
        let temp_dir = self.tmp.unwrap_or_else(std::env::temp_dir);
        let selected = || suite.rows().filter(|row| self.selection.has(row));
        let limits = Limits {
            memory: selected().map(|row| row.job.limits.memory).max().unwrap_or_default(),
            cold: selected().any(|row| row.job.limits.cold),
            temp_dir: temp_dir.clone(),
            ..Limits::default()
        };
        runner::check_limits(&limits)?.iter().for_each(|warning| terminal::warn(warning));
        let mut folder = start(&self.out, &suite)?;
        suite.narrow(&self.selection);
        slurm::merge(&mut folder)?;
        schedule::run(&suite, &mut folder, &temp_dir, self.stop_after, &Spinner::new())?;
        if !folder.records().is_empty() {
            report::write(&folder.path, folder.records(), Some(&folder.manifest))?;
        }
        let missing = schedule::missing(&suite, &folder);
        if missing > 0 {
            terminal::warn(&format!(
                "stopped with up to {missing} rows to go; the same command resumes"
            ));
        }
        Ok(exit_code(&folder))
    }
}

impl ElementCommand {
    pub fn execute(self) -> Result<ExitCode> {
        slurm::run_element(&self.batch, self.element, &self.temp_dir, &Spinner::new())?;
        Ok(ExitCode::SUCCESS)
    }
}

fn start(path: &Path, suite: &Suite) -> Result<Folder> {
    let folder = Folder::start(path, suite)?;
    folder.warnings.iter().for_each(|warning| terminal::warn(warning));
    Ok(folder)
}

fn exit_code(folder: &Folder) -> ExitCode {
    let faults = folder.records().iter().filter(|record| record.is_fault()).count();
    if faults == 0 {
        return ExitCode::SUCCESS;
    }
    terminal::warn(&format!(
        "rows that are no result: {faults}; see {}",
        folder.path.join("logs").display()
    ));
    ExitCode::FAILURE
}

impl Progress for Spinner {
    fn starting(&self, title: String) {
        self.start(title.replace(char::is_control, " "));
    }

    fn ended(&self, record: &Record) {
        if record.is_fault() {
            let message = record.message.as_deref().unwrap_or_default();
            self.warn(&format!("{}: {}: {message}", Instance::of(record), record.status));
        }
    }
}
