//! The tables of measured times.

use std::collections::BTreeSet;

use super::contender::Contender;
use super::numbers::{self, median};
use super::summary::{Cell, Section, Summary};
use super::table::Table;
use crate::results::Record;
use crate::suite::Instance;
use crate::suite::runs::is_fault;

/// Stands where nothing was measured.
pub const NOTHING: &str = "n/a";

const TOTALS: &str = "Each figure is the sum, in seconds, of the median times on the instances \
    that all backends in its row solved; the third column counts them. A backend that \
    solved none is left out of that choice.";

pub fn versions(summary: &Summary) -> Table {
    totals(summary, "versions", "Versions: total seconds", &summary.versions())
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
    let row = |section: &Section| {
        let solvers: Vec<&Contender> =
            columns.iter().copied().filter(|c| section.times(c).next().is_some()).collect();
        let common = section.solved_by_all(&solvers);
        let total =
            |contender: &&Contender| match solvers.iter().position(|solver| solver == contender) {
                None if section.cells(contender).next().is_some() => "none solved".to_owned(),
                Some(index) if !common.is_empty() => {
                    numbers::seconds(common.iter().map(|times| times[index]).sum())
                }
                _ => NOTHING.to_owned(),
            };
        let names =
            [section.task.clone(), numbers::bytes(section.budget), common.len().to_string()];
        names.into_iter().chain(columns.iter().map(total)).collect()
    };
    let has_runs = |section: &&Section| columns.iter().any(|c| section.cells(c).next().is_some());
    Table {
        name,
        title,
        caption: summary.caption(TOTALS),
        header: header(&["task", "budget", "instances"], columns),
        names: 2,
        rows: summary.main_sections().into_iter().filter(has_runs).map(row).collect(),
    }
}

/// What the totals leave out: how many instances each backend solved.
pub fn solved(summary: &Summary) -> Table {
    let columns = summary.contenders();
    let row = |section: &Section| {
        let count = |contender: &&Contender| match section.cells(contender).count() {
            0 => NOTHING.to_owned(),
            tried => format!("{} of {tried}", section.times(contender).count()),
        };
        let names = [section.task.clone(), numbers::bytes(section.budget)];
        names.into_iter().chain(columns.iter().map(count)).collect()
    };
    Table {
        name: "solved",
        title: "Instances solved",
        caption: summary.caption("The instances that each backend solved, of those it was given."),
        header: header(&["task", "budget"], &columns),
        names: 2,
        rows: summary.sections.iter().map(row).collect(),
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
        name: "spread",
        title: "Spread of the repetitions",
        caption: summary.caption(
            "The spread of an instance is its slowest run less its fastest, relative to the median. \
             Only instances with two or more finished runs have one.",
        ),
        header: header(&["backend", "repeated instances", "median spread", "largest spread"], &[]),
        names: 1,
        rows: summary.contenders().iter().map(row).collect(),
    }
}

pub fn instances(summary: &Summary) -> Table {
    let columns = summary.contenders();
    let mut rows = Vec::new();
    for section in &summary.sections {
        for (instance, cells) in &section.instances {
            let names =
                [section.task.clone(), instance.to_string(), numbers::bytes(section.budget)];
            let cell = |contender: &&Contender| {
                cells.get(contender).map_or(NOTHING.to_owned(), Cell::to_string)
            };
            rows.push(names.into_iter().chain(columns.iter().map(cell)).collect());
        }
    }
    Table {
        name: "instances",
        title: "Every instance",
        caption: summary.caption(
            "Median seconds, with the fastest and the slowest repetition in parentheses, or the reason for the failure.",
        ),
        header: header(&["task", "input", "budget"], &columns),
        names: 3,
        rows,
    }
}

pub fn backends(summary: &Summary) -> Table {
    let row = |(name, versions): (&String, &BTreeSet<String>)| {
        vec![name.clone(), versions.iter().cloned().collect::<Vec<_>>().join(", ")]
    };
    Table {
        name: "backends",
        title: "Backends",
        caption: summary.caption("The versions that ran."),
        header: header(&["backend", "version"], &[]),
        names: 2,
        rows: summary.backend_versions.iter().map(row).collect(),
    }
}

pub fn header(names: &[&str], columns: &[&Contender]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).chain(columns.iter().map(|c| c.to_string())).collect()
}

/// The runs that ended in a way that no limit explains.
pub fn faults(records: &[Record]) -> Table {
    let row = |record: &Record| {
        let (task, status) = (record.task.to_string(), record.status.to_string());
        vec![
            task,
            Instance::of(record).to_string(),
            record.backend.clone(),
            status,
            record.message.clone().unwrap_or_default(),
        ]
    };
    let rows: BTreeSet<Vec<String>> =
        records.iter().filter(|record| is_fault(record)).map(row).collect();
    Table {
        name: "faults",
        title: "Faults",
        caption:
            "Runs that crashed, gave a wrong answer, filled the disk or had their input refused."
                .to_owned(),
        header: header(&["task", "input", "backend", "status", "message"], &[]),
        names: 5,
        rows: rows.into_iter().collect(),
    }
}
