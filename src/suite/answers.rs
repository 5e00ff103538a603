//! The answers that a suite states.

use anyhow::Result;
use serde::{Deserialize, Serialize};
use strata_results::{Record, Role, Status};

use super::field::Field;
use super::inputs;
use crate::tasks::Task;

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
        let compared = Record::KEYS.iter().filter(|key| key.role.is_compared());
        let keys: Vec<&str> = compared.map(|key| key.name).collect();
        for field in place.entries(&[&["input", "task"], &keys[..]].concat())? {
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
            let keys = keys.join("`, `");
            return Err(place.error(format!("an answer needs `input`, and one of `{keys}`")));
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
        if record.has_reordered()
            && Record::key(&self.key).is_some_and(|key| key.role == Role::Size)
        {
            return;
        }
        let key = &self.key;
        if let Some(found) = record.text(key).filter(|found| *found != self.count) {
            record.status = Status::Wrong;
            record.message = Some(format!("{key} is {found}, but the suite states {}", self.count));
        }
    }
}
