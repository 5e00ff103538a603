//! Submits the rows that are neither done nor queued.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use strata_results::Identity;
use strata_results::whole::write_whole;

use super::batch::{self, Batch};
use super::queue::{self, Element, Queue};
use super::script::{self, Resources};
use crate::suite::folder::Folder;
use crate::suite::plan::Suite;
use crate::suite::requests::Requests;
use crate::suite::row::{Group, Need};

/// Within Slurm's default `MaxArraySize`.
const MOST_ELEMENTS: usize = 1000;
/// How long to wait for Slurm to say why a new job is pending.
const REASON_WAIT: Duration = Duration::from_secs(8);
/// What Slurm says of a job before its scheduler has looked at it. The second is vague, and is then
/// replaced by the limit of the partition that the job passes.
const PROVISIONAL: [&str; 2] = ["None", "PartitionConfig"];

/// Submits what `folder` lacks, and says what it did through `tell`. Returns a sentence for each of
/// the folder's jobs that can never start.
pub fn submit(
    suite: &Suite,
    folder: &mut Folder,
    temp_dir: Option<&Path>,
    tell: impl Fn(&str) -> Result<()>,
) -> Result<Vec<String>> {
    let (queue, requests) = (Queue::new(&folder.path)?, &suite.requests);
    // The queue is read first, so a job that ends meanwhile is seen in the one or in the other.
    let (mut taken, mut elements) = queued(&queue, requests)?;
    batch::merge(folder)?;
    let queued = taken.iter().filter(|key| folder.record(key).is_none()).count();

    let mut classes: BTreeMap<Resources, Vec<Group>> = BTreeMap::new();
    for group in suite.experiments.iter().flatten() {
        let mut missing = Group::new();
        for row in group.iter().filter(|row| taken.insert(row.identity())) {
            match folder.need(row) {
                Need::Nothing => {}
                Need::Record(record) => folder.append(*record)?,
                Need::Run => missing.push(row.limited_by(folder.records())),
            }
        }
        if !missing.is_empty() {
            classes.entry(Resources::of(&missing)).or_default().push(missing);
        }
    }
    let submitted: usize = classes.values().flatten().map(Vec::len).sum();
    let mut numbers = Vec::new();
    for (needs, groups) in classes {
        for groups in groups.chunks(MOST_ELEMENTS) {
            let number = queue.batches().count() + 1;
            let file = queue.file(number, "json");
            let batch = Batch {
                bench_version: env!("CARGO_PKG_VERSION").to_owned(),
                folder: queue.folder.clone(),
                inputs: folder.manifest.inputs.clone(),
                groups: groups.to_vec(),
            };
            write_whole(&file, serde_json::to_vec(&batch)?)?;
            let script = script::script(requests, needs, groups.len(), &file, temp_dir)?;
            write_whole(&queue.file(number, "sh"), script)?;
            let id = queue.submit(number, requests, needs.has_time())?;
            tell(&format!("submitted job {id}, an array of {}", groups.len()))?;
            numbers.push(number);
        }
    }
    tell(&format!(
        "rows: {} done, {queued} queued or running, {submitted} submitted",
        folder.records().len()
    ))?;
    let deadline = Instant::now() + REASON_WAIT;
    for number in numbers {
        elements.extend(once_judged(&queue, number, requests, deadline)?);
    }
    Ok(queue::stuck_jobs(&elements))
}

/// A sentence for each job of `folder` that can never start. Without Slurm there is none.
pub fn stuck_jobs(folder: &Path) -> Vec<String> {
    let found = Queue::new(folder).and_then(|queue| queued(&queue, &Requests::default()));
    found.map(|(_, elements)| queue::stuck_jobs(&elements)).unwrap_or_default()
}

/// The elements that are pending or running, and their rows.
fn queued(queue: &Queue, requests: &Requests) -> Result<(HashSet<Identity>, Vec<Element>)> {
    let (mut keys, mut all) = (HashSet::new(), Vec::new());
    for number in queue.batches() {
        let elements = queue.elements(number, requests)?;
        let batch: Batch = batch::read_json(&queue.file(number, "json"))?;
        for Element { index, .. } in &elements {
            let group = batch.groups.get(*index);
            let group =
                group.with_context(|| format!("squeue lists the unknown element `{index}`"))?;
            keys.extend(group.iter().map(|row| row.identity()));
        }
        all.extend(elements);
    }
    Ok((keys, all))
}

/// The elements of a new batch, once the scheduler has given them a reason or `deadline` has come.
fn once_judged(
    queue: &Queue,
    number: usize,
    requests: &Requests,
    deadline: Instant,
) -> Result<Vec<Element>> {
    loop {
        let elements = queue.elements(number, requests)?;
        let is_open = !elements.is_empty()
            && elements.iter().all(|element| PROVISIONAL.contains(&element.reason.as_str()));
        if !is_open || Instant::now() > deadline {
            return Ok(elements);
        }
        thread::sleep(Duration::from_millis(500));
    }
}
