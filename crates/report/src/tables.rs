//! The tables of measured times.

use std::collections::{BTreeMap, BTreeSet};

use strata_results::numbers::{self, median};
use strata_results::summary::{Section, Summary};
use strata_results::{Cell, Contender, Instance, Record};

use super::table::Table;

/// The text of a cell for which nothing was measured.
pub const NOTHING: &str = "n/a";

const TOTALS: &str = "Each figure is the sum, in seconds, of the median times on the instances \
    that all backends in its row solved; the third column counts them. A backend that \
    solved none is left out of that choice.";

/// Our five versions, beside the C++ Adiar, on which the paper measured its own five.
pub fn versions(summary: &Summary) -> Table {
    let mut columns = summary.versions();
    columns.extend(summary.cpp_adiar().filter(|_| !summary.versions().is_empty()));
    totals(summary, "versions", "Versions: total seconds", &columns)
}

pub fn versus(summary: &Summary) -> Table {
    totals(summary, "versus", "Versus: total seconds", &summary.rivals())
}

fn totals(
    summary: &Summary,
    name: &'static str,
    title: &'static str,
    columns: &[&Contender],
) -> Table {
    let mut table = Table::new(name, title, TOTALS);
    (table.header, table.names) = (header(&["task", "budget", "instances"], columns), 2);
    let has_runs = |section: &&Section| columns.iter().any(|c| section.cells(c).next().is_some());
    for section in summary.main_sections().into_iter().filter(has_runs) {
        let solvers: Vec<&Contender> =
            columns.iter().copied().filter(|c| section.times(c).next().is_some()).collect();
        let common = section.solved_by_all(&solvers);
        let total =
            |contender: &&Contender| match solvers.iter().position(|solver| solver == contender) {
                None if section.cells(contender).next().is_some() => ("none solved".into(), None),
                Some(index) if !common.is_empty() => {
                    let sum = common.iter().map(|times| times[index]).sum();
                    (numbers::seconds(sum), Some(sum))
                }
                _ => (NOTHING.to_owned(), None),
            };
        let names =
            [section.task.clone(), numbers::bytes(section.budget), common.len().to_string()];
        table.push_marking_least(names, columns.iter().map(total));
    }
    table
}

/// How many instances each backend solved, which the totals do not show.
pub fn solved(summary: &Summary) -> Table {
    let columns = summary.contenders();
    let row = |section: &Section| {
        let count =
            |contender: &&Contender| section.solved(contender).unwrap_or(NOTHING.to_owned());
        let names = [section.task.clone(), numbers::bytes(section.budget)];
        names.into_iter().chain(columns.iter().map(count)).collect()
    };
    Table {
        header: header(&["task", "budget"], &columns),
        names: 2,
        rows: summary.sections.iter().map(row).collect(),
        ..Table::new(
            "solved",
            "Instances solved",
            "The instances that each backend solved, of those it was given.",
        )
    }
}

pub fn spread(summary: &Summary) -> Table {
    let row = |contender: &&Contender| {
        let cells = summary.sections.iter().flat_map(|section| section.cells(contender));
        let spreads: Vec<f64> = cells.filter_map(Cell::spread).collect();
        let percent = |spread: Option<f64>| {
            spread.map_or(NOTHING.to_owned(), |s| format!("{:.1}%", s * 100.0))
        };
        vec![
            contender.to_string(),
            spreads.len().to_string(),
            percent(median(spreads.iter().copied())),
            percent(spreads.iter().copied().reduce(f64::max)),
        ]
    };
    Table {
        header: header(&["backend", "repeated instances", "median spread", "largest spread"], &[]),
        names: 1,
        rows: summary.contenders().iter().map(row).collect(),
        ..Table::new(
            "spread",
            "Spread of the repetitions",
            "The spread of an instance is its slowest run less its fastest, relative to the median. \
             Only instances with two or more finished runs have one.",
        )
    }
}

pub fn instances(summary: &Summary) -> Table {
    let caption = "Median seconds, with the fastest and the slowest repetition in parentheses, or \
        the reason for the failure. A time marked \"over\" is that at which a peer was stopped.";
    let table = Table::new("instances", "Every instance", caption);
    by_instance(table, summary, &["task", "input", "budget"], |_, cell| {
        (cell.to_string(), cell.time())
    })
}

/// Fills `table` with a row for each instance, and a column for each contender. `names` are the
/// titles of the task, the input and, if it is to be shown, the budget. `show` gives the text of a
/// cell, and the figure by which the least of a row is marked.
pub fn by_instance(
    mut table: Table,
    summary: &Summary,
    names: &[&str],
    show: impl Fn(&Section, &Cell) -> (String, Option<f64>),
) -> Table {
    let columns = summary.contenders();
    (table.header, table.names) = (header(names, &columns), names.len());
    for section in &summary.sections {
        for (instance, cells) in &section.instances {
            let own = [section.task.clone(), instance.to_string(), numbers::bytes(section.budget)];
            let figure = |contender: &&Contender| match cells.get(contender) {
                Some(cell) => show(section, cell),
                None => (NOTHING.to_owned(), None),
            };
            table.push_marking_least(own.into_iter().take(names.len()), columns.iter().map(figure));
        }
    }
    table
}

pub fn backends(records: &[Record]) -> Table {
    let mut versions: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for record in records {
        versions.entry(&record.backend).or_default().insert(&record.backend_version);
    }
    let row = |(name, versions): (&str, BTreeSet<&str>)| {
        vec![name.to_owned(), Vec::from_iter(versions).join(", ")]
    };
    Table {
        header: header(&["backend", "version"], &[]),
        names: 2,
        rows: versions.into_iter().map(row).collect(),
        ..Table::new("backends", "Backends", "The versions that ran.")
    }
}

pub fn header(names: &[&str], columns: &[&Contender]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).chain(columns.iter().map(|c| c.to_string())).collect()
}

/// The runs that ended in a way that no limit explains.
pub fn faults(records: &[Record]) -> Table {
    let row = |record: &Record| {
        let (task, status) = (record.task.clone(), record.status.to_string());
        vec![
            task,
            Instance::of(record).to_string(),
            Contender::of(record).label(),
            status,
            record.message.clone().unwrap_or_default(),
        ]
    };
    let rows: BTreeSet<Vec<String>> =
        records.iter().filter(|record| record.is_fault()).map(row).collect();
    Table {
        header: header(&["task", "input", "backend", "status", "message"], &[]),
        names: 5,
        rows: rows.into_iter().collect(),
        ..Table::new(
            "faults",
            "Faults",
            "Runs that crashed, gave a wrong answer, filled the disk or had their input refused.",
        )
    }
}
