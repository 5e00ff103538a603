//! The paper's experiments, as a suite.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use toml::{Table, Value};

use super::inputs::{self, RELATION};
use super::plan::{self, Suite};
use crate::backends::{self, Kind};
use crate::tasks::options::Partition;
use crate::units::{format_size, parse_size};

const BUILT_IN_MODELS: [&str; 7] = [
    "builtin:philosophers-6",
    "builtin:philosophers-9",
    "builtin:queens-5",
    "builtin:buffers-5",
    "builtin:buffers-8",
    "builtin:network-8",
    "builtin:network-11",
];
const BUILT_IN_SETS: [&str; 3] = ["builtin:pair:13", "builtin:pair:15", "builtin:pair:17"];
const BUILT_IN_SWEPT: &str = "builtin:pair:19";

/// The extensions by which `--data` knows a model, with or without `.gz`.
const MODEL_EXTENSIONS: [&str; 6] = [".pnml", ".bnet", ".aeon", ".sbml", ".xml", ".tgz"];

/// The inputs, by their names from the folder `base`.
pub struct Data {
    base: PathBuf,
    models: Vec<String>,
    sets: Vec<String>,
    /// The state sets of the experiment on memory.
    swept: Vec<String>,
}

/// The repetitions and the time limit of a kind of task.
pub struct Effort {
    pub repetitions: u32,
    pub timeout: Duration,
}

pub struct Settings {
    pub backends: Vec<&'static str>,
    pub partitions: Vec<Partition>,
    pub models: Effort,
    pub products: Effort,
    pub budget: u64,
    /// The other budgets of the experiment on memory.
    pub sweep: Vec<u64>,
    pub cold: bool,
}

/// Tasks, inputs, backends, their effort, and further budgets.
type Experiment<'a> = (&'a [&'a str], &'a [String], &'a [&'a str], &'a Effort, &'a [u64]);

impl Data {
    pub fn built_in() -> Self {
        let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Self {
            base: PathBuf::new(),
            models: names(&BUILT_IN_MODELS),
            sets: names(&BUILT_IN_SETS),
            swept: names(&[BUILT_IN_SWEPT]),
        }
    }

    /// The state sets under `folder`, and its models or those that the file `list` names.
    pub fn find(folder: &Path, list: Option<&Path>) -> Result<Self> {
        let name = folder.display();
        let base =
            folder.canonicalize().with_context(|| format!("{name}: cannot open the data"))?;
        let mut data = Self { base, models: Vec::new(), sets: Vec::new(), swept: Vec::new() };
        data.search(Path::new(""), &mut Vec::new())?;
        if let Some(list) = list {
            data.models = data.listed(list)?;
        }
        ensure!(
            !data.models.is_empty() || !data.sets.is_empty(),
            "{name} holds no model ({}), and no folder with a {RELATION} and state sets",
            MODEL_EXTENSIONS.join(", ")
        );
        Ok(data)
    }

    /// Follows links, but enters no folder of `seen` again.
    fn search(&mut self, within: &Path, seen: &mut Vec<PathBuf>) -> Result<()> {
        let folder = self.base.join(within);
        let cannot = || format!("{}: cannot list the folder", folder.display());
        let real = folder.canonicalize().with_context(cannot)?;
        if seen.contains(&real) {
            return Ok(());
        }
        seen.push(real);
        let mut entries = BTreeMap::new();
        for entry in folder.read_dir().with_context(cannot)? {
            let entry = entry.with_context(cannot)?;
            entries.insert(entry.file_name(), entry.path());
        }
        let mut sets: Vec<(u64, String)> = Vec::new();
        for (file, path) in
            entries.iter().filter(|(file, _)| !file.as_encoded_bytes().starts_with(b"."))
        {
            let name = inputs::tidy(&within.join(file));
            let plain = name.to_lowercase().replace(".tar.gz", ".tgz");
            if path.is_dir() {
                self.search(&within.join(file), seen)?;
            } else if MODEL_EXTENSIONS
                .iter()
                .any(|end| plain.trim_end_matches(".gz").ends_with(end))
            {
                self.models.push(name);
            } else if inputs::is_state_set(&name)
                && file != RELATION
                && folder.join(RELATION).exists()
            {
                sets.push((path.metadata().map_or(0, |file| file.len()), name));
            }
        }
        self.swept.extend(sets.iter().max().map(|(_, largest)| largest.clone()));
        self.sets.extend(sets.into_iter().map(|(_, name)| name));
        Ok(())
    }

