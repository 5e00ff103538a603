//! Finds the inputs of the paper's experiments.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use strata_results::RELATION;

use super::inputs;
use super::plan;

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
const MODEL_EXTENSIONS: [&str; 8] =
    [".pnml", ".tapn", ".bnet", ".booleannet", ".aeon", ".sbml", ".xml", ".tgz"];

/// The inputs, by their names from the folder `base`.
pub struct Data {
    pub(super) base: PathBuf,
    pub(super) models: Vec<String>,
    pub(super) sets: Vec<String>,
    /// The state sets of the experiment on memory.
    pub(super) swept: Vec<String>,
}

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
