//! Runs one task on each chosen backend, round after round, and hands out the records.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, ValueHint};
use strata_results::agreement::mark_wrong;
use strata_results::csv::Appender;
use strata_results::{AttractorFile, Record, Status};

use super::backend_name::BackendName;
use super::checkpoint;
use super::limits::LimitFlags;
use super::summary::summary;
use super::terminal::{self, Spinner};
use crate::backends;
use crate::runner::{self, Job, Observer};
use crate::tasks::Task;
use crate::tasks::options::Options;

#[derive(Args)]
#[command(next_help_heading = "Runs")]
pub struct RoundFlags {
    /// One backend, several with commas, or `all` that are installed; see `bench backends`. A name
    /// such as `buddy:full` or `cudd:reorder` also sets that backend's --tables or --reorder
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = backends::DEFAULT)]
    #[arg(value_parser = BackendName, hide_possible_values = true)]
    backend: Vec<String>,
    /// Repetitions on each backend
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Append each run's record to a CSV file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    csv: Option<PathBuf>,
    /// Print each run's record as a line of JSON, in place of the table
    #[arg(long)]
    json: bool,
    /// Search for the smallest --mem, to within 10%, at which the run is ok; --mem is the upper end
    #[arg(long)]
    find_mem: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

impl RoundFlags {
    /// Runs `job` with the backends and the limits of these flags in place of its own.
    pub fn execute(self, job: Job) -> Result<ExitCode> {
        let backends = contenders(&self.backend, &job)?;
        let mut job = Job { limits: self.limits.checked()?, find_memory: self.find_mem, ..job };
        self.csv.as_deref().map(check_csv).transpose()?;
        let is_one_run = backends.len() == 1 && self.runs == 1 && !self.find_mem;
        let _lock =
            job.checkpoint.as_deref().map(|dir| checkpoint::hold(dir, is_one_run)).transpose()?;
        let out = job.out.clone();

        let spinner = Spinner::new();
        let (mut finished, mut judged): (Vec<Record>, Vec<Record>) = Default::default();
        // Backends take turns, so that a change in the machine's speed falls on all alike.
        for run in 1..=self.runs {
            for &(backend, ref options) in &backends {
                let of_runs = (self.runs > 1).then(|| format!(", run {run} of {}", self.runs));
                spinner.start(format!("{} on {backend}{}", job.task, of_runs.unwrap_or_default()));
                (job.backend, job.options) = (backend.into(), options.clone());
                let record = match runner::run(&job, &spinner) {
                    // The input is good, so this is a limit of one backend. The others' runs stand.
                    Err(error)
                        if finished.iter().any(|other| other.status == Status::Ok)
                            && !error.is::<std::io::Error>() =>
                    {
                        Record {
                            run,
                            status: Status::BadInput,
                            message: Some(format!("{error:#}")),
                            ..runner::describe(&job, (backends::find(backend)?.info)())
                        }
                    }
                    outcome => Record { run, ..outcome? },
                };
                if record.status == Status::Ok {
                    job.out = None;
                } else if record.status == Status::Crashed && !record.log.is_empty() {
                    spinner.suspend(|| terminal::note(record.log.trim_end()));
                }
                finished.push(record);
            }
            // A round's records go out only once their answers are compared.
            judged.clone_from(&finished);
            mark_wrong(&mut judged);
            for record in &judged[judged.len() - backends.len()..] {
                if self.json {
                    spinner.suspend(|| terminal::print(&serde_json::to_string(record)?))?;
                }
                self.csv.as_deref().map(|csv| append(csv, record, &spinner)).transpose()?;
            }
            if terminal::reader_has_left() && self.csv.is_none() {
                break;
            }
        }
        drop(spinner);

        if !self.json {
            terminal::print(&summary(&judged))?;
        }
        if job.could_use_auto() && judged.iter().any(|record| record.status == Status::Timeout) {
            terminal::note(runner::AUTO_HINT);
        }
        if let Some(out) = out.as_deref().filter(|_| job.task == Task::Attractors) {
            // There is such a file only if a run was stopped while it wrote.
            let _ = std::fs::remove_file(AttractorFile::partial(out));
        }
        out.inspect(|out| warn_if_untrusted(out, &judged));
        let all_ok = judged.iter().all(|record| record.status == Status::Ok);
        Ok(if all_ok { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

/// Each backend that `names` ask for, with its options. Names that lead to the same run count once.
fn contenders(names: &[String], job: &Job) -> Result<Vec<(&'static str, Options)>> {
    let mut all: Vec<(&str, Options)> = Vec::new();
    for (name, setup) in names.iter().map(|name| backends::split_setup(name)) {
        for backend in backends::select(&[name])? {
            let options = job.options.with_setup(setup)?;
            let own = Job { backend: backend.into(), options, ..job.clone() };
            if own.options.reorder && !own.reorders() && own.task.takes("reorder") {
                terminal::warn(&format!(
                    "{backend} cannot reorder, and keeps the order that it is given"
                ));
            }
            let (tables, reorder) = (own.tables(), own.reorders());
            let contender = (backend, Options { tables, reorder, ..own.options });
            if !all.contains(&contender) {
                all.push(contender);
            }
        }
    }
    Ok(all)
}

fn append(csv: &Path, record: &Record, spinner: &Spinner) -> Result<()> {
    let mut appender = Appender::open(csv)?;
    let lost = appender.columns.lost_keys(record);
    if !lost.is_empty() {
        spinner.warn(&format!(
            "{} has the columns of an earlier version, without `{}`; \
             to store all of a record, name a new file",
            csv.display(),
            lost.join("` and `")
        ));
    }
    appender.append(record)?.inspect(|warning| spinner.warn(warning));
    Ok(())
}

/// Fails before the runs rather than after them, and leaves no empty file behind.
fn check_csv(path: &Path) -> Result<()> {
    if path.exists() { Appender::open(path).map(drop) } else { runner::check_creatable(path) }
}

/// The first run that finished wrote `out`.
fn warn_if_untrusted(out: &Path, records: &[Record]) {
    let out = out.display();
    match records.iter().find(|record| matches!(record.status, Status::Ok | Status::Wrong)) {
        None => terminal::warn(&format!("no run finished, so {out} has no result")),
        Some(Record { status: Status::Wrong, backend, .. }) => {
            terminal::warn(&format!("{out} holds the result of {backend}, which is disputed"));
        }
        Some(_) => {}
    }
}
