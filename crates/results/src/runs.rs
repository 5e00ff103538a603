//! The file of rows.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use crate::csv::{self, Columns};
use crate::record::{Record, Status};

pub const FILE: &str = "runs.csv";

/// What a CSV file holds.
#[derive(Default)]
pub struct Runs {
    pub records: Vec<Record>,
    /// One for each row that a kill or a full disk cut short, and that is left out.
    pub warnings: Vec<String>,
}

pub fn read(path: &Path) -> Result<Runs> {
    let name = path.display();
    let bytes = std::fs::read(path).with_context(|| format!("{name}: cannot read the runs"))?;
    let lines = bytes.split(|&byte| byte == b'\n').zip(1..).flat_map(|(line, number)| {
        line.split(|&byte| csv::is_line_end(byte)).map(move |part| (part, number))
    });
    let mut lines = lines.filter(|(line, _): &(&[u8], u64)| !line.trim_ascii().is_empty());
    let mut runs = Runs::default();
    let Some((first, _)) = lines.next() else { return Ok(runs) };
    let header = csv::cells(first).with_context(|| format!("{name}:1: this is not UTF-8 text"))?;
    for (line, number) in lines {
        let row = csv::decode(&header, line).map_err(|error| {
            anyhow!("{name}:{number}: this is not a row that bench wrote: {error}")
        })?;
        match row {
            Some(record) => {
                check(&record).map_err(|error| anyhow!("{name}:{number}: {error}"))?;
                runs.records.push(record);
            }
            None => runs
                .warnings
                .push(format!("{name}:{number}: this row was cut short, and is left out")),
        }
    }
    Ok(runs)
}

fn check(record: &Record) -> Result<()> {
    let Record { format, task, status, .. } = record;
    ensure!(*format <= Record::FORMAT, "a row of format {format}; use a newer bench");
    let is_name = task.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    ensure!(is_name && !task.is_empty(), "`{task}` is not the name of a task");
    let is_timed = record.seconds.is_some_and(|seconds| seconds.is_finite() && seconds > 0.0);
    ensure!(is_timed || *status != Status::Ok, "a run that is ok needs `seconds` above zero");
    ensure!(record.mem_bytes > 0, "`mem_bytes` must be above zero");
    Ok(())
}

/// The whole file for `records`.
pub fn encode(records: &[Record], columns: Columns) -> Result<Vec<u8>> {
    let mut bytes = columns.header();
    for record in records {
        bytes.extend(columns.row(record)?);
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::csv::Appender;

    fn record(input: &str) -> Record {
        Record {
            task: "reach".into(),
            input: input.into(),
            mem_bytes: 1 << 30,
            states: Some("9".repeat(50)),
            seconds: Some(0.000001),
            ..Record::default()
        }
    }

    #[test]
    fn records_come_back_as_written_and_no_cell_is_a_formula() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE);
        let records = ["=1+1", "'=x", "'quoted", "a,\"b\".pnml"].map(record);
        for record in &records {
            Appender::open(&path).unwrap().append(record).unwrap();
        }
        assert!(!std::fs::read_to_string(&path).unwrap().contains(",="));
        assert_eq!(read(&path).unwrap().records, records);
    }

    #[test]
    fn a_cut_anywhere_loses_that_row_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE);
        let middle = Record {
            message: Some("a \"quote\", and a comma".into()),
            find_mem_bytes: Some(2 << 30),
            tables: Some("full".into()),
            ..record("größe, 1.pnml")
        };
        let (before, after) = (record("before"), record("after"));
        let whole = encode(&[before.clone(), middle], Columns::ALL).unwrap();
        let start = encode(std::slice::from_ref(&before), Columns::ALL).unwrap().len();
        let last_cell = whole.iter().rposition(|&byte| byte == b',').unwrap() + 1;
        // A row that ends where its last cell starts cannot be told from a whole one.
        for end in (start + 1..whole.len() - 1).filter(|&end| end != last_cell) {
            std::fs::write(&path, &whole[..end]).unwrap();
            assert_eq!(read(&path).unwrap().warnings.len(), 1, "{end}");
            assert!(Appender::open(&path).unwrap().append(&after).unwrap().is_some(), "{end}");
            let runs = read(&path).unwrap();
            assert_eq!(
                (runs.records, runs.warnings),
                (vec![before.clone(), after.clone()], vec![])
            );

            // The releases left the cut row in the file, and ended its line.
            let row = Columns::ALL.row(&after).unwrap();
            std::fs::write(&path, [&whole[..end], b"\n", &row].concat()).unwrap();
            let runs = read(&path).unwrap();
            assert_eq!(runs.records, [before.clone(), after.clone()], "{end}");
            assert!(runs.warnings[0].contains("runs.csv:3: this row was cut short"));
        }
    }

    #[test]
    fn a_cut_header_gives_way_and_a_row_without_a_line_end_stays() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE);
        let whole = encode(&[record("a")], Columns::ALL).unwrap();
        for (end, kept) in [(20, 0), (whole.len() - 1, 1)] {
            std::fs::write(&path, &whole[..end]).unwrap();
            Appender::open(&path).unwrap().append(&record("a")).unwrap();
            assert_eq!(read(&path).unwrap().records, vec![record("a"); kept + 1]);
        }
    }
}
