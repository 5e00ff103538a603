//! From what became of a worker to its record.

use std::collections::BTreeMap;
use std::os::unix::process::ExitStatusExt;

use anyhow::{Result, bail};
use strata_api::Info;
use strata_results::units::{format_seconds, format_size};
use strata_results::{Record, Status};

use super::Job;
use super::protocol::Outcome;
use super::supervisor::Report;
use crate::tasks::options::{Options, Strategy};
use crate::tasks::{Answer, Effort, Input, Task};

/// What packages and allocators print, in lower case, before they exit or abort for lack of room.
const LAST_WORDS: [&str; 7] = [
    "out of memory",
    "table full",
    "memory allocation of",
    "unable to allocate",
    "cannot allocate memory",
    "bad_alloc",
    "outofmemory",
];

/// The record of a run. Bad input is an error instead, unless the run has something to report.
pub fn record(job: &Job, info: Info, mut report: Report) -> Result<Record> {
    let mut record = Record {
        load_seconds: report.observed.load_seconds.map(to_microsecond),
        total_seconds: to_microsecond(report.total_seconds),
        cpu_seconds: to_microsecond(report.usage.cpu_seconds),
        peak_rss_bytes: report.observed.meter.peak,
        resumed: job.checkpoint.is_some().then_some(report.observed.resumed),
        ..describe(job, info)
    };
    if let Some(chosen) = &report.observed.chosen {
        record = with_options(record, job, chosen);
        if job.options.strategy == Some(Strategy::Native) && chosen.strategy != job.options.strategy
        {
            record.chosen =
                Some(record.chosen.map_or(String::new(), |names| names + " ") + "fallback");
        }
    }
    let mut found = undecided(job, &report.observed.asked);
    // The contest asks for an answer to every net, so one that cannot be searched is no bad input.
    let is_reported = !report.observed.found.values.is_empty()
        || job.task == Task::Mcc && !report.observed.asked.is_empty();
    found.absorb(std::mem::take(&mut report.observed.found));
    record.asked = std::mem::take(&mut report.observed.asked);
    let (cap, phase) = (format_size(job.limits.memory), &report.observed.phase);
    let (status, message) = match &report.observed.outcome {
        Some(Outcome::BadInput(text)) if is_reported => (Status::BadInput, text.clone()),
        Some(Outcome::BadInput(text)) => bail!("{text}"),
        _ if report.observed.meter.peak > job.limits.memory => {
            (Status::OutOfMemory, format!("passed the cap of {cap} ({phase})"))
        }
        Some(Outcome::Solved(answer, effort)) => {
            found.absorb(Answer::clone(answer));
            return solved(Record { log: report.log, ..record }, found, effort);
        }
        Some(Outcome::OutOfMemory) => {
            (Status::OutOfMemory, format!("needs more than {cap} ({phase})"))
        }
        Some(Outcome::OutOfDisk(text)) => (Status::OutOfDisk, text.clone()),
        Some(Outcome::Failed(text)) => (Status::Crashed, format!("{text} ({phase})")),
        None if report.observed.stopped => {
            let limit = job.stop_after.unwrap_or_default().as_secs_f64();
            record.stopped_after_seconds = Some(to_microsecond(limit));
            let limit = format_seconds(limit);
            (Status::Timeout, format!("stopped after {limit} of the task alone ({phase})"))
        }
        None if report.observed.timed_out => {
            let limit = format_seconds(record.timeout_seconds.unwrap_or_default());
            (Status::Timeout, format!("stopped after {limit} ({phase})"))
        }
        None => {
            let (status, cause) = cause_of_death(report.usage.status, &report.log);
            if report.observed.meter.is_paused() {
                (Status::Crashed, format!("{cause} (in the harness's own work: {phase})"))
            } else {
                (status, format!("{cause} ({phase})"))
            }
        }
    };
    (record.status, record.message, record.log) = (status, Some(message), report.log);
    found.values.into_iter().try_for_each(|(key, value)| record.set(&key, value))?;
    Ok(record)
}

/// A null verdict for each formula. If the worker ended before it had read them, only those on the
/// command line are known.
fn undecided(job: &Job, asked: &[String]) -> Answer {
    let typed = job.options.formula.iter().filter(|_| job.task.takes("formula"));
    let nulls: BTreeMap<&str, ()> = asked.iter().chain(typed).map(|id| (id.trim(), ())).collect();
    if nulls.is_empty() { Answer::default() } else { Answer::default().with("verdicts", nulls) }
}

