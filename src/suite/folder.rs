//! A folder of results, held by one `bench` at a time.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use strata_results::csv::{Appender, Columns};
use strata_results::manifest::{self, Manifest};
use strata_results::runs::{self, Runs};
use strata_results::whole::write_whole;
use strata_results::{Identity, Machine, Record, Status, agreement};

use super::plan::Suite;
use super::row::{Need, Row};
use crate::lock::{self, Lock};

const SUITE: &str = "suite.toml";
const LOGS: &str = "logs";
/// What a run writes, and so may not find in a folder that it did not start.
const WRITTEN: [&str; 6] = [runs::FILE, LOGS, "slurm", "report.html", "tables", "plots"];

pub struct Folder {
    pub path: PathBuf,
    pub manifest: Manifest,
    /// What a user should be told about the file of rows as it was found.
    pub warnings: Vec<String>,
    records: Vec<Record>,
    index: HashMap<Identity, usize>,
    /// The columns of the file of rows.
    columns: Columns,
    _lock: Lock,
}

impl Folder {
    /// Starts a folder for `suite`, or resumes the one that it started.
    pub fn start(path: &Path, suite: &Suite) -> Result<Self> {
        let name = path.display();
        let kept = fs::read_to_string(path.join(SUITE)).ok();
        if Manifest::read(path)?.is_none() {
            let other_suite = kept.as_ref().filter(|kept| **kept != suite.text).map(|_| SUITE);
            if let Some(file) =
                WRITTEN.into_iter().find(|file| path.join(file).exists()).or(other_suite)
            {
                bail!(
                    "{name} already holds a {file} that this suite did not write; give --out a new folder"
                );
            }
        }
        fs::create_dir_all(path).with_context(|| format!("{name}: cannot make the folder"))?;
        let mut folder = Self::open(path)?.with_context(|| format!("{name}: {}", lock::BUSY))?;
        ensure!(
            kept.as_ref().is_none_or(|kept| suite.is_same_as(kept)),
            "{name} holds the results of another suite, {}; resume with the same settings, or give --out a new folder",
            path.join(SUITE).display()
        );
        folder.admit(suite)?;
        folder.manifest.write(path)?;
        if kept.is_none_or(|kept| {
            (suite.inputs_may_change || suite.backends_may_grow) && kept != suite.text
        }) {
            write_whole(&path.join(SUITE), &suite.text)?;
        }
        folder.settle()?;
        Ok(folder)
    }

    /// Takes hold of a folder, unless another process has it.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let cannot = || format!("{}: cannot write to the folder", path.display());
        let Some(lock) = Lock::take(path).with_context(cannot)? else { return Ok(None) };
        let manifest = Manifest::read(path)?.unwrap_or_default();
        let file = path.join(runs::FILE);
        let (mut runs, mut columns) = (Runs::default(), Columns::ALL);
        if file.exists() {
            // This refuses a file with other columns, which writing it again would lose.
            columns = Appender::open(&file)?.columns;
            runs = runs::read(&file)?;
        }
        let Runs { records, warnings } = runs;
        let index = index(&records);
        Ok(Some(Self {
            path: path.into(),
            manifest,
            warnings,
            records,
            index,
            columns,
            _lock: lock,
        }))
    }

    /// Notes the suite's backends and inputs, and refuses one that has changed under its results.
    fn admit(&mut self, suite: &Suite) -> Result<()> {
        for Record { backend, backend_version: version, .. } in suite.rows().map(|row| &row.blank) {
            let before = self.manifest.backends.entry(backend.clone()).or_insert(version.clone());
            ensure!(
                before == version,
                "{} has results of {backend} {before}, and this is {version}; give --out a new folder",
                self.path.display()
            );
        }
        for (name, path) in suite.files() {
            let hash = manifest::hash(&path);
            if self.manifest.inputs.get(&name).is_some_and(|before| *before != hash) {
                let reads = |record: &Record| {
                    record.input == name
                        || record.relation.as_ref() == Some(&name)
                        || record
                            .properties
                            .iter()
                            .flat_map(|it| it.split("; "))
                            .any(|it| it == name)
                        || record.matching.is_some() && is_one_of_two(&name, &record.input)
                };
                if self
                    .records
                    .iter()
                    .any(|record| reads(record) && record.status != Status::BadInput)
                {
                    manifest::check_unchanged(&self.manifest.inputs, &name, &path)?;
                }
                // It was only ever refused, so its mended form gets a new try.
                self.records.retain(|record| !reads(record));
            }
            self.manifest.inputs.insert(name, hash);
        }
        self.index = index(&self.records);
        self.manifest.planned_rows = suite.rows().count();
        Ok(())
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    pub fn record(&self, key: &Identity) -> Option<&Record> {
        self.index.get(key).map(|&index| &self.records[index])
    }

    /// What the folder's records leave to do for `row`.
    pub fn need(&self, row: &Row) -> Need {
        row.need(|key| self.record(key))
    }

    /// Adds a row for good, unless the folder has it.
    pub fn append(&mut self, record: Record) -> Result<()> {
        let key = Identity::of(&record);
        if !self.index.contains_key(&key) {
            let file = self.path.join(runs::FILE);
            Appender::open(&file)?.append(&record)?;
            File::open(&file)?.sync_data()?;
            self.index.insert(key, self.records.len());
            self.records.push(Record { log: String::new(), ..record });
        }
        Ok(())
    }

    /// Notes a machine that ran a row. Returns whether it is new, and not the first.
    pub fn add_machine(&mut self, machine: Machine) -> Result<bool> {
        if self.manifest.machines.contains(&machine) {
            return Ok(false);
        }
        self.manifest.machines.push(machine);
        self.manifest.write(&self.path)?;
        Ok(self.manifest.machines.len() > 1)
    }

    /// Compares the backends' answers afresh, and leaves the file with whole rows and the verdicts.
    pub fn settle(&mut self) -> Result<()> {
        self.records.iter_mut().for_each(agreement::withdraw_vote);
        agreement::mark_wrong(&mut self.records);
        for record in self.records.iter().filter(|record| agreement::was_outvoted(record)) {
            write_log(&self.path, record)?;
        }
        let (file, bytes) =
            (self.path.join(runs::FILE), runs::encode(&self.records, self.columns)?);
        if fs::read(&file).is_ok_and(|before| before == bytes) {
            Ok(())
        } else {
            write_whole(&file, bytes)
        }
    }
}

fn index(records: &[Record]) -> HashMap<Identity, usize> {
    records.iter().map(Identity::of).zip(0..).collect()
}

/// Keeps what a failed run printed.
pub fn write_log(folder: &Path, record: &Record) -> Result<()> {
    if record.status == Status::Ok {
        return Ok(());
    }
    let key = Identity::of(record);
    let stem = record.input.rsplit('/').next().unwrap_or_default().chars().take(60);
    let stem: String =
        stem.map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '-' }).collect();
    let name = format!(
        "{}-{stem}-{}-{}.log",
        key.task,
        key.contender.name,
        manifest::tag(&format!("{key} {}", key.contender.threads))
    );
    let message = record.message.as_deref().unwrap_or_default();
    write_whole(
        &folder.join(LOGS).join(name),
        format!("{key}\n{}: {message}\n{}", record.status, record.log),
    )
}

/// Whether `name` is the first or the second file in the `input` of a pair of circuits.
fn is_one_of_two(name: &str, input: &str) -> bool {
    input.starts_with(&format!("{name} ")) || input.ends_with(&format!(" {name}"))
}
