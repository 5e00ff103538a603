//! Where each backend's time went in a replay, by kind of operation.

use std::collections::BTreeMap;

use strata_results::summary::Summary;
use strata_results::{Cell, Record, Status, numbers};

use super::table::Table;
use super::tables::NOTHING;

const CAPTION: &str = "The seconds of each kind of operation, in the backend's median run; of an \
    even number of runs, the faster of the middle two. The costliest kind stands first. A call's \
    time includes the collections that fall inside it, and that of dropping its operands.";

/// The seconds of one run by kind of operation.
type Times = BTreeMap<String, f64>;

/// One row for each trace and backend.
pub fn table(summary: &Summary) -> Table {
    let mut rows: Vec<([String; 3], &Times)> = Vec::new();
    for section in &summary.sections {
        for (instance, cells) in &section.instances {
            rows.extend(cells.iter().filter_map(|(contender, cell)| {
                let budget = numbers::bytes(section.budget);
                Some(([instance.to_string(), budget, contender.to_string()], median_run(cell)?))
            }));
        }
    }
    let mut totals: BTreeMap<&str, f64> = BTreeMap::new();
    for (kind, seconds) in rows.iter().flat_map(|&(_, times)| times) {
        *totals.entry(kind).or_default() += seconds;
    }
    let mut kinds: Vec<&str> = totals.keys().copied().collect();
    kinds.sort_by(|a, b| totals[b].total_cmp(&totals[a]));

    let mut table = Table::new("operations", "Where the time went", CAPTION);
    let titles = ["input", "memory", "backend", "all"].iter().chain(&kinds);
    (table.header, table.names) = (titles.map(|&title| title.to_owned()).collect(), 3);
    for (names, times) in &rows {
        let of_kinds = kinds.iter().map(|&kind| times.get(kind).copied());
        let figures = [Some(times.values().sum())].into_iter().chain(of_kinds);
        let texts = figures.map(|seconds| seconds.map_or(NOTHING.to_owned(), numbers::seconds));
        table.rows.push(names.iter().cloned().chain(texts).collect());
    }
    table
}

/// The parts of one run add up to its time, which the medians of the parts would not.
fn median_run(cell: &Cell) -> Option<&Times> {
    let mut runs: Vec<&Record> = cell.runs.iter().filter(|_| cell.status() == Status::Ok).collect();
    runs.sort_by(|a, b| a.seconds.unwrap_or_default().total_cmp(&b.seconds.unwrap_or_default()));
    Some(&runs.get(runs.len().checked_sub(1)? / 2)?.operation_seconds.as_ref()?.0)
}
