//! The file of rows.

use std::path::Path;

use ::csv::StringRecord;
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
    let is_blank =
        |line: &[u8]| line.iter().all(|&byte| byte == b',' || byte.is_ascii_whitespace());
    let lines: Vec<(&[u8], u64)> = lines.filter(|(line, _)| !is_blank(line)).collect();
    let mut runs = Runs::default();
    let Some((&(first, number), mut rest)) = lines.split_first() else { return Ok(runs) };
    let header = csv::cells(first).filter(|names| names.iter().any(|name| name == "task"));
    let header = header.with_context(|| {
        format!(
            "{name}:{number}: this is not the header that bench writes: `task,backend,…`, in UTF-8"
        )
    })?;
    while let [(_, number), ..] = *rest {
        let (line, length) = first_row(&header, rest);
        rest = &rest[length..];
        let row = csv::decode(&header, &line).map_err(|error| {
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
    // A kill cuts one row. Many short rows are the work of another program, such as one that drops
    // empty cells at the end of a line, and a suite that resumed would write the file without them.
    let short = runs.warnings.len();
    ensure!(
        short <= runs.records.len().max(1),
        "{name}: {short} rows have fewer cells than the header; save the file with all its columns"
    );
    Ok(runs)
}

/// The first row of `lines`, and how many of them it takes. We write each row on one line, but an
/// editor may have broken a quoted cell. A line that is a row by itself never continues another.
fn first_row(header: &StringRecord, lines: &[(&[u8], u64)]) -> (Vec<u8>, usize) {
    let is_row = |line: &[u8]| matches!(csv::decode(header, line), Ok(Some(_)));
    let (mut row, mut length) = (lines[0].0.to_vec(), 1);
    while csv::ends_inside_quotes(&row) && lines.get(length).is_some_and(|next| !is_row(next.0)) {
        row.extend([b" ", lines[length].0].concat());
        length += 1;
    }
    if length > 1 && is_row(&row) { (row, length) } else { (lines[0].0.to_vec(), 1) }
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
    use crate::key::Object;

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
            operation_seconds: Some(Object([("apply".into(), 0.25)].into())),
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

            // A file that an earlier version appended to has the cut row in its middle.
            let row = Columns::ALL.row(&after).unwrap();
            std::fs::write(&path, [&whole[..end], b"\n", &row].concat()).unwrap();
            let runs = read(&path).unwrap();
            assert_eq!(runs.records, [before.clone(), after.clone()], "{end}");
            assert!(runs.warnings[0].contains("runs.csv:3: this row was cut short"));
        }
    }

    #[test]
    fn a_file_of_short_rows_is_refused_and_not_emptied() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE);
        let whole = String::from_utf8(encode(&["a", "b"].map(record), Columns::ALL).unwrap());
        let trimmed: Vec<&str> =
            whole.as_ref().unwrap().lines().map(|line| line.trim_end_matches(',')).collect();
        std::fs::write(&path, trimmed.join("\n")).unwrap();
        assert!(read(&path).is_err_and(|error| error.to_string().contains("2 rows have fewer")));
    }

    #[test]
    fn what_a_spreadsheet_changes_is_read_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(FILE);
        let records = ["a, b", "TRUE"].map(record);
        let text = String::from_utf8(encode(&records, Columns::ALL).unwrap()).unwrap();
        let text = text.replace("a, b", "a,\nb").replace("false", "FALSE").replace('\n', "\r\n");
        std::fs::write(&path, format!("\u{feff}{text},,,\r\n")).unwrap();
        assert_eq!(read(&path).unwrap().records, records);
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
