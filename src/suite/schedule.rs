//! Runs a suite's rows on this machine, one at a time.

use std::collections::VecDeque;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use strata_results::{Machine, Record, manifest};

use super::folder::{self, Folder};
use super::plan::Suite;
use super::row::{Group, Need};
use crate::runner::Observer;

/// Follows a suite.
pub trait Progress: Observer {
    fn starting(&self, title: String);
    fn ended(&self, record: &Record);
}

/// What is left of an experiment, and the time that it has had.
struct Lane<'a> {
    groups: VecDeque<&'a Group>,
    spent: Duration,
}

/// The rows of `suite` that `folder` still needs.
pub fn missing(suite: &Suite, folder: &Folder) -> usize {
    suite.rows().filter(|row| !matches!(folder.need(row), Need::Nothing)).count()
}

/// Runs what is missing, and starts no row after `time_limit`.
///
/// No repetition begins before the one before it is complete, and within one, the experiment that
/// has had the least time goes next. So a suite that is cut short has some of everything.
pub fn run(
    suite: &Suite,
    folder: &mut Folder,
    temp_dir: &Path,
    time_limit: Option<Duration>,
    progress: &impl Progress,
) -> Result<()> {
    let started = Instant::now();
    let has_time = || time_limit.is_none_or(|limit| started.elapsed() < limit);
    if missing(suite, folder) > 0 && folder.add_machine(Machine::this())? {
        progress.warn("this folder's earlier rows ran on another machine or system, so their times may not compare");
    }
    let mut lanes: Vec<Lane> = suite
        .experiments
        .iter()
        .map(|groups| Lane { groups: groups.iter().collect(), spent: Duration::ZERO })
        .collect();
    while let Some(lane) = next_lane(&mut lanes).filter(|_| has_time()) {
        let (turn, mut is_checked) = (Instant::now(), false);
        for row in lane.groups.pop_front().into_iter().flatten().take_while(|_| has_time()) {
            match folder.need(row) {
                Need::Nothing => {}
                Need::Record(record) => folder.append(*record)?,
                Need::Run => {
                    // Hashing also reads the files into the page cache, for all backends alike.
                    for (name, path) in row.files.iter().filter(|_| !is_checked) {
                        manifest::check_unchanged(&folder.manifest.inputs, name, path)?;
                    }
                    is_checked = true;
                    let (number, all) = (folder.records().len() + 1, folder.manifest.planned_rows);
                    progress.starting(format!("{number}/{all} {}", row.identity()));
                    let record = row.limited_by(folder.records()).run(temp_dir, progress)?;
                    folder::write_log(&folder.path, &record)?;
                    folder.append(record.clone())?;
                    progress.ended(&record);
                }
            }
        }
        lane.spent += turn.elapsed();
    }
    folder.settle()
}

fn next_lane<'a, 'b>(lanes: &'b mut [Lane<'a>]) -> Option<&'b mut Lane<'a>> {
    let open = lanes.iter_mut().filter(|lane| !lane.groups.is_empty());
    open.min_by_key(|lane| (lane.groups[0].first().map(|row| row.blank.run), lane.spent))
}
