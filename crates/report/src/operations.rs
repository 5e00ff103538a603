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

/// The times of the median run, among which a failed run is the slowest. The parts of one run add
/// up to its time, which the medians of the parts would not.
fn median_run(cell: &Cell) -> Option<&Times> {
    let mut runs: Vec<&Record> = cell.runs.iter().filter(|_| cell.status() == Status::Ok).collect();
    let time = |run: &Record| run.seconds.unwrap_or(f64::INFINITY);
    runs.sort_by(|a, b| time(a).total_cmp(&time(b)));
    Some(&runs.get(runs.len().checked_sub(1)? / 2)?.operation_seconds.as_ref()?.0)
}

#[cfg(test)]
mod tests {
    use strata_results::Object;

    use super::*;

    #[test]
    fn the_run_that_is_shown_has_the_time_of_the_other_tables() {
        let run = |seconds: Option<f64>| Record {
            status: if seconds.is_some() { Status::Ok } else { Status::Timeout },
            seconds,
            operation_seconds: seconds.map(|all| Object([("apply".into(), all)].into())),
            ..Record::default()
        };
        let cell = Cell { runs: [Some(1.0), None, Some(2.0)].map(run).into() };
        assert_eq!((cell.time(), median_run(&cell).unwrap()["apply"]), (Some(2.0), 2.0));
    }
}
