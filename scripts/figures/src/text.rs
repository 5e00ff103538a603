//! Numbers and tables as the pages show them.

use strata_results::{Cell, Status};

/// A budget as `--mem` takes it.
pub fn size(bytes: u64) -> String {
    match bytes % (1 << 30) {
        0 => format!("{}G", bytes >> 30),
        _ => format!("{}M", bytes >> 20),
    }
}

/// The time of a cell, or why it has none.
pub fn time(cell: &Cell) -> String {
    match (cell.least_time(), cell.status()) {
        (Some(time), _) => time.show(3),
        _ if cell.runs.is_empty() => "not run".into(),
        (_, Status::OutOfMemory) => "memory".into(),
        (_, status) => status.to_string(),
    }
}

/// The GiB that the runs of a cell spilled, and the most that they had on disk.
pub fn disk(cell: &Cell) -> [String; 2] {
    let spilled = cell.median(|run| Some(run.spilled_bytes? as f64));
    let held = cell.median(|run| Some(run.peak_disk_bytes? as f64));
    let gibibytes = |bytes: f64| format!("{:.1}", bytes / f64::from(1 << 30));
    [spilled, held].map(|bytes| bytes.map(gibibytes).unwrap_or_default())
}

/// The items with commas between them, and "and" before the last.
pub fn list(items: &[String]) -> String {
    match items.split_last() {
        Some((last, first @ [_, ..])) => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// The titles are separated by ` | `. A column whose title starts with `<` is aligned to the left.
pub fn table(titles: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule: String = titles
        .split(" | ")
        .map(|title| if title.starts_with('<') { "---|" } else { "---:|" })
        .collect();
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|{rule}\n{rows}", titles.replace('<', ""))
}