    /// One path a line, from the list's own folder or else from `base`.
    fn listed(&self, list: &Path) -> Result<Vec<String>> {
        let name = list.display().to_string();
        let bytes = std::fs::read(list).with_context(|| format!("{name}: cannot read the list"))?;
        let beside = list.canonicalize()?.with_file_name("");
        let mut models = Vec::new();
        for (line, number) in plan::decode(&name, &bytes)?.lines().map(str::trim).zip(1..) {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let places = [beside.join(line), self.base.join(line)];
            let found = places
                .iter()
                .filter(|path| path.is_file())
                .find_map(|path| path.strip_prefix(&self.base).ok());
            let found = found.with_context(|| {
                format!("{name}:{number}: `{line}` is no file under {}", self.base.display())
            })?;
            models.push(inputs::tidy(found));
        }
        Ok(models)
    }
}

/// The suite is written out and read back, so that the copy in the folder is what ran.
pub fn suite(data: &Data, settings: &Settings) -> Result<Suite> {
    let of_kind = |kind: Kind| -> Vec<&str> {
        let is_of_kind = |name: &&str| backends::find(name).is_ok_and(|entry| entry.kind == kind);
        settings.backends.iter().copied().filter(is_of_kind).collect()
    };
    let (own, peers, versions) = (of_kind(Kind::Own), of_kind(Kind::Peer), of_kind(Kind::Version));
    let rivals = [&own[..], &peers].concat();
    // The paper sets Adiar against BuDDy.
    let swept: Vec<&str> = own
        .iter()
        .chain(peers.iter().find(|&&name| name == "buddy").or(peers.first()))
        .copied()
        .collect();
    let once = Effort { repetitions: 1, ..settings.products };

    let mut text =
        String::from("# The paper's experiments. Inputs are named from the folder of --data.\n");
    let mut shared = Table::new();
    shared.insert("version".into(), 1.into());
    shared.insert("budgets".into(), size(settings.budget).into());
    shared.insert("partitions".into(), Value::try_from(&settings.partitions)?);
    shared.insert("cold".into(), settings.cold.into());
    shared.insert("skip_hopeless".into(), true.into());
    text += &toml::to_string(&shared)?;

    // Each gets an equal share of a time limit. A row that two of them name runs once.
    let experiments: [Experiment; 7] = [
        (&["next"], &data.sets, &rivals, &settings.products, &[]),
        (&["prev"], &data.sets, &rivals, &settings.products, &[]),
        (&["reach", "deadlock"], &data.models, &rivals, &settings.models, &[]),
        (&["reach", "scc"], &data.models, &rivals, &settings.models, &[]),
        (&["next", "prev"], &data.sets, &versions, &settings.products, &[]),
        (&["reach", "deadlock", "scc"], &data.models, &versions, &settings.models, &[]),
        (&["next"], &data.swept, &swept, &once, &settings.sweep),
    ];
    for (tasks, inputs, backends, effort, sweep) in experiments {
        if inputs.is_empty() || backends.is_empty() {
            continue;
        }
        let mut table = Table::new();
        table.insert("tasks".into(), tasks.to_vec().into());
        table.insert("inputs".into(), inputs.to_vec().into());
        table.insert("backends".into(), backends.to_vec().into());
        table.insert("repetitions".into(), effort.repetitions.into());
        table.insert("timeout".into(), format!("{}s", effort.timeout.as_secs_f64()).into());
        if !sweep.is_empty() {
            let budgets: Vec<String> =
                [&[settings.budget], sweep].concat().into_iter().map(size).collect();
            table.insert("budgets".into(), budgets.into());
        }
        text += &format!("\n[[experiment]]\n{}", toml::to_string_pretty(&table)?);
    }
    Suite::parse("the paper's suite", text, &data.base)
}

/// A size that reads back exactly.
fn size(bytes: u64) -> String {
    let short = format_size(bytes);
    if parse_size(&short) == Ok(bytes) { short } else { format!("{bytes}B") }
}
