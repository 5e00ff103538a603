//! `--find-mem`: a bisection for the smallest budget at which a run finishes.

use anyhow::Result;
use strata_results::units::format_size;
use strata_results::{Record, Status, agreement};

use super::job::{Job, Limits};

/// The budget that is found is at most this many times one that failed.
const PRECISION: f64 = 1.1;
const MEBIBYTE: f64 = (1 << 20) as f64;

impl Job {
    /// The most wall time that all its runs can take.
    pub fn longest_seconds(&self) -> Option<f64> {
        let runs = if self.find_memory { most_runs(self.limits.memory) } else { 1 };
        Some(self.limits.timeout?.as_secs_f64() * f64::from(runs))
    }
}

/// The most runs that a search from the budget `most` down can take.
fn most_runs(most: u64) -> u32 {
    let steps = (most as f64 / Limits::LEAST_MEMORY as f64).log(PRECISION);
    // The two ends take a run each, and rounding to whole mebibytes can cost one more.
    3 + steps.max(1.0).log2().ceil() as u32
}

/// The record of `job` under the least budget that it needs, or under its own if that is too small.
/// A run that fails without meeting a limit ends the search, and is its outcome.
pub fn search(job: &Job, mut run: impl FnMut(&Job) -> Result<Record>) -> Result<Record> {
    let mut job = job.clone();
    let mut best = run(&job)?;
    if best.status != Status::Ok {
        return Ok(best);
    }
    // The first run has written the result.
    job.out = None;
    let mut failed: Option<u64> = None;
    while let Some(memory) = next_budget(failed, best.mem_bytes) {
        job.limits.memory = memory;
        let mut record = run(&job)?;
        if record.status == Status::Ok
            && let Some(difference) = agreement::difference(&record, &best)
        {
            let message = format!(
                "the answer depends on the budget: {difference} within {}",
                format_size(best.mem_bytes)
            );
            (record.status, record.message) = (Status::Wrong, Some(message));
        }
        match record.status {
            Status::Ok => best = record,
            Status::OutOfMemory | Status::Timeout => failed = Some(memory),
            Status::Wrong => return Ok(record),
            // These say nothing about the memory that the run needs, so the search has no result.
            Status::Crashed | Status::OutOfDisk | Status::BadInput => {
                let [tried, enough] = [memory, best.mem_bytes].map(format_size);
                let cause = record.message.take().unwrap_or_default();
                let message = format!("{cause}; this was within {tried}, and {enough} is enough");
                return Ok(Record { message: Some(message), ..record });
            }
        }
    }
    Ok(best)
}

/// First the least budget of all, which is often enough, and then the geometric middle.
fn next_budget(failed: Option<u64>, enough: u64) -> Option<u64> {
    let Some(failed) = failed else {
        return Some(Limits::LEAST_MEMORY).filter(|&least| least < enough);
    };
    let middle = ((failed as f64 * enough as f64).sqrt() / MEBIBYTE).round() * MEBIBYTE;
    (enough as f64 > PRECISION * failed as f64).then_some(middle as u64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tasks::{Input, Task};

    /// Searches on a backend that needs `needed` bytes, and returns the number of runs too.
    fn search_for(needed: u64, most: u64, nodes: impl Fn(u64) -> u64) -> (Record, u32) {
        let mut job = Job::new(Task::default(), Input::Size(1), "any");
        job.limits.memory = most;
        let mut runs = 0;
        let record = search(&job, |job| {
            runs += 1;
            let mem_bytes = job.limits.memory;
            let status = if mem_bytes < needed { Status::OutOfMemory } else { Status::Ok };
            Ok(Record { mem_bytes, status, nodes: Some(nodes(mem_bytes)), ..Record::default() })
        });
        (record.unwrap(), runs)
    }

    #[test]
    fn the_budget_is_enough_and_within_a_tenth_of_the_least() {
        for most in [16 << 20, 18 << 20, (100 << 20) + 77, 2 << 30, 345 << 30] {
            for needed in (0..=400).map(|step| (most as f64 * 0.97f64.powi(step)) as u64) {
                let (record, runs) = search_for(needed, most, |_| 1);
                let least = needed.max(Limits::LEAST_MEMORY);
                assert_eq!(record.status, Status::Ok);
                assert!((least..=least + least / 10).contains(&record.mem_bytes), "{needed}");
                assert!(runs <= most_runs(most), "{runs} runs for {needed} of {most}");
            }
        }
    }

    #[test]
    fn a_failure_at_the_upper_end_is_the_outcome() {
        let (record, runs) = search_for(3 << 30, 2 << 30, |_| 1);
        assert_eq!((record.status, record.mem_bytes, runs), (Status::OutOfMemory, 2 << 30, 1));
    }

    #[test]
    fn only_a_limit_counts_as_too_little_memory() {
        let job = Job::new(Task::default(), Input::Size(1), "any");
        for (failure, outcome) in [
            (Status::OutOfMemory, Status::Ok),
            (Status::Timeout, Status::Ok),
            (Status::Crashed, Status::Crashed),
            (Status::OutOfDisk, Status::OutOfDisk),
        ] {
            let record = search(&job, |job| {
                let mem_bytes = job.limits.memory;
                let status = if mem_bytes < 100 << 20 { failure } else { Status::Ok };
                Ok(Record { mem_bytes, status, ..Record::default() })
            });
            assert_eq!(record.unwrap().status, outcome);
        }
    }

    #[test]
    fn an_answer_that_depends_on_the_budget_is_wrong() {
        let (record, _) = search_for(0, 2 << 30, |memory| memory);
        assert_eq!(record.status, Status::Wrong);
        assert!(!agreement::was_outvoted(&record), "a suite would take this verdict back");
    }
}
