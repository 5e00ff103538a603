//! The paper's experiments, as a suite.

use std::time::Duration;

use anyhow::Result;
use toml::{Table, Value};

use super::Data;
use super::plan::Suite;
use crate::backends::{self, Kind};
use crate::tasks::options::Partition;
use crate::units::{format_size, parse_size};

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
