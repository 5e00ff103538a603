//! What makes two records runs of the same thing.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::inputs::RELATION;
use crate::results::Record;
use crate::tasks::Task;
use crate::tasks::options::{Options, Strategy};

/// An input, with the settings that are not the defaults.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance {
    pub input: String,
    settings: Vec<String>,
}

impl Instance {
    pub fn of(record: &Record) -> Self {
        fn setting<T: Serialize + PartialEq>(
            name: &str,
            value: Option<T>,
            default: T,
        ) -> Option<String> {
            let value = serde_json::to_value(value.filter(|value| *value != default)?).ok()?;
            Some(format!("{name} {}", value.as_str().map_or_else(|| value.to_string(), one_line)))
        }
        let default = Options::default();
        let order = record.order.filter(|_| !record.was_chosen("order"));
        let bound = record.bound.filter(|_| !record.was_chosen("bound"));
        let strategy = match record.was_chosen("fallback") {
            true => Some(Strategy::Native),
            false => record.strategy.filter(|_| !record.was_chosen("strategy")),
        };
        let is_auto = ["order", "strategy", "bound"].iter().any(|name| record.was_chosen(name));
        // Beside `--auto`, an option that is given its default value differs from one left open.
        let unless_auto = |default| Some(default).filter(|_| !is_auto);
        let beside = Path::new(&record.input).with_file_name(RELATION);
        let settings = [
            setting("relation", record.relation.as_deref().map(Path::new), &beside),
            setting("partition", record.partition, default.partition),
            is_auto.then(|| "auto".to_owned()),
            setting(
                "order",
                order.map(Some),
                record.task.about().orders.first().copied().and_then(unless_auto),
            ),
            setting("seed", record.seed, default.seed),
            setting("strategy", strategy.map(Some), (!is_auto).then(|| default.strategy())),
            setting("update", record.update, default.update),
            setting("init", record.init.as_deref(), ""),
            setting("bound", bound.map(Some), (!is_auto).then(|| default.bound())),
            setting("net", record.net.as_deref(), ""),
            setting("match", record.matching, default.matching),
            (record.plain_net == Some(true)).then(|| "plain net".to_owned()),
            record.cold.then(|| "cold".to_owned()),
        ];
        Self { input: one_line(&record.input), settings: settings.into_iter().flatten().collect() }
    }
}

/// `text` as it comes back from a row of the CSV file.
fn one_line(text: &str) -> String {
    text.replace(['\n', '\r'], " ")
}

impl fmt::Display for Instance {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.settings.is_empty() {
            write!(out, "{}", self.input)
        } else {
            write!(out, "{} ({})", self.input, self.settings.join(", "))
        }
    }
}

/// A folder has at most one row with each key.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub task: Task,
    pub instance: Instance,
    pub backend: String,
    pub threads: usize,
    pub budget: u64,
    /// Whether the budget is the upper end of a search for the least memory.
    pub is_search: bool,
    pub run: u32,
}

impl Key {
    pub fn of(record: &Record) -> Self {
        Self {
            task: record.task,
            instance: Instance::of(record),
            backend: record.backend.clone(),
            threads: record.threads,
            budget: record.budget(),
            is_search: record.find_mem_bytes.is_some(),
            run: record.run,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { task, instance, backend, run, .. } = self;
        let budget = crate::units::format_size(self.budget);
        let at = if self.is_search { "up to" } else { "at" };
        write!(out, "{task} {instance} on {backend} {at} {budget}, run {run}")
    }
}
