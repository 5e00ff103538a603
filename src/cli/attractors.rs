//! The flags that list attractors, and their table on the terminal.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use strata_results::{AttractorTable, Record};

use super::columns::align;

/// The model of `bench attractors` if it is given none. It has attractors of both kinds.
pub const DEFAULT_MODEL: &str = "builtin:damage.bnet";

#[derive(Args)]
pub struct ListFlags {
    /// Write the attractors as CSV, one in each row
    #[arg(long, value_name = "FILE.csv", value_hint = ValueHint::FilePath, help_heading = "Task")]
    pub out: Option<PathBuf>,
    /// How many attractors to show, or to write with --out [default: 8, or 10000 with --out]
    #[arg(long, value_name = "N", help_heading = "Task")]
    pub list: Option<u64>,
}

/// A table with one column for each attractor that the record describes, and its legend.
pub fn describe(record: &Record) -> Option<String> {
    let AttractorTable { variables, left_out, attractors } = record.attractor_table.as_ref()?;
    let titles = ["attractor", "states"].into_iter().chain(variables.iter().map(String::as_str));
    let mut rows: Vec<Vec<String>> = titles.map(|title| vec![title.into()]).collect();
    for (attractor, number) in attractors.iter().zip(1u32..) {
        let cells = [number.to_string(), attractor.states.clone()].into_iter();
        rows.iter_mut().zip(cells.chain(attractor.cells())).for_each(|(row, cell)| row.push(cell));
    }
    let mut levels = attractors.iter().flat_map(|attractor| &attractor.levels);
    let shown = attractors.len().to_string();
    let notes = [
        levels.find(|[least, most]| least != most).map(|[least, most]| {
            format!("{least}..{most} is oscillating between {least} and {most}.")
        }),
        (*left_out > 0).then(|| match variables.len() < AttractorTable::MOST_VARIABLES {
            true => "The places that are not shown are empty in all of these.".into(),
            false => "Only the first variables are shown; --out writes all.".into(),
        }),
        (record.attractors.as_ref().filter(|&all| *all != shown))
            .map(|all| format!("These are {shown} of {all} attractors; see --list and --out.")),
    ];
    let lines = [align(&rows, 1)].into_iter().chain(notes.into_iter().flatten());
    Some(lines.collect::<Vec<String>>().join("\n"))
}
