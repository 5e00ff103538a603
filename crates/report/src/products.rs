//! One row for each Next and Prev: our engine at its usual budget, our engine cold in less memory,
//! and a peer with the most memory that it was given.

use std::collections::{BTreeMap, BTreeSet};

use strata_results::numbers::{self, geometric_mean};
use strata_results::summary::{Cell, Summary};
use strata_results::{Contender, Instance, Record, Status, size_in_name};

use super::table::Table;
use super::tables::NOTHING;

const CAPTION: &str = "Median seconds of the product alone. Spilled is all that the run wrote to \
    temporary files, and disk the most that they held at once. Growth is against the set of half \
    the size. The last column says what agrees with the answer: another backend, the same one at \
    another budget, or sampled states whose membership was worked out from the net.";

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
    let mut ratios: BTreeMap<&str, Vec<(f64, bool)>> = BTreeMap::new();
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
            let ratio = cell(peer).and_then(least_time).zip(time);
            let ratio = ratio.map(|((theirs, is_bound), ours)| (theirs / ours, is_bound));
            ratios.entry(task).or_default().extend(ratio);
            columns.push((setup.title(), cell(peer).map(seconds)));
            let title = format!("{} / {}", setup.contender, main.contender);
            columns.push((
                title,
                ratio.map(|(ratio, is_bound)| bounded(numbers::ratio(ratio), is_bound)),
            ));
        }
        columns.push(("checked by".into(), time.and_then(|_| checks(cells, main))));
        table.header = columns.iter().map(|(title, _)| title.clone()).collect();
        table
            .rows
            .push(columns.into_iter().map(|(_, text)| text.unwrap_or(NOTHING.into())).collect());
        smaller = time.map(|time| (place, time));
    }
    table.caption = caption(&ratios);
    let lead = |(task, mean, _): (&str, String, usize)| format!("{mean} times as fast on {task}");
    let leads: Vec<String> = means(&ratios).map(lead).collect();
    let finding = peer.filter(|_| !leads.is_empty()).map(|peer| {
        format!("Against {}, {} is {}.", peer.title(), main.title(), leads.join(", and "))
    });
    (table, finding)
}

fn gather(summary: &Summary) -> BTreeMap<Place, Cells<'_>> {
    let mut places: BTreeMap<Place, Cells> = BTreeMap::new();
    for section in &summary.sections {
        for (contender, cell) in section.instances.values().flatten() {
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

/// The three setups of the table, unless our engine ran no product.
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

/// The time, or the least that it can be for a peer that was stopped, and which of the two it is.
fn least_time(cell: &Cell) -> Option<(f64, bool)> {
    let stopped = cell.runs.iter().filter_map(|run| run.stopped_after_seconds).reduce(f64::min);
    let stopped = stopped.filter(|_| cell.status() == Status::Timeout);
    cell.time().map(|time| (time, false)).or(stopped.map(|time| (time, true)))
}

fn bounded(number: String, is_bound: bool) -> String {
    if is_bound { format!("over {number}") } else { number }
}

fn seconds(cell: &Cell) -> String {
    match least_time(cell) {
        Some((time, false)) => numbers::seconds(time),
        Some((time, true)) => format!("stopped at {}", numbers::seconds(time)),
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

/// What agrees with the answer of `main`. A run that differed would be marked as wrong.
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

fn caption(ratios: &BTreeMap<&str, Vec<(f64, bool)>>) -> String {
    let mut caption = CAPTION.to_owned();
    if ratios.values().flatten().any(|&(_, is_bound)| is_bound) {
        caption += " The peer was stopped once its product had taken the shown multiple of our \
                    time, so a ratio marked \"over\" is a lower bound.";
    }
    for (task, mean, rows) in means(ratios) {
        caption += &format!(" Geometric mean of the {rows} ratios of {task}: {mean}.");
    }
    caption
}

/// Each task with the mean of its ratios, and their number.
fn means<'a>(
    ratios: &BTreeMap<&'a str, Vec<(f64, bool)>>,
) -> impl Iterator<Item = (&'a str, String, usize)> {
    ratios.iter().filter_map(|(&task, ratios)| {
        let mean = numbers::ratio(geometric_mean(ratios.iter().map(|&(ratio, _)| ratio))?);
        Some((task, bounded(mean, ratios.iter().any(|&(_, is_bound)| is_bound)), ratios.len()))
    })
}
