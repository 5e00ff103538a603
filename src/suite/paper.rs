//! The paper's experiments, as a suite.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use strata_results::size_in_name;
use strata_results::units::{format_size, parse_size};
use toml::{Table, Value, toml};

use super::data::Data;
use super::plan::Suite;
use crate::backends::{self, Kind};
use crate::tasks::options::Partition;

const HEADING: &str = "# The paper's experiments. Inputs are named from the folder of --data.\n";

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

/// What the table of Next and Prev at the paper's scale adds to the settings.
pub struct Scale {
    /// The K of the sets `states_K.bdd` that it takes.
    pub sizes: Vec<u32>,
    pub cold_budget: u64,
    pub peer_budget: u64,
}

/// At scale, a peer is stopped at this multiple of our time, and so many states are sampled.
const STOP_PEERS_AT: u32 = 8;
const SAMPLES: u32 = 1200;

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

    let mut text = String::from(HEADING);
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
    Ok(Suite { backends_may_grow: true, ..Suite::parse("the paper's suite", text, &data.base)? })
}

/// Next and Prev on the large sets alone: the paper's table, and its figure on memory.
pub fn at_scale(data: &Data, settings: &Settings, scale: &Scale) -> Result<Suite> {
    let is_wanted = |name: &&str| size_in_name(name).is_some_and(|k| scale.sizes.contains(&k));
    let sets: Vec<&str> = data.sets.iter().map(String::as_str).filter(is_wanted).collect();
    ensure!(
        !sets.is_empty(),
        "{} holds no states_K.bdd with K among {:?}; make them with `bench dump`, or give --sizes",
        data.base.display(),
        scale.sizes
    );
    let is_largest = |name: &&str| {
        let is_beside = |other: &&&str| Path::new(other).parent() == Path::new(name).parent();
        sets.iter().filter(is_beside).all(|other| size_in_name(other) <= size_in_name(name))
    };
    let largest: Vec<&str> = sets.iter().copied().filter(is_largest).collect();
    let all = settings.backends.clone();
    let ours: Vec<&str> = all.iter().copied().filter(|name| !backends::is_peer(name)).collect();
    ensure!(!ours.is_empty(), "--scale sets our engine against the peers; add adiar to --backend");

    let [budget, cold_budget, peer_budget] =
        [settings.budget, scale.cold_budget, scale.peer_budget].map(size);
    let sweep: Vec<String> = settings.sweep.iter().copied().map(size).collect();
    let (repetitions, cold) = (settings.products.repetitions, settings.cold);
    let timeout = format!("{}s", settings.products.timeout.as_secs_f64());
    let shared = toml! {
        version = 1
        repetitions = repetitions
        timeout = timeout
        cold = cold
        skip_hopeless = true
    };
    let against_peers = |task: &str| {
        let (sets, all, budget, peer_budget) =
            (sets.clone(), all.clone(), budget.as_str(), peer_budget.as_str());
        toml! {
            tasks = task
            inputs = sets
            backends = all
            budgets = budget
            peer_budget = peer_budget
            stop_peers_at = STOP_PEERS_AT
            samples = SAMPLES
        }
    };
    let (next, prev) = (against_peers("next"), against_peers("prev"));
    let in_little_memory = toml! {
        tasks = "next"
        inputs = sets
        backends = ours
        budgets = cold_budget
        cold = true
    };
    let figure = toml! {
        tasks = "next"
        inputs = largest
        backends = all
        budgets = sweep
        repetitions = 1
    };
    let mut text = format!("{HEADING}{}", toml::to_string(&shared)?);
    for table in [next, in_little_memory, prev, figure] {
        text += &format!("\n[[experiment]]\n{}", toml::to_string_pretty(&table)?);
    }
    Ok(Suite { inputs_may_change: true, ..Suite::parse("the paper's suite", text, &data.base)? })
}

/// A size that reads back exactly.
fn size(bytes: u64) -> String {
    let short = format_size(bytes);
    if parse_size(&short) == Ok(bytes) { short } else { format!("{bytes}B") }
}
