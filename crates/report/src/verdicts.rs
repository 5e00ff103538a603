//! How many formulas each backend decided, which the times of `check` do not show.

use std::collections::BTreeMap;

use strata_results::summary::Summary;
use strata_results::{Contender, Status, numbers};

use super::table::Table;

const CAPTION: &str = "The formulas that each backend decided, over all inputs, in its best run on \
    each. A run that met a limit counts with the verdicts that it had by then, and a backend that \
    was wrong on an input has none there. `of` counts the formulas of the inputs that it ran on.";

/// One row for each budget and backend.
pub fn table(summary: &Summary) -> Table {
    let mut table = Table::new("verdicts", "Formulas decided", CAPTION);
    (table.header, table.names) =
        (["memory", "backend", "decided", "of"].map(String::from).into(), 2);
    for section in &summary.sections {
        let mut totals: BTreeMap<&Contender, [usize; 2]> = BTreeMap::new();
        for cells in section.instances.values() {
            let runs = cells.values().flat_map(|cell| &cell.runs);
            let Some(asked) = runs.filter_map(|run| Some(run.verdicts.as_ref()?.0.len())).max()
            else {
                continue;
            };
            for (contender, cell) in cells.iter() {
                let trusted = cell.runs.iter().filter(|_| cell.status() != Status::Wrong);
                let [decided, all] = totals.entry(contender).or_default();
                *decided += trusted.map(|run| run.decided()).max().unwrap_or(0);
                *all += asked;
            }
        }
        for (contender, [decided, all]) in totals {
            let budget = numbers::bytes(section.budget);
            table.rows.push(vec![
                budget,
                contender.to_string(),
                decided.to_string(),
                all.to_string(),
            ]);
        }
    }
    table
}
