//! The stored rows of one suite, by task and input.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Result, ensure};
use strata_results::{Cell, Cells, Contender, Instance, Lead, Record, Status, agreement, runs};

/// All runs of one task on one input, under any budget.
pub struct Input {
    pub task: String,
    /// The input, without the folders and extensions that say nothing.
    pub name: String,
    pub runs: Vec<Record>,
    /// The same runs, by contender.
    pub cells: Cells,
}

/// Our own backends, and the peers with the names of their packages, in the order of the columns.
pub const OURS: [&str; 2] = ["hybrid", "adiar"];
const PEERS: [(&str, &str); 8] = [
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

/// A contender as a page names it, such as "BuDDy full".
pub fn full_title(contender: &Contender) -> String {
    contender.setup.iter().fold(title(&contender.name), |title, word| format!("{title} {word}"))
}

/// The contenders that have a run, without the paper's five versions.
pub fn contenders(inputs: &[Input]) -> Vec<&Contender> {
    let all: BTreeSet<&Contender> = inputs.iter().flat_map(|input| input.cells.keys()).collect();
    let mut all: Vec<&Contender> = all.into_iter().filter(|c| !c.is_version()).collect();
    let names = || OURS.into_iter().chain(PEERS.map(|(name, _)| name));
    all.sort_by_key(|contender| names().take_while(|&name| name != contender.name).count());
    all
}

/// Refuses a suite with a wrong answer or a damaged row, since no figure may rest on one.
pub fn read(results: &Path, name: &str) -> Result<Vec<Input>> {
    let runs::Runs { mut records, warnings } = runs::read(&results.join(name).join(runs::FILE))?;
    ensure!(warnings.is_empty(), "{}", warnings.join("; "));
    agreement::mark_wrong(&mut records);
    let mut inputs: BTreeMap<(String, String, Instance), Vec<Record>> = BTreeMap::new();
    for run in records {
        ensure!(run.status != Status::Wrong, "{name}: {} is wrong on {}", run.backend, run.input);
        // The pages set cold runs beside warm ones, in one row.
        let instance = Instance::of(&Record { cold: false, ..run.clone() });
        inputs.entry((run.task.clone(), short_name(&run.input), instance)).or_default().push(run);
    }
    let input = |((task, name, _), runs): (_, Vec<Record>)| {
        let mut cells = Cells::default();
        runs.iter().for_each(|run| cells.add(run));
        Input { task, name, runs, cells }
    };
    Ok(inputs.into_iter().map(input).collect())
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

impl Input {
    /// The runs of one contender. There may be none.
    pub fn of(&self, contender: &Contender) -> Cell {
        self.with(|run| Contender::of(run) == *contender)
    }

    pub fn with(&self, is_wanted: impl Fn(&Record) -> bool) -> Cell {
        Cell { runs: self.runs.iter().filter(|run| is_wanted(run)).cloned().collect() }
    }
}

/// `backend` against the peer `other`, or against the fastest peer if that is `None`.
pub fn lead<'a>(
    inputs: impl IntoIterator<Item = &'a Input>,
    backend: &str,
    other: Option<&str>,
) -> Lead {
    Lead::of(
        inputs.into_iter().map(|input| (input.name.clone(), &input.cells)),
        |contender| contender.name == backend,
        |contender| !contender.is_ours() && other.is_none_or(|name| contender.name == name),
    )
}
