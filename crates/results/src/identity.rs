//! What makes two records runs of the same thing.

use std::fmt;

use crate::contender::Contender;
use crate::key::Role;
use crate::record::{Record, setting};
use crate::units::format_size;

/// Starts the name of a generated relation and set of states.
pub const BUILT_IN_PAIR: &str = "builtin:pair:";

/// The options that `--auto` can choose.
const CHOOSABLE: [&str; 3] = ["order", "strategy", "bound"];

/// The K of `states_K.bdd` or `builtin:pair:K`.
pub fn size_in_name(name: &str) -> Option<u32> {
    let dumped = || name.rsplit('/').next()?.strip_prefix("states_")?.strip_suffix(".bdd");
    name.strip_prefix(BUILT_IN_PAIR).or_else(dumped)?.parse().ok()
}

/// An input, with the options that were asked for and are not the defaults. Times are compared
/// between runs of one instance.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance {
    pub input: String,
    settings: Vec<String>,
}

impl Instance {
    pub fn of(record: &Record) -> Self {
        let is_auto = CHOOSABLE.iter().any(|name| record.was_chosen(name));
        let mut settings: Vec<String> = Vec::new();
        for &key in Record::KEYS {
            if key.name == CHOOSABLE[0] && is_auto {
                settings.push("auto".into());
            }
            let value = match key.name {
                _ if matches!(key.role, Role::Backend(_)) || key.role.default().is_none() => None,
                "strategy" if record.was_chosen("fallback") => Some("native".into()),
                name if record.was_chosen(name) => None,
                // Beside `--auto`, an option that is given its default differs from one left open.
                name if is_auto && CHOOSABLE.contains(&name) => record.text(name),
                _ => record.option(key),
            };
            settings.extend(value.map(|value| setting(record, key, &value)));
        }
        Self { input: record.text("input").unwrap_or_default(), settings }
    }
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

/// Which run a record is. A folder of results has at most one row of each identity.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub task: String,
    pub instance: Instance,
    pub contender: Contender,
    pub budget: u64,
    /// Whether the budget is the upper end of a search for the least memory.
    pub is_search: bool,
    pub run: u32,
}

impl Identity {
    pub fn of(record: &Record) -> Self {
        Self {
            task: record.task.clone(),
            instance: Instance::of(record),
            contender: Contender::of(record),
            budget: record.budget(),
            is_search: record.find_mem_bytes.is_some(),
            run: record.run,
        }
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { task, instance, contender, run, .. } = self;
        let budget = format_size(self.budget);
        let at = if self.is_search { "up to" } else { "at" };
        write!(out, "{task} {instance} on {} {at} {budget}, run {run}", contender.label())
    }
}
