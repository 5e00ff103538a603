//! From a suite's patterns to its inputs.

use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use strata_models as models;
use strata_results::{BUILT_IN_PAIR, RELATION};

use super::field::Field;
use crate::tasks::{Input, Task};

/// An input, under the name that its rows carry: its path from the suite's folder.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub input: Input,
    /// The files that it reads, by name.
    pub files: Vec<(String, PathBuf)>,
}

impl Named {
    pub fn is_model(&self) -> bool {
        matches!(self.input, Input::Model(_))
    }

    /// The bytes of its own file: a guess at how long it takes, relative to others.
    pub fn size(&self) -> u64 {
        self.files.first().and_then(|(_, path)| path.metadata().ok()).map_or(0, |file| file.len())
    }
}

/// A path with no `.` and no doubled separator.
pub fn tidy(path: &Path) -> String {
    path.components()
        .filter(|part| *part != Component::CurDir)
        .collect::<PathBuf>()
        .display()
        .to_string()
}

pub fn is_state_set(name: &str) -> bool {
    name.starts_with(BUILT_IN_PAIR) || name.to_lowercase().ends_with(".bdd")
}

/// The name that the rows of an item's input carry.
pub fn name(item: Field) -> Result<String> {
    if item.is_list() {
        return Ok(item.each(name)?.join(" "));
    }
    item.text().map(|text| tidy(text.as_ref())).or_else(|error| item.count().map_err(|_| error))
}

/// The inputs that one item of `inputs` names: a number, a list of two circuits, or a pattern.
pub fn named_by(item: Field, base: &Path) -> Result<Vec<Named>> {
    if item.is_list() {
        let names = item.each(Field::text)?;
        let [first, second] = names[..] else {
            return Err(item.error("a list among the inputs names two circuits"));
        };
        return Ok(vec![circuits([first, second], base).map_err(|error| item.error(error))?]);
    }
    let (name, pattern) = (name(item)?, item.text().ok());
    let is_file = |name: &str| base.join(name).is_file();
    let named = match (name.parse(), name.split_once(' ')) {
        _ if pattern.is_some_and(is_file) => find(&name, base),
        (Ok(size), _) => Ok(vec![Named { name, input: Input::Size(size), files: Vec::new() }]),
        (_, Some((first, second))) if is_file(first) && is_file(second) => {
            circuits([first, second], base).map(|pair| vec![pair])
        }
        _ => find(pattern.unwrap_or(&name), base),
    };
    named.map_err(|error| item.error(error))
}

fn circuits(names: [&str; 2], base: &Path) -> Result<Named> {
    let names = names.map(|name| tidy(name.as_ref()));
    let (mut paths, mut files) = (names.each_ref().map(PathBuf::from), Vec::new());
    for (name, path) in names.iter().zip(&mut paths) {
        if models::is_builtin(path) {
            models::Circuit::load(path)?;
            continue;
        }
        *path = base.join(name);
        ensure!(path.is_file(), "there is no circuit {name} in the folder {}", base.display());
        files.push((name.clone(), path.clone()));
    }
    Ok(Named { name: names.join(" "), input: Input::Circuits(paths), files })
}

/// A file is a formula if some task knows it by its name, and else a model.
fn model_or_formula(path: PathBuf) -> Input {
    let is_formula = Task::benchmarks().any(|task| task.about().reads.claims(&path));
    if is_formula { Input::Formula(path) } else { Input::Model(path) }
}

/// The inputs that `pattern` names, from the folder `base`.
fn find(pattern: &str, base: &Path) -> Result<Vec<Named>> {
    if models::is_builtin(pattern.as_ref()) {
        return Ok(vec![Named {
            name: pattern.to_owned(),
            input: built_in(pattern)?,
            files: Vec::new(),
        }]);
    }
    let mut paths = vec![base.join(pattern)];
    if !paths[0].exists() {
        let whole = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(pattern);
        let options =
            glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let matches = glob::glob_with(&whole.to_string_lossy(), options);
        let matches =
            matches.map_err(|error| anyhow::anyhow!("`{pattern}` is no pattern: {}", error.msg))?;
        paths = matches.collect::<Result<_, _>>()?;
    }
    paths.retain(|path| path.is_file() && !path.ends_with(RELATION));
    ensure!(
        !paths.is_empty(),
        "`{pattern}` matches no model, formula or state set; patterns name files, from the folder {}",
        base.display()
    );
    paths.into_iter().map(|path| file(path, base)).collect()
}

fn file(path: PathBuf, base: &Path) -> Result<Named> {
    let name_of = |path: &Path| tidy(path.strip_prefix(base).unwrap_or(path));
    let name = name_of(&path);
    ensure!(path.to_str().is_some(), "the name {name} is not UTF-8; rename the file");
    let mut files = vec![(name.clone(), path.clone())];
    if !is_state_set(&name) {
        return Ok(Named { name, input: model_or_formula(path), files });
    }
    let relation = path.with_file_name(RELATION);
    ensure!(relation.is_file(), "the state set {name} has no {RELATION} beside it");
    files.push((name_of(&relation), relation.clone()));
    Ok(Named { name, input: Input::Pair { relation, states: path }, files })
}

fn built_in(name: &str) -> Result<Input> {
    let Some(size) = name.strip_prefix(BUILT_IN_PAIR) else {
        let input = model_or_formula(name.into());
        match &input {
            Input::Formula(path) => models::check_readable(path)?,
            _ => drop(models::Model::load(name)?),
        }
        return Ok(input);
    };
    let size = size.parse().ok().filter(|size| (4..=30).contains(size));
    Ok(Input::BuiltInPair {
        size: size.with_context(|| format!("the size in `{name}` must be from 4 to 30"))?,
    })
}
