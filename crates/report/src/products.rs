//! One row for each Next and Prev: our engine at its usual budget, our engine cold in less memory,
//! and a peer with the most memory that it was given.

use std::collections::{BTreeMap, BTreeSet};

use strata_results::summary::Summary;
use strata_results::{Cell, Contender, Instance, Lead, Record, Status, numbers, size_in_name};

use super::table::Table;
use super::tables::NOTHING;

const CAPTION: &str = "Median seconds of the product alone. Spilled is all that the run wrote to \
    temporary files, and disk the most that they held at once. Growth is against the set of half \
    the size. The last column says what agrees with the answer: another backend, the same one at \
    another budget, or sampled states whose membership was worked out from the net. A \
    ratio marked \"over\" is a lower bound, since the peer was stopped.";

/// A backend under one budget, cold or not.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Setup<'a> {
    contender: &'a Contender,
    budget: u64,
    cold: bool,
}

/// The runs of one task on one input.
type Cells<'a> = BTreeMap<Setup<'a>, &'a Cell>;
/// The task, the folder, the size, and the whole name of the input.
type Place = (String, String, Option<u32>, String);

/// The table, and its finding in words.
pub fn products(summary: &Summary) -> (Table, Option<String>) {
    let places = gather(summary);
    let mut table = Table { names: 2, ..Table::new("products", "Next and Prev", "") };
    let Some((main, cold, peer)) = choose(summary, &places) else { return (table, None) };
    let mut leads: BTreeMap<&str, Lead> = BTreeMap::new();
    let mut smaller: Option<(&Place, f64)> = None;
    for (place @ (task, folder, size, name), cells) in &places {
        let cell = |setup: Option<Setup>| cells.iter().find(|c| Some(*c.0) == setup).map(|c| *c.1);
        let ours = cell(Some(main));
        let time = ours.and_then(Cell::time);
        let half = smaller.filter(|((t, f, s, _), _)| {
            (t, f) == (task, folder) && size.is_some() && s.map(|s| s + 1) == *size
        });
        let nodes = cells.values().find_map(|cell| finished(cell)?.nodes);
        let mut columns: Vec<(String, Option<String>)> = vec![
            ("task".into(), Some(task.to_string())),
            ("input".into(), Some(name.clone())),
            ("result nodes".into(), nodes.map(|nodes| nodes.to_string())),
            (main.title(), ours.map(seconds)),
            ("growth".into(), quotient(time, half.map(|(_, time)| time))),
        ];
        columns.extend(disk(ours, ""));
        if let Some(setup) = cold {
            columns.push((setup.title(), cell(cold).map(seconds)));
            columns.push(("cold / warm".into(), quotient(cell(cold).and_then(Cell::time), time)));
            columns.extend(disk(cell(cold), "cold "));
        }
        if let Some(setup) = peer {
            let theirs = cell(peer).and_then(Cell::least_time);
            let has_finished = theirs.is_some_and(|time| !time.is_bound);
            leads.entry(task).or_default().add(name.clone(), time, theirs, has_finished);
            columns.push((setup.title(), cell(peer).map(seconds)));
            let title = format!("{} / {}", setup.contender, main.contender);
            let ratio = theirs.zip(time).map(|(theirs, ours)| theirs.over(ours));
            columns.push((title, ratio.map(|ratio| ratio.show(3))));
        }
        columns.push(("checked by".into(), time.and_then(|_| checks(cells, main))));
        table.header = columns.iter().map(|(title, _)| title.clone()).collect();
        table
            .rows
            .push(columns.into_iter().map(|(_, text)| text.unwrap_or(NOTHING.into())).collect());
        smaller = time.map(|time| (place, time));
    }
    let findings: Vec<String> =
        leads.iter().filter_map(|(task, lead)| in_words(task, lead)).collect();
    let finding = peer
        .filter(|_| !findings.is_empty())
        .map(|peer| format!("{} against {}. {}", main.title(), peer.title(), findings.join(" ")));
    table.caption = [CAPTION.to_owned()].into_iter().chain(findings).collect::<Vec<_>>().join(" ");
    (table, finding)
}

