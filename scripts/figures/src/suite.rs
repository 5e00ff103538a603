//! The stored rows of one suite, by instance.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::text::{median, number};

/// The columns of a record that some figure shows.
#[derive(Clone, Default, Deserialize)]
pub struct Run {
    pub task: String,
    pub backend: String,
    pub input: String,
    pub threads: u32,
    pub mem_bytes: u64,
    pub cold: bool,
    pub status: String,
    pub seconds: Option<f64>,
    pub load_seconds: Option<f64>,
    pub total_seconds: f64,
    pub spilled_bytes: Option<u64>,
    pub peak_disk_bytes: Option<u64>,
    pub stopped_after_seconds: Option<f64>,
    pub timeout_seconds: Option<f64>,
    pub nodes: Option<u64>,
    pub steps: Option<u64>,
    pub order: Option<String>,
}

/// All runs of one task on one input.
pub struct Instance {
    pub task: String,
    /// The input, without the folders and extensions that say nothing.
    pub name: String,
    pub runs: Vec<Run>,
}

/// The repetitions of one backend under the same flags. There may be none.
pub struct Cell<'a>(pub Vec<&'a Run>);

/// Our own backends, and the peers with the names of their packages.
pub const OURS: [&str; 2] = ["hybrid", "adiar"];
pub const PEERS: [(&str, &str); 8] = [
    ("buddy", "BuDDy"),
    ("cudd", "CUDD"),
    ("sylvan", "Sylvan"),
    ("oxidd", "OxiDD"),
    ("libbdd", "LibBDD"),
    ("ruddy", "Ruddy"),
    ("cal", "CAL"),
    ("adiar-cpp", "C++ Adiar"),
];

/// A backend as a page names it.
pub fn title(backend: &str) -> String {
    let peer = PEERS.iter().find(|(name, _)| *name == backend);
    peer.map_or(format!("`{backend}`"), |(_, package)| (*package).to_owned())
}

/// Those of our backends and of the peers that have a run.
pub fn backends(instances: &[Instance]) -> Vec<&'static str> {
    let has_run = |name: &&str| instances.iter().any(|instance| !instance.of(name).0.is_empty());
    OURS.into_iter().chain(PEERS.map(|(name, _)| name)).filter(has_run).collect()
}

/// Refuses a suite with a wrong answer, since no figure may rest on one.
pub fn read(results: &Path, name: &str) -> Result<Vec<Instance>> {
    let path = results.join(name).join("runs.csv");
    let reader = csv::Reader::from_path(&path).with_context(|| path.display().to_string())?;
    let mut instances: BTreeMap<(String, String), Vec<Run>> = BTreeMap::new();
    for run in reader.into_deserialize() {
        let run: Run = run.with_context(|| path.display().to_string())?;
        ensure!(
            run.status != "wrong",
            "{}: {} is wrong on {}",
            path.display(),
            run.backend,
            run.input
        );
        instances.entry((run.task.clone(), short_name(&run.input))).or_default().push(run);
    }
    Ok(instances.into_iter().map(|((task, name), runs)| Instance { task, name, runs }).collect())
}

fn short_name(input: &str) -> String {
    let short = |path: &str| match path.rsplit('/').collect::<Vec<_>>()[..] {
        [file, folder, ..] if file.starts_with("states_") => {
            format!("{folder} 2^{}", file.trim_start_matches("states_").trim_end_matches(".bdd"))
        }
        [file, ..] => file.split('.').next().unwrap_or(file).to_owned(),
        [] => String::new(),
    };
    input.split(' ').map(short).collect::<Vec<_>>().join(", ")
}

impl Instance {
    pub fn of(&self, backend: &str) -> Cell<'_> {
        self.with(|run| run.backend == backend)
    }

    pub fn with(&self, is_wanted: impl Fn(&Run) -> bool) -> Cell<'_> {
        Cell(self.runs.iter().filter(|run| is_wanted(run)).collect())
    }

    /// False for Reachability on a network whose states are all initial.
    pub fn takes_a_step(&self) -> bool {
        self.runs.iter().all(|run| run.steps != Some(0))
    }
}

impl Cell<'_> {
    /// The median of a figure, in which a failed run counts as endless.
    pub fn median(&self, figure: impl Fn(&Run) -> Option<f64>) -> Option<f64> {
        let value =
            |run: &&Run| figure(run).filter(|_| run.status == "ok").unwrap_or(f64::INFINITY);
        median(self.0.iter().map(value).collect()).filter(|value| value.is_finite())
    }

    pub fn time(&self) -> Option<f64> {
        self.median(|run| run.seconds)
    }

    /// The time at which a peer was stopped, which is a lower bound on its own.
    pub fn stopped(&self) -> Option<f64> {
        self.0.first()?.stopped_after_seconds
    }

    /// The time, or why there is none.
    pub fn text(&self) -> String {
        let failure = self.0.iter().map(|run| run.status.as_str()).find(|&status| status != "ok");
        match (self.time(), self.stopped(), failure) {
            (Some(time), ..) => number(time, 3),
            (_, Some(time), _) => format!("over {}", number(time, 3)),
            (.., Some("out-of-memory")) => "memory".into(),
            (.., failure) => failure.unwrap_or("not run").into(),
        }
    }

    /// The GiB that it spilled, and the most that it had on disk.
    pub fn disk(&self) -> [String; 2] {
        let gibibytes = |bytes: fn(&Run) -> Option<u64>| {
            let bytes = self.median(|run| bytes(run).map(|bytes| bytes as f64));
            bytes.map(|bytes| format!("{:.1}", bytes / f64::from(1 << 30))).unwrap_or_default()
        };
        [gibibytes(|run| run.spilled_bytes), gibibytes(|run| run.peak_disk_bytes)]
    }
}
