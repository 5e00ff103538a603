//! Refuses the stated answers of a suite that could never fail, such as one with a misspelt input.

use std::cell::LazyCell;
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use anyhow::Result;

use super::answers::Stated;
use super::experiment::Experiment;
use super::field::Field;
use super::inputs::Named;
use super::properties;
use crate::tasks::Task;

/// Refuses a stated answer that no run would be held to.
pub fn check_answers(experiments: &[Experiment]) -> Result<()> {
    let (mut used, mut unused) = (HashSet::new(), Vec::new());
    for experiment in experiments {
        for answers in &experiment.answers {
            let applies = |(input, task): (&Named, Task)| !answers.of(task, &input.name).is_empty();
            if experiment.instances().into_iter().any(applies) {
                used.insert(answers.place.value.span());
            } else {
                unused.push(answers.place);
            }
        }
    }
    match unused.into_iter().find(|place| !used.contains(&place.value.span())) {
        Some(place) => Err(place.error("no run gives this answer; check its `input` and its task")),
        None => Ok(()),
    }
}

/// Refuses a stated verdict whose formula no experiment asks.
pub fn check_verdicts(experiments: &[Experiment], base: &Path) -> Result<()> {
    let mut is_asked: BTreeMap<(usize, String), (Field, bool)> = BTreeMap::new();
    for experiment in experiments {
        let inputs = experiment.instances().into_iter().filter(|&(_, task)| task == Task::Check);
        for (answers, (input, task)) in
            inputs.flat_map(|it| experiment.answers.iter().map(move |a| (a, it)))
        {
            let ids = LazyCell::new(|| properties::ids(&experiment.options[0], input, base));
            for id in answers.of(task, &input.name).iter().filter_map(Stated::formula) {
                let key = (answers.place.value.span().start, id.to_owned());
                is_asked.entry(key).or_insert((answers.place, false)).1 |=
                    ids.as_ref().is_none_or(|ids| ids.contains(id));
            }
        }
    }
    match is_asked.into_iter().find(|(_, (_, is_asked))| !is_asked) {
        Some(((_, id), (place, _))) => Err(place.error(format!("no run checks a formula `{id}`"))),
        None => Ok(()),
    }
}