fn gather(summary: &Summary) -> BTreeMap<Place, Cells<'_>> {
    let mut places: BTreeMap<Place, Cells> = BTreeMap::new();
    for section in &summary.sections {
        for (contender, cell) in section.instances.values().flat_map(|cells| cells.iter()) {
            let run = &cell.runs[0];
            if run.is_on_a_pair() {
                let name = Instance::of(&Record { cold: false, ..run.clone() }).to_string();
                let folder = run.input.trim_end_matches(|letter| letter != '/' && letter != ':');
                let place = (run.task.clone(), folder.to_owned(), size_in_name(&run.input), name);
                let setup = Setup { contender, budget: section.budget, cold: run.cold };
                places.entry(place).or_default().insert(setup, cell);
            }
        }
    }
    places
}

/// The setups that the table shows: our usual one, our cold one, and a peer's. There are none if our
/// engine ran no product.
fn choose<'a>(
    summary: &Summary,
    places: &BTreeMap<Place, Cells<'a>>,
) -> Option<(Setup<'a>, Option<Setup<'a>>, Option<Setup<'a>>)> {
    let setups: BTreeSet<Setup> = places.values().flat_map(Cells::keys).copied().collect();
    let subject = summary.subjects().into_iter().find(|contender| contender.is_ours())?;
    let ours = || setups.iter().copied().filter(|setup| setup.contender == subject);
    let rows =
        |setup: &Setup<'a>| places.values().filter(|cells| cells.contains_key(setup)).count();
    let main = ours().max_by_key(|setup| (!setup.cold, rows(setup), setup.budget))?;
    let cold = ours().filter(|setup| setup.cold && !main.cold).max_by_key(rows);
    let first_peer = setups.iter().map(|setup| setup.contender).find(|c| !c.is_ours());
    let peer = setups.iter().copied().filter(|setup| Some(setup.contender) == first_peer);
    Some((main, cold, peer.max_by_key(|setup| (setup.budget, !setup.cold))))
}

impl Setup<'_> {
    fn title(&self) -> String {
        let cold = if self.cold { " cold" } else { "" };
        format!("{} {}{cold}", self.contender, numbers::bytes(self.budget))
    }
}

fn finished(cell: &Cell) -> Option<&Record> {
    cell.time().and(cell.runs.iter().find(|run| run.status == Status::Ok))
}

fn seconds(cell: &Cell) -> String {
    match cell.least_time() {
        Some(time) => time.show(4).replace("over", "stopped at"),
        None => cell.status().to_string(),
    }
}

fn quotient(above: Option<f64>, below: Option<f64>) -> Option<String> {
    Some(numbers::ratio(above? / below?))
}

fn disk(cell: Option<&Cell>, prefix: &str) -> [(String, Option<String>); 2] {
    let most = |bytes: fn(&Record) -> Option<u64>| {
        cell.and_then(|cell| cell.runs.iter().filter_map(bytes).max()).map(numbers::bytes)
    };
    [
        (format!("{prefix}spilled"), most(|run| run.spilled_bytes)),
        (format!("{prefix}disk"), most(|run| run.peak_disk_bytes)),
    ]
}

/// Names what confirms the answer of `main`. Every other finished run does, since one that differed
/// would have been marked as wrong.
fn checks(cells: &Cells, main: Setup) -> Option<String> {
    let others = cells.iter().filter(|&(&setup, cell)| setup != main && cell.time().is_some());
    let names: BTreeSet<String> = others
        .map(|(setup, _)| match setup.contender == main.contender {
            true => "another budget".to_owned(),
            false => setup.contender.to_string(),
        })
        .collect();
    let samples = cells.values().filter_map(|cell| finished(cell)?.samples).max();
    let all: Vec<String> =
        names.into_iter().chain(samples.map(|n| format!("{n} samples"))).collect();
    (!all.is_empty()).then(|| all.join(", "))
}

/// The finished rows of a task, and apart from them those that give only a lower bound.
fn in_words(task: &str, lead: &Lead) -> Option<String> {
    let finished = lead.mean().map(|mean| {
        let (rows, mean) = (lead.finished.len(), mean.show(3));
        format!(
            "the peer finished {rows} of {} rows, with a geometric mean of {mean} times our time",
            lead.instances
        )
    });
    let stopped = lead.least_bound().map(|least| {
        let (rows, least) = (lead.bounds.len(), least.show(3));
        format!(
            "the peer was stopped on {rows} of {} rows, at {least} times our time",
            lead.instances
        )
    });
    let parts: Vec<String> = finished.into_iter().chain(stopped).collect();
    (!parts.is_empty()).then(|| format!("On {task}, {}.", parts.join("; ")))
}
