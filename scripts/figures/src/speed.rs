//! Our times against those of the peers.

use std::path::Path;

use anyhow::Result;

use crate::lead::{Lead, all_peers};
use crate::suite::{self, Instance, OURS, title};
use crate::text::{number, size, table};

/// What each headline is about: its words, its suite, its task if not all, and our backend.
const HEADLINES: [(&str, &str, Option<&str>, &str); 6] = [
    ("Next and Prev", "products", None, "adiar"),
    ("Reachability", "models", Some("reach"), "hybrid"),
    ("Deadlock", "models", Some("deadlock"), "hybrid"),
    ("SCC", "models", Some("scc"), "hybrid"),
    ("Boards, circuits, formulas", "workloads", None, "hybrid"),
    ("The same, small", "small-workloads", None, "hybrid"),
];

fn on<'a>(instances: &'a [Instance], task: Option<&'a str>) -> impl Iterator<Item = &'a Instance> {
    instances.iter().filter(move |instance| task.is_none_or(|task| instance.task == task))
}

pub fn headlines(results: &Path) -> Result<String> {
    let row = |(words, name, task, backend): (&str, &str, Option<&str>, &str)| {
        let instances = suite::read(results, name)?;
        let lead = |others: &[&str]| Lead::of(on(&instances, task), backend, others);
        let (buddy, best) = (lead(&["buddy"]), lead(&all_peers()));
        let (work, link) = (words.to_owned(), format!("[{name}](results/{name})"));
        Ok(vec![work, link, best.rows(), title(backend), buddy.mean(), best.mean(), best.worst()])
    };
    let rows: Vec<_> = HEADLINES.into_iter().map(row).collect::<Result<_>>()?;
    let titles =
        "<Work | <Suite | Rows | <Backend | Against BuDDy | Against the fastest peer | <Worst row";
    Ok(table(titles, rows))
}

/// Both of our backends against BuDDy and against the fastest peer, for each headline of a suite.
pub fn leads(results: &Path, name: &str) -> Result<String> {
    let instances = suite::read(results, name)?;
    let mut tasks: Vec<Option<&str>> =
        HEADLINES.iter().filter(|headline| headline.1 == name).map(|headline| headline.2).collect();
    tasks.extend(tasks.is_empty().then_some(None));
    let mut sides = vec![("BuDDy", vec!["buddy"]), ("the fastest peer", all_peers().to_vec())];
    // A suite with no other peer has one side.
    sides.truncate(suite::backends(&instances).len().saturating_sub(OURS.len()));
    let mut rows = Vec::new();
    for task in tasks {
        for backend in OURS {
            for (against, others) in &sides {
                let lead = Lead::of(on(&instances, task), backend, others);
                let names =
                    [task.unwrap_or("all").to_owned(), title(backend), (*against).to_owned()];
                rows.push([names, [lead.rows(), lead.mean(), lead.worst()]].concat());
            }
        }
    }
    Ok(table("<Task | <Backend | <Against | Rows | Times as fast | <Worst row", rows))
}

/// The seconds of every backend on every instance.
pub fn times(results: &Path, name: &str) -> Result<String> {
    let instances = suite::read(results, name)?;
    let backends = suite::backends(&instances);
    let row = |instance: &Instance| {
        let times = backends.iter().map(|backend| instance.of(backend).text());
        [instance.task.clone(), instance.name.clone()].into_iter().chain(times).collect()
    };
    let titles: Vec<String> = backends.iter().map(|backend| title(backend)).collect();
    Ok(table(&format!("<Task | <Input | {}", titles.join(" | ")), instances.iter().map(row)))
}

/// The inputs that need `--auto`, or more memory than they have.
pub fn hard(results: &Path) -> Result<String> {
    let row = |instance: Instance| {
        let (cell, run) = (instance.of("hybrid"), &instance.runs[0]);
        let load = run.load_seconds.map(|seconds| number(seconds, 2)).unwrap_or_default();
        let ([spilled, _], order) = (cell.disk(), run.order.clone().unwrap_or_default());
        vec![
            run.task.clone(),
            instance.name.clone(),
            size(run.mem_bytes),
            order,
            load,
            cell.text(),
            spilled,
        ]
    };
    let rows = suite::read(results, "hard-workloads")?.into_iter().map(row);
    Ok(table(
        "<Task | <Input | `--mem` | <Order | Loading and choosing | The task | GiB spilled",
        rows,
    ))
}

/// BuDDy and our engine against the C++ Adiar.
pub fn paper(results: &Path) -> Result<String> {
    const BACKENDS: [&str; 4] = ["buddy", "adiar-naive", "adiar-shift", "adiar"];
    let mut rows = Vec::new();
    for (name, tasks) in
        [("models", &["reach", "deadlock", "scc"][..]), ("products", &["next", "prev"])]
    {
        let instances = suite::read(results, name)?;
        for &task in tasks {
            let lead = |backend| Lead::of(on(&instances, Some(task)), backend, &["adiar-cpp"]);
            let leads = BACKENDS.map(lead);
            let names = [task.to_owned(), leads[BACKENDS.len() - 1].rows()];
            rows.push(names.into_iter().chain(leads.iter().map(Lead::mean)).collect());
        }
    }
    Ok(table(&format!("<Task | Rows | {}", BACKENDS.map(title).join(" | ")), rows))
}
