//! Submits the rows that are neither done nor queued.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::FOLDER;
use super::batch::{self, Batch};
use super::script::Resources;
use crate::suite::folder::Folder;
use crate::suite::identity::Key;
use crate::suite::manifest;
use crate::suite::plan::{Group, Suite};
use crate::suite::row::Need;
use crate::whole::write_whole;

/// Within Slurm's default `MaxArraySize`.
const MOST_ELEMENTS: usize = 1000;

/// Submits what `folder` lacks, and says what it did through `tell`.
pub fn submit(
    suite: &Suite,
    folder: &mut Folder,
    temp_dir: Option<&Path>,
    tell: impl Fn(&str) -> Result<()>,
) -> Result<()> {
    let place = Place::new(folder.path.canonicalize()?);
    // The queue is read first, so a job that ends meanwhile is seen in the one or in the other.
    let mut taken = place.queued()?;
    batch::merge(folder)?;
    let queued = taken.iter().filter(|key| folder.record(key).is_none()).count();

    let mut classes: BTreeMap<Resources, Vec<Group>> = BTreeMap::new();
    for group in suite.experiments.iter().flatten() {
        let mut missing = Group::new();
        for row in group.iter().filter(|row| taken.insert(row.key())) {
            match row.need(folder) {
                Need::Nothing => {}
                Need::Record(record) => folder.append(*record)?,
                Need::Run => missing.push(row.clone()),
            }
        }
        if !missing.is_empty() {
            classes.entry(Resources::of(&missing)).or_default().push(missing);
        }
    }
    let submitted: usize = classes.values().flatten().map(Vec::len).sum();
    for (needs, groups) in classes {
        for groups in groups.chunks(MOST_ELEMENTS) {
            let number = place.batches().count() + 1;
            let (file, script) = (place.file(number, "json"), place.file(number, "sh"));
            let batch = Batch {
                bench_version: env!("CARGO_PKG_VERSION").to_owned(),
                folder: place.folder.clone(),
                inputs: folder.manifest.inputs.clone(),
                groups: groups.to_vec(),
            };
            write_whole(&file, serde_json::to_vec(&batch)?)?;
            write_whole(&script, suite.requests.script(needs, groups.len(), &file, temp_dir)?)?;
            let mut sbatch = Command::new("sbatch");
            sbatch.args(["--parsable", "--output=job-%A-%a.log"]).args(suite.requests.options());
            sbatch.arg("--chdir").arg(place.folder.join(FOLDER));
            let id =
                output(sbatch.arg(format!("--job-name={}", place.job_name(number))).arg(&script))?;
            tell(&format!("submitted job {}, an array of {}", id.trim(), groups.len()))?;
        }
    }
    tell(&format!(
        "rows: {} done, {queued} queued or running, {submitted} submitted",
        folder.records().len()
    ))
}

/// A folder's numbered batches. Their jobs are known by name, so no id has to be kept.
struct Place {
    folder: PathBuf,
    tag: String,
}

impl Place {
    fn new(folder: PathBuf) -> Self {
        Self { tag: manifest::tag(&folder.to_string_lossy()), folder }
    }

    fn file(&self, number: usize, extension: &str) -> PathBuf {
        self.folder.join(FOLDER).join(format!("batch-{number}.{extension}"))
    }

    fn job_name(&self, number: usize) -> String {
        format!("bench-{}-{number}", self.tag)
    }

    fn batches(&self) -> impl Iterator<Item = usize> {
        (1..).take_while(|&number| self.file(number, "json").exists())
    }

    /// The rows of the elements that are pending or running.
    fn queued(&self) -> Result<HashSet<Key>> {
        let mut keys = HashSet::new();
        for number in self.batches() {
            let name = format!("--name={}", self.job_name(number));
            let listing = output(Command::new("squeue").args([
                "--noheader",
                "--all",
                "--array",
                "--format=%K",
                &name,
            ]))?;
            let batch: Batch = batch::read_json(&self.file(number, "json"))?;
            for element in listing.split_whitespace() {
                let group = element.parse().ok().and_then(|index: usize| batch.groups.get(index));
                let group = group
                    .with_context(|| format!("squeue lists the unknown element `{element}`"))?;
                keys.extend(group.iter().map(|row| row.key()));
            }
        }
        Ok(keys)
    }
}

fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| {
        format!("cannot run {name}; --slurm needs Slurm's commands on the PATH")
    })?;
    ensure!(
        output.status.success(),
        "{name} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
