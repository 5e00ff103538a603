//! The rows as Markdown: a table for each kind of case, and the means under it.

use crate::case::{Case, Work};
use crate::row::{Row, Status};

/// The size from which sifting is summarised a second time.
const LARGE: u64 = 1_000_000;

/// The rows of a case are those of Strata, CUDD and BuDDy, in that order, as far as they ran.
pub fn markdown(results: &[(&Case, Vec<Row>)]) -> String {
    let (mut equality, mut random, mut blocks, mut sifting) = (vec![], vec![], vec![], vec![]);
    for (case, rows) in results {
        match case {
            Case::Equality { .. } => equality.extend(rows),
            Case::File { work: Work::Sift, .. } => sifting.push(&rows[..]),
            Case::File { work: Work::Permute(how), .. } if how.is_random => random.push(&rows[..]),
            Case::File { .. } => blocks.push(&rows[..]),
        }
    }
    let is_large = |rows: &&[Row]| rows.iter().any(|row| row.input_nodes >= Some(LARGE));
    let large: Vec<&[Row]> = sifting.iter().copied().filter(is_large).collect();
    let parts: [String; 5] = [
        equality_table(&equality),
        renaming_table(&[&random[..], &blocks[..]].concat()),
        summary("Speed-up on random permutations", &random, speed_up)
            + &summary("Speed-up on block permutations", &blocks, speed_up),
        sifting_table(&sifting),
        summary("Size as a multiple of CUDD's", &sifting, size_ratio)
            + &summary("Speed-up of sifting", &sifting, speed_up)
            + &summary("Speed-up from a million nodes on", &large, speed_up),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

fn equality_table(rows: &[&Row]) -> String {
    let mebibytes = |bytes: Option<u64>| count(bytes.map(|bytes| bytes.div_ceil(1 << 20)));
    let cells = |row: &&Row| {
        vec![
            row.input.clone(),
            row.case.clone(),
            count(row.input_nodes),
            count(row.result_nodes),
            seconds(row),
            figure(row.wall_seconds),
            mebibytes(row.budget_bytes),
            mebibytes(row.peak_bytes),
            mebibytes(row.spilled_bytes),
        ]
    };
    let head =
        "Words | Case | Nodes | Result | CPU s | Wall s | Budget MiB | Peak MiB | Spilled MiB";
    table(head, 2, rows.iter().map(cells))
}

fn renaming_table(cases: &[&[Row]]) -> String {
    let cells = |rows: &&[Row]| {
        let mut cells: Vec<String> = vec![rows[0].input.clone(), rows[0].case.clone()];
        cells.push(count(rows.iter().find_map(|row| row.variables).map(u64::from)));
        cells.push(count(rows.iter().find_map(|row| row.input_nodes)));
        cells.push(count(rows.iter().find_map(|row| row.result_nodes)));
        cells.extend(rows.iter().map(seconds));
        cells.push(figure(speed_up(rows)));
        cells
    };
    let head = "BDD | Case | Variables | Nodes | Result | Strata s | CUDD s | BuDDy s | Speed-up";
    table(head, 2, cases.iter().map(cells))
}

fn sifting_table(cases: &[&[Row]]) -> String {
    let cells = |rows: &&[Row]| {
        let mut cells: Vec<String> = vec![rows[0].input.clone()];
        cells.push(count(rows.iter().find_map(|row| row.input_nodes)));
        cells.extend(rows.iter().map(|row| count(row.result_nodes)));
        cells.push(figure(size_ratio(rows)));
        cells.extend(rows.iter().map(seconds));
        cells.push(figure(speed_up(rows)));
        cells
    };
    let head = "BDD | Nodes | Strata's | CUDD's | Size ratio | Strata s | CUDD s | Speed-up";
    table(head, 1, cases.iter().map(cells))
}

/// The time of the fastest peer that finished over Strata's, if that finished too.
fn speed_up(rows: &[Row]) -> Option<f64> {
    let time = |row: &Row| (row.status == Status::Ok).then_some(row.cpu_seconds);
    Some(rows[1..].iter().filter_map(time).reduce(f64::min)? / time(&rows[0])?)
}

fn size_ratio(rows: &[Row]) -> Option<f64> {
    Some(rows[0].result_nodes? as f64 / rows[1].result_nodes? as f64)
}

/// A list item with the geometric mean and the range of a ratio, and how many cases have one.
fn summary(title: &str, cases: &[&[Row]], ratio: fn(&[Row]) -> Option<f64>) -> String {
    let mut ratios: Vec<f64> = cases.iter().filter_map(|rows| ratio(rows)).collect();
    ratios.sort_by(f64::total_cmp);
    let (Some(least), Some(most)) = (ratios.first(), ratios.last()) else { return String::new() };
    let (known, all) = (ratios.len(), cases.len());
    let mean: f64 = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / known as f64).exp();
    format!(
        "- {title}: geometric mean {mean:.2}, range {least:.2} to {most:.2} \
         ({known} of {all} cases).\n"
    )
}

/// The first `labels` columns are text, and the others numbers. With no rows there is no table.
fn table(head: &str, labels: usize, rows: impl Iterator<Item = Vec<String>>) -> String {
    let body: String = rows.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    if body.is_empty() {
        return body;
    }
    let numbers: usize = head.split('|').count() - labels;
    format!("| {head} |\n|{}{}\n{body}", "---|".repeat(labels), "---:|".repeat(numbers))
}

fn seconds(row: &Row) -> String {
    match row.status {
        Status::Ok => format!("{:.3}", row.cpu_seconds),
        Status::Timeout => format!("over {:.1}", (row.cpu_seconds * 10.0).floor() / 10.0),
        Status::Wrong => "wrong".into(),
    }
}

fn figure(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| format!("{value:.2}"))
}

/// A number with commas between its thousands.
fn count(number: Option<u64>) -> String {
    match number {
        None => String::new(),
        Some(small @ 0..1000) => small.to_string(),
        Some(large) => format!("{},{:03}", count(Some(large / 1000)), large % 1000),
    }
}
