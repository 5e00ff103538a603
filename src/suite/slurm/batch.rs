//! The work of one array, and the rows that come back from it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use strata_results::whole::write_whole;
use strata_results::{Machine, Record, manifest};

use crate::runner::{self, Limits, Observer};
use crate::suite::folder::{self, Folder};
use crate::suite::row::Group;

/// Within a folder of results.
pub const FOLDER: &str = "slurm";
const ROWS: &str = "rows";

/// Only the `bench` that wrote a batch runs it.
#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub bench_version: String,
    pub folder: PathBuf,
    /// The hash of each input.
    pub inputs: BTreeMap<String, String>,
    /// One for each element of the array.
    pub groups: Vec<Group>,
}

#[derive(Serialize, Deserialize)]
struct Delivery {
    record: Record,
    machine: Machine,
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let read = || -> Result<T> { Ok(serde_json::from_slice(&fs::read(path)?)?) };
    read().with_context(|| format!("{}: cannot read", path.display()))
}

/// Runs one element of the batch in `file`, on a node.
pub fn run_element(
    file: &Path,
    element: usize,
    temp_dir: &Path,
    observer: &dyn Observer,
) -> Result<()> {
    let batch: Batch = read_json(file)?;
    ensure!(
        batch.bench_version == env!("CARGO_PKG_VERSION"),
        "bench {} submitted this job, and has been replaced since",
        batch.bench_version
    );
    let group = batch
        .groups
        .get(element)
        .with_context(|| format!("{}: no element {element}", file.display()))?;
    for (name, path) in group.iter().take(1).flat_map(|row| &row.files) {
        manifest::check_unchanged(&batch.inputs, name, path)?;
    }
    let stem = file.file_stem().unwrap_or_default().display();
    let limits = group.iter().map(|row| &row.job.limits).max_by_key(|limits| limits.cold);
    let limits = Limits { temp_dir: temp_dir.into(), ..limits.cloned().unwrap_or_default() };
    runner::check_limits(&limits)?.iter().for_each(|warning| observer.warn(warning));
    let mut records: Vec<Record> = Vec::new();
    for (number, row) in group.iter().enumerate() {
        let path = batch
            .folder
            .join(FOLDER)
            .join(ROWS)
            .join(format!("{stem}-{element:04}-{number:02}.json"));
        // A job that Slurm has requeued finds some of its rows done.
        if let Ok(Delivery { record, .. }) = read_json(&path) {
            records.push(record);
        } else {
            let record = row.limited_by(&records).run(temp_dir, observer)?;
            records.push(record.clone());
            folder::write_log(&batch.folder, &record)?;
            write_whole(
                &path,
                serde_json::to_vec(&Delivery { record, machine: Machine::this() })?,
            )?;
        }
    }
    Ok(())
}

fn deliveries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.join(FOLDER).join(ROWS)).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    paths
}

/// Whether jobs have left rows that are not merged yet.
pub fn has_deliveries(folder: &Path) -> bool {
    !deliveries(folder).is_empty()
}

/// Moves the rows that jobs have left into the folder's file.
pub fn merge(folder: &mut Folder) -> Result<()> {
    for path in deliveries(&folder.path) {
        let Delivery { record, machine } = read_json(&path)?;
        folder.add_machine(machine)?;
        folder.append(record)?;
        fs::remove_file(&path).with_context(|| format!("{}: cannot remove", path.display()))?;
    }
    folder.settle()
}
