//! The file of rows.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};

use super::identity::Instance;
use crate::results::{Record, Status, agreement, csv};
use crate::tasks::Task;

pub const FILE: &str = "runs.csv";

/// The records in a CSV file. A last line that a crash cut short is left out.
pub fn read(path: &Path) -> Result<Vec<Record>> {
    let name = path.display();
    let bytes = std::fs::read(path).with_context(|| format!("{name}: cannot read the runs"))?;
    let is_cut = !bytes.ends_with(b"\n");
    let mut rows = csv::decode(&bytes[..]).zip(2..).peekable();
    let mut records = Vec::new();
    while let Some((row, line)) = rows.next() {
        let record = match row {
            Ok(record) => record,
            Err(_) if is_cut && rows.peek().is_none() => break,
            Err(error) => {
                let line = error.position().map_or(line, ::csv::Position::line);
                return Err(anyhow!("{name}:{line}: this is not a row that bench wrote: {error}"));
            }
        };
        ensure!(
            record.format <= Record::FORMAT,
            "{name}:{line}: a row of format {}; use a newer bench",
            record.format
        );
        let is_timed = record.seconds.is_some_and(|seconds| seconds.is_finite() && seconds > 0.0);
        ensure!(
            is_timed || record.status != Status::Ok,
            "{name}:{line}: a run that is ok needs `seconds` above zero"
        );
        ensure!(record.mem_bytes > 0, "{name}:{line}: `mem_bytes` must be above zero");
        records.push(record);
    }
    Ok(records)
}

/// The whole file for `records`.
pub fn encode(records: &[Record], columns: csv::Columns) -> Result<Vec<u8>> {
    let (mut bytes, _) = columns.encode(&Record::default())?;
    for record in records {
        bytes.extend(columns.encode(record)?.1);
    }
    Ok(bytes)
}

/// Marks the runs that are outvoted by others that must have the same answer.
pub fn mark_wrong(records: &mut [Record]) {
    let mut questions: HashMap<(Task, Instance), Vec<usize>> = HashMap::new();
    for (index, record) in records.iter().enumerate() {
        // The nodes depend on the order, whoever chose it. `--auto` also makes places wider than
        // any bound does.
        let chosen = record.was_chosen("bound").then(|| "bound".to_owned());
        let question =
            Record { partition: None, strategy: None, cold: false, chosen, ..record.clone() };
        questions.entry((record.task, Instance::of(&question))).or_default().push(index);
    }
    for indices in questions.into_values() {
        let mut group: Vec<Record> = indices.iter().map(|&index| records[index].clone()).collect();
        agreement::mark_wrong(&mut group);
        indices.into_iter().zip(group).for_each(|(index, record)| records[index] = record);
    }
}

/// Whether a run ended in a way that is no result. Meeting a limit is one.
pub fn is_fault(record: &Record) -> bool {
    !matches!(record.status, Status::Ok | Status::Timeout | Status::OutOfMemory)
}