/// Explains a worker that ended without saying how.
fn cause_of_death(exit: std::process::ExitStatus, log: &str) -> (Status, String) {
    let lines = || log.lines().rev().map(str::trim).filter(|line| !line.is_empty());
    let is_full = |line: &&str| LAST_WORDS.iter().any(|words| line.to_lowercase().contains(words));
    if exit.signal() == Some(libc::SIGKILL) {
        let cause = "the worker got SIGKILL, from a user or from a system that is short of memory";
        (Status::Crashed, cause.into())
    } else if let Some(line) = lines().find(is_full) {
        (Status::OutOfMemory, line.into())
    } else {
        let last = lines().find(|line| !line.starts_with("note:"));
        let words = last.map(|line| format!(": {line}")).unwrap_or_default();
        (Status::Crashed, format!("the worker ended with {exit}{words}"))
    }
}

/// The part of the record that says what ran.
pub fn describe(job: &Job, info: Info) -> Record {
    let record = Record {
        task: job.task.to_string(),
        backend: job.backend.clone(),
        backend_version: info.version.unwrap_or_default(),
        input: job.input.label(),
        threads: if info.uses_threads { job.limits.threads } else { 1 },
        mem_bytes: job.limits.memory,
        run: 1,
        timeout_seconds: job.limits.timeout.map(|time| time.as_secs_f64()),
        cold: job.limits.cold,
        format: Record::FORMAT,
        chosen: left_to_choose(job),
        find_mem_bytes: job.find_memory.then_some(job.limits.memory),
        ..Record::default()
    };
    with_options(record, job, &job.options)
}

/// The names of the options that `--auto` is to choose.
fn left_to_choose(Job { task, input, options, .. }: &Job) -> Option<String> {
    let is_model = matches!(input, Input::Model(_));
    let names = [
        ("order", options.order.is_none() && !task.about().orders.is_empty()),
        ("strategy", options.strategy.is_none() && is_model),
        ("bound", options.bound.is_none() && is_model),
    ];
    let open: Vec<&str> =
        names.iter().filter(|name| options.auto && name.1).map(|name| name.0).collect();
    (!open.is_empty()).then(|| open.join(" "))
}

/// Fills in those of `options` that the job's task takes.
fn with_options(mut record: Record, job: &Job, options: &Options) -> Record {
    let default_order = job.task.about().orders.first().copied().filter(|_| !options.auto);
    let in_effect = Options {
        order: options.order.or(default_order),
        strategy: Some(options.strategy()),
        bound: Some(options.bound()),
        tables: job.tables(),
        reorder: job.reorders(),
        ..options.clone()
    };
    for (option, value) in in_effect.recorded() {
        let key = Options::record_key(&option);
        if job.task.takes(&option) && Record::key(key).is_some() {
            record.set(key, value).expect("an option has the type of its key");
        }
    }
    if let Input::Pair { relation, .. } = &job.input {
        record.relation = Some(relation.display().to_string());
    }
    record
}

fn solved(mut record: Record, answer: Answer, effort: &Effort) -> Result<Record> {
    answer.values.into_iter().try_for_each(|(key, value)| record.set(&key, value))?;
    Ok(Record {
        status: if answer.refutation.is_some() { Status::Wrong } else { Status::Ok },
        message: answer.refutation,
        peak_disk_bytes: Some(effort.peak_disk_bytes),
        // Never zero, so that ratios and logarithms of times exist.
        seconds: Some(to_microsecond(effort.seconds).max(1e-6)),
        spilled_bytes: Some(effort.spilled_bytes),
        sweeps: Some(effort.sweeps),
        nodes_processed: Some(effort.nodes_processed),
        depth_first_operations: Some(effort.depth_first_operations),
        sweep_operations: Some(effort.sweep_operations),
        ..record
    })
}

fn to_microsecond(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use std::process::ExitStatus;

    use super::*;

    #[test]
    fn a_package_that_dies_of_a_full_table_is_out_of_memory() {
        let (exit, abort) = (ExitStatus::from_raw(1 << 8), ExitStatus::from_raw(libc::SIGABRT));
        let full = "BDD Unique table full, 1048576 of 1048576 buckets filled!\n";
        assert_eq!(cause_of_death(exit, full).0, Status::OutOfMemory);
        let refused = "memory allocation of 64 bytes failed\n";
        assert_eq!(cause_of_death(abort, refused).0, Status::OutOfMemory);
    }

    #[test]
    fn any_other_death_is_a_crash_with_its_last_words() {
        let log = "panicked at a.rs:1\nindex out of bounds\nnote: run with a backtrace\n";
        let (status, message) = cause_of_death(ExitStatus::from_raw(101 << 8), log);
        assert_eq!(status, Status::Crashed);
        assert!(message.ends_with("101: index out of bounds"), "{message}");
    }
}
