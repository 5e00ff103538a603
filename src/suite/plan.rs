//! From a suite file to the rows that it asks for.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use strata_api::Info;
use toml::{Table, Value};

use super::experiment::{self, Experiment};
use super::field::{Field, Source};
use super::inputs::Named;
use super::requests::Requests;
use super::row::{Group, Patience, Row};
use super::selection::Selection;
use super::unused_answers::{check_answers, check_verdicts};
use crate::backends;
use crate::pairs::bit_net;
use crate::runner::{Job, Limits};
use crate::tasks::Input;
use crate::tasks::options::Options;

/// The version of the suite file's keys.
const VERSION: u32 = 1;

pub struct Suite {
    pub text: String,
    /// The groups of each experiment, in the order in which they run. Experiments may share rows.
    pub experiments: Vec<Vec<Group>>,
    pub requests: Requests,
    /// Whether its lists of inputs were found in a folder that may still be filling. Like the
    /// matches of a pattern, they may then differ from those of the command that started the run.
    pub inputs_may_change: bool,
    /// Whether its backends were found by what is installed, and so may be more than at the start.
    pub backends_may_grow: bool,
}

impl Suite {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes =
            std::fs::read(path).with_context(|| format!("{name}: cannot read the suite"))?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Self::parse(
            &name,
            decode(&name, &bytes)?,
            &folder.unwrap_or(Path::new(".")).canonicalize()?,
        )
    }

    /// Reads `text`, whose patterns start from the absolute folder `base`.
    pub fn parse(name: &str, text: String, base: &Path) -> Result<Self> {
        let source = Source { name, text: &text };
        let document = source.parse()?;
        let root = Field { source: &source, key: "", value: &document };
        let (mut shared, mut tables, mut requests) =
            (Experiment::new(), vec![], Requests::default());
        let keys = experiment::keys();
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        for field in root.entries(&[&keys[..], &["version", "experiment", "slurm"]].concat())? {
            match field.key {
                "version" if field.number(1..=u32::MAX)? == VERSION => {}
                "version" => {
                    return Err(field.error(format!(
                        "this bench reads suites of version {VERSION}; use a newer one"
                    )));
                }
                "experiment" => tables = field.each(Ok)?,
                "slurm" => requests = Requests::read(field)?,
                _ => shared.set(field, base)?,
            }
        }
        let mut experiments = Vec::new();
        for &table in &tables {
            let mut experiment = shared.clone();
            table.entries(&keys)?.into_iter().try_for_each(|field| experiment.set(field, base))?;
            experiment.check(table)?;
            experiments.push(experiment);
        }
        if tables.is_empty() {
            shared.check(root)?;
            experiments.push(shared);
        }
        check_answers(&experiments)?;
        check_verdicts(&experiments, base)?;
        let experiments = experiments.iter().map(|e| groups(e, base)).collect::<Result<_>>()?;
        Ok(Self {
            experiments,
            requests,
            text: text.clone(),
            inputs_may_change: false,
            backends_may_grow: false,
        })
    }

    /// Whether `text` is this suite, apart from its layout, its comments and its requests to Slurm.
    pub fn is_same_as(&self, text: &str) -> bool {
        let (Ok(mut stored), Ok(own)) = (text.parse::<Table>(), self.text.parse::<Table>()) else {
            return text == self.text;
        };
        let lists = experiments_of(&mut stored)
            .filter_map(|table| table.get("backends")?.as_array().cloned());
        let earlier: Vec<Value> = lists.flatten().collect();
        let meaning = |mut suite: Table| {
            suite.remove("slurm");
            for experiment in experiments_of(&mut suite) {
                if self.inputs_may_change {
                    experiment.remove("inputs");
                }
                let backends = experiment.get_mut("backends").and_then(Value::as_array_mut);
                if let Some(backends) = backends.filter(|_| self.backends_may_grow) {
                    backends.retain(|backend| earlier.contains(backend));
                }
            }
            suite
        };
        meaning(stored) == meaning(own)
    }

    /// Drops the rows that are not in `selection`.
    pub fn narrow(&mut self, selection: &Selection) {
        for groups in &mut self.experiments {
            groups.iter_mut().for_each(|group| group.retain(|row| selection.has(row)));
            groups.retain(|group| !group.is_empty());
        }
    }

    /// Each distinct row once.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        let mut seen = HashSet::new();
        self.experiments.iter().flatten().flatten().filter(move |row| seen.insert(row.identity()))
    }

    /// The files that the rows read, by name.
    pub fn files(&self) -> BTreeMap<String, PathBuf> {
        self.rows().flat_map(|row| row.files.iter().cloned()).collect()
    }
}

fn experiments_of(suite: &mut Table) -> impl Iterator<Item = &mut Table> {
    let list = suite.get_mut("experiment").and_then(Value::as_array_mut);
    list.into_iter().flatten().filter_map(Value::as_table_mut)
}

/// UTF-8, or UTF-16 with its byte-order mark, with any line ends.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if is_damaged || text.contains('\0') {
        let line = text.lines().position(|line| line.contains(['\u{fffd}', '\0'])).unwrap_or(0) + 1;
        anyhow::bail!("{name}:{line}: this is not UTF-8 text; save the file as UTF-8");
    }
    Ok(text)
}

fn has_net(input: &Named) -> bool {
    matches!(&input.input, Input::Pair { relation, .. } if bit_net::file_beside(relation).exists())
}

fn groups(experiment: &Experiment, base: &Path) -> Result<Vec<Group>> {
    let mut contenders: Vec<(&str, Info, Options)> = Vec::new();
    for &(backend, setup) in &experiment.backends {
        let info = (backends::find(backend)?.info)();
        for options in &experiment.options {
            contenders.push((backend, info.clone(), options.with_setup(setup)?));
        }
    }
    let instances = experiment.instances();
    let mut groups = Vec::new();
    for run in 1..=experiment.repetitions {
        for &(input, task) in &instances {
            let stated: Vec<_> =
                experiment.answers.iter().flat_map(|a| a.of(task, &input.name)).collect();
            let partitions =
                if input.is_model() { &experiment.partitions } else { &experiment.partitions[..1] };
            for (&partition, &memory) in
                partitions.iter().flat_map(|p| experiment.budgets.iter().map(move |b| (p, b)))
            {
                let row = |(backend, info, options): &(&str, Info, Options)| {
                    let is_peer = backends::is_peer(backend);
                    let patience = experiment.stop_peers_at.filter(|_| is_peer);
                    let patience = patience.map(|factor| Patience { factor, budget: memory });
                    let memory = experiment.peer_budget.filter(|_| is_peer).unwrap_or(memory);
                    let job = Job {
                        samples: experiment.samples.filter(|_| !is_peer && has_net(input)),
                        find_memory: experiment.find_memory,
                        options: Options { partition, ..options.clone() },
                        limits: Limits { memory, ..experiment.limits.clone() },
                        ..Job::new(task, input.input.clone(), backend)
                    };
                    let row = Row::new(job, info.clone(), input, run, base);
                    Row {
                        stated: stated.clone(),
                        skip_hopeless: experiment.skip_hopeless,
                        patience,
                        ..row
                    }
                };
                // A backend that has only one setup gives the same row for each.
                let mut seen = HashSet::new();
                let mut group: Group =
                    contenders.iter().map(row).filter(|row| seen.insert(row.identity())).collect();
                // A peer's limit follows from our engine's time, so that comes first.
                group.sort_by_key(|row| row.patience.is_some());
                groups.push(group);
            }
        }
    }
    Ok(groups)
}
