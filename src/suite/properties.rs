//! The files of properties that a suite gives to the task `check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use strata_models::Model;

use super::inputs::{Named, tidy};
use crate::tasks::options::Options;
use crate::tasks::{Task, check};

/// At the start of a file's name, this stands for the folder of each model.
const BESIDE_THE_MODEL: &str = "{folder}/";

/// The files that `task` reads under `options` besides `input`. Each comes with the name that rows
/// carry, which is its path from the suite's folder `base`.
pub fn files(task: Task, options: &Options, input: &Named, base: &Path) -> Vec<(String, PathBuf)> {
    let file = |written: &String| {
        let name = match written.strip_prefix(BESIDE_THE_MODEL) {
            Some(rest) => tidy(&Path::new(&input.name).with_file_name(rest)),
            None => tidy(written.as_ref()),
        };
        (name.clone(), base.join(name))
    };
    options.properties.iter().filter(|_| task.takes("properties")).map(file).collect()
}

/// `options` with the paths of `files`, which a worker can open from any folder.
pub fn with_paths(options: &Options, files: &[(String, PathBuf)]) -> Options {
    let properties = files.iter().map(|(_, path)| path.display().to_string()).collect();
    Options { properties, ..options.clone() }
}

/// The ids of the formulas that `check` is asked on `input`. They are unknown if a file cannot be
/// read, which its run will report.
pub fn ids(options: &Options, input: &Named, base: &Path) -> Option<HashSet<String>> {
    let options = with_paths(options, &files(Task::Check, options, input, base));
    let path = input.input.path().ok()?;
    let model = Model::load_with(path, options.reading()).ok()?;
    let asked = check::properties(&options, path, &model).ok()?;
    Some(asked.iter().map(|property| property.id().into()).collect())
}
