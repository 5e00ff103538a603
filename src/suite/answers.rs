//! The answers that a suite states.

use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;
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
    /// For a verdict, the id of its formula.
    #[serde(default)]
    formula: Option<String>,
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
                "verdicts" => {
                    for verdict in field.members()? {
                        let count = verdict
                            .truth()
                            .map_or_else(|| verdict.count(), |truth| Ok(truth.to_string()))?;
                        let formula = Some(verdict.key.trim().to_owned());
                        answers.counts.push(Stated { key: field.key.to_owned(), formula, count });
                    }
                }
                key => {
                    let truth = field.truth().filter(|_| key == "answer");
                    let count =
                        truth.map_or_else(|| field.count(), |truth| Ok(truth.to_string()))?;
                    answers.counts.push(Stated { key: key.to_owned(), formula: None, count });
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
    /// The id of the formula, if this is a verdict.
    pub fn formula(&self) -> Option<&str> {
        self.formula.as_deref()
    }

    /// Marks `record` as wrong if it found another count.
    pub fn check(&self, record: &mut Record) {
        if record.has_reordered()
            && Record::key(&self.key).is_some_and(|key| key.role == Role::Size)
        {
            return;
        }
        let Self { key, formula, count } = self;
        let (name, found) = match (formula, &record.verdicts) {
            (Some(id), Some(verdicts)) => {
                (format!("{key} {id}"), verdicts.0.get(id).and_then(text))
            }
            _ => (key.clone(), record.text(key)),
        };
        if let Some(found) = found.filter(|found| found != count) {
            record.status = Status::Wrong;
            record.message = Some(format!("{name} is {found}, but the suite states {count}"));
        }
    }
}

/// A verdict as a suite states it, unless it is null.
fn text(verdict: &Value) -> Option<String> {
    verdict.as_str().map(String::from).or(verdict.as_bool().map(|truth| truth.to_string()))
}
