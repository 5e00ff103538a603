//! The answers that a suite states.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::field::Field;
use super::inputs;
use crate::results::{Record, Status};
use crate::tasks::Task;

/// In the message of a run that is wrong by a stated answer, and not by the other backends'.
pub const STATED: &str = ", but the suite states ";

/// An `[[answers]]` table.
#[derive(Clone)]
pub struct Answers<'a> {
    pub place: Field<'a>,
    input: String,
    task: Option<Task>,
    counts: Vec<Stated>,
}

/// One count or truth value that a run must find.
#[derive(Clone, Serialize, Deserialize)]
pub struct Stated {
    key: String,
    count: String,
}

impl<'a> Answers<'a> {
    pub fn read(place: Field<'a>) -> Result<Self> {
        let mut answers = Self { place, input: String::new(), task: None, counts: Vec::new() };
        for field in
            place.entries(&["input", "task", "answer", "states", "nodes", "deadlocks", "sccs"])?
        {
            match field.key {
                "input" => answers.input = inputs::name(field)?,
                "task" => answers.task = Some(field.name()?),
                key => {
                    let truth = field.truth().filter(|_| key == "answer");
                    let count =
                        truth.map_or_else(|| field.count(), |truth| Ok(truth.to_string()))?;
                    answers.counts.push(Stated { key: key.to_owned(), count });
                }
            }
        }
        if answers.input.is_empty() || answers.counts.is_empty() {
            return Err(place.error(
                "an answer needs `input`, and `answer`, `states`, `nodes`, `deadlocks` or `sccs`",
            ));
        }
        if answers.task.is_none() && inputs::is_state_set(&answers.input) {
            return Err(place.error("an answer for a state set needs `task`: next or prev"));
        }
        Ok(answers)
    }

    /// The counts that `task` must find on `input`.
    pub fn of(&self, task: Task, input: &str) -> Vec<Stated> {
        let is_answered = |stated: &&Stated| task.about().answers.contains(&stated.key.as_str());
        let applies = self.input == input && self.task.is_none_or(|own| own == task);
        self.counts.iter().filter(|_| applies).filter(is_answered).cloned().collect()
    }
}

impl Stated {
    /// Marks `record` as wrong if it found another count.
    pub fn check(&self, record: &mut Record) {
        let found = counts(record).into_iter().find(|(key, _)| *key == self.key);
        if let Some((key, found)) = found.filter(|(_, found)| *found != self.count) {
            record.status = Status::Wrong;
            record.message = Some(format!("{key} is {found}{STATED}{}", self.count));
        }
    }
}

/// The counts that a run found, by their keys.
pub fn counts(record: &Record) -> Vec<(&'static str, String)> {
    record.answers().into_iter().filter_map(|(key, count)| Some((key, count?))).collect()
}
