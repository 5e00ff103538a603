//! Records as rows of a CSV file.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::record::Record;
use crate::locking;

/// A spreadsheet takes a cell that starts with one of these for a formula. The apostrophe that
/// guards such a cell is among them, so that the guard can be taken off again.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// Changes each cell whose text comes from a user or a model.
fn map_free_text(mut record: Record, change: impl Fn(&mut String)) -> Record {
    let Record { input, relation, init, net, deadlock_state, message, witness, .. } = &mut record;
    let optional = [relation, init, net, deadlock_state, message, witness];
    optional.into_iter().flatten().chain([input]).for_each(change);
    record
}

/// Keeps `text` on one line, and keeps a spreadsheet from taking it for a formula.
pub fn guard(text: &mut String) {
    *text = text.replace(['\n', '\r'], " ");
    if text.starts_with(FORMULA_STARTS) {
        text.insert(0, '\'');
    }
}

/// How many of a record's columns a file has. A new column goes last, and a file that an earlier
/// version started keeps the columns that it has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Columns(usize);

impl Columns {
    pub const ALL: Self = Self(usize::MAX);

    /// The columns that a header line names, if they are a record's, up to `format` or further.
    fn of_header(line: &[u8]) -> Result<Option<Self>> {
        let names = |line: &[u8]| -> Vec<Vec<u8>> {
            line.trim_ascii().split(|&byte| byte == b',').map(<[u8]>::to_vec).collect()
        };
        let (own, all) = (names(line), names(&Self::ALL.encode(&Record::default())?.0));
        let fits = all.starts_with(&own) && own.iter().any(|name| name == b"format");
        Ok(fits.then_some(if own == all { Self::ALL } else { Self(own.len()) }))
    }

    /// The header line and the row of `record`, each with its line end.
    pub fn encode(self, record: &Record) -> Result<(Vec<u8>, Vec<u8>)> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.serialize(map_free_text(record.clone(), guard))?;
        let whole = writer.into_inner()?;
        let mut lines = csv::ReaderBuilder::new().has_headers(false).from_reader(&whole[..]);
        let mut next_line = || -> Result<Vec<u8>> {
            let cells = lines.byte_records().next().context("a record has no row")??;
            let mut writer = csv::Writer::from_writer(Vec::new());
            writer.write_record(cells.iter().take(self.0))?;
            Ok(writer.into_inner()?)
        };
        Ok((next_line()?, next_line()?))
    }

    /// The keys that a row of these columns would lose, of those that say what `record` has
    /// answered and which run it is.
    pub fn lost_keys(self, record: &Record) -> Result<Vec<&'static str>> {
        let header = String::from_utf8(self.encode(record)?.0)?;
        let keys = [
            ("answer", record.answer.is_some()),
            ("chosen", record.chosen.is_some()),
            ("find_mem_bytes", record.find_mem_bytes.is_some()),
        ];
        let is_column = |key: &str| header.trim_end().split(',').any(|name| name == key);
        Ok(keys
            .into_iter()
            .filter(|&(key, is_set)| is_set && !is_column(key))
            .map(|k| k.0)
            .collect())
    }
}

/// The records in `text`, which starts with a header.
pub fn decode(text: impl Read) -> impl Iterator<Item = csv::Result<Record>> {
    let unguard = |text: &mut String| {
        if text.strip_prefix('\'').is_some_and(|rest| rest.starts_with(FORMULA_STARTS)) {
            text.remove(0);
        }
    };
    let rows = csv::Reader::from_reader(text).into_deserialize();
    rows.map(move |row| Ok(map_free_text(row?, unguard)))
}

/// A CSV file that takes whole rows at its end, from several processes if need be.
pub struct Appender {
    file: File,
    path: PathBuf,
    pub columns: Columns,
}

impl Appender {
    /// Opens or creates `path`. A file with other columns is refused.
    pub fn open(path: &Path) -> Result<Self> {
        let cannot = || format!("{}: cannot append records", path.display());
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = file.with_context(cannot)?;
        let mut columns = Columns::ALL;
        if file.metadata().with_context(cannot)?.len() > 0 {
            let mut first: Vec<u8> = Vec::new();
            BufReader::new(&file)
                .take(1 << 16)
                .read_until(b'\n', &mut first)
                .with_context(cannot)?;
            let first = first.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&first);
            columns = Columns::of_header(first)?.with_context(|| {
                format!(
                    "{}:1: these are not the columns of a record; name a new file",
                    path.display()
                )
            })?;
        }
        Ok(Self { file, path: path.into(), columns })
    }

    /// Adds a row, whole or not at all.
    pub fn append(&mut self, record: &Record) -> Result<()> {
        let (header, row) = self.columns.encode(record)?;
        let written = match self.file.lock() {
            Ok(()) => self.write(header, &row).and(self.file.unlock()),
            // The row is still one write at the end of the file.
            Err(error) if locking::is_unsupported(&error) => self.write(header, &row),
            Err(error) => Err(error),
        };
        written.with_context(|| format!("{}", self.path.display()))
    }

    fn write(&mut self, header: Vec<u8>, row: &[u8]) -> std::io::Result<()> {
        let length = self.file.metadata()?.len();
        let mut bytes = if length == 0 { header } else { Vec::new() };
        if length > 0 {
            let mut last = [0];
            self.file.read_exact_at(&mut last, length - 1)?;
            bytes.extend((last != *b"\n").then_some(b'\n'));
        }
        bytes.extend(row);
        self.file.write_all(&bytes).inspect_err(|_| drop(self.file.set_len(length)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_come_back_as_written_and_no_cell_is_a_formula() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("runs.csv");
        let records = ["=1+1", "'=x", "'quoted", "a,\"b\".pnml"].map(|input| Record {
            input: input.into(),
            states: Some("9".repeat(50)),
            seconds: Some(0.000001),
            ..Record::default()
        });
        for record in &records {
            Appender::open(&path).unwrap().append(record).unwrap();
        }
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(!text.contains(",="));
        assert_eq!(decode(text.as_bytes()).map(Result::unwrap).collect::<Vec<_>>(), records);
    }
}
