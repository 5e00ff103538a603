//! Records as rows of a CSV file. A row is always one line, so that a row that was cut short cannot
//! spoil the rows after it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use csv::StringRecord;

use crate::key::Key;
use crate::locking;
use crate::record::Record;

/// A spreadsheet takes a cell that starts with one of these for a formula. The apostrophe that
/// guards such a cell is among them, so that the guard can be taken off again.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// Keeps `text` on one line, and keeps a spreadsheet from taking it for a formula.
pub fn guard(text: &mut String) {
    *text = text.replace(['\n', '\r'], " ");
    if text.starts_with(FORMULA_STARTS) {
        text.insert(0, '\'');
    }
}

fn unguard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// How many of a record's columns a file has. A new column goes last, and a file that an earlier
/// version started keeps the columns that it has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Columns(usize);

impl Columns {
    pub const ALL: Self = Self(Record::KEYS.len());

    /// The columns that a header line names, if they are a record's, up to `format` or further.
    fn of_header(line: &[u8]) -> Option<Self> {
        let own = cells(line.trim_ascii())?;
        let fits = Self(own.len()).names().eq(&own) && own.iter().any(|name| name == "format");
        fits.then_some(Self(own.len()))
    }

    fn names(self) -> impl Iterator<Item = &'static str> {
        Record::KEYS.iter().take(self.0).map(|key| key.name)
    }

    /// The header, with its line end.
    pub fn header(self) -> Vec<u8> {
        (self.names().collect::<Vec<_>>().join(",") + "\n").into()
    }

    /// The row of `record`, with its line end.
    pub fn row(self, record: &Record) -> Result<Vec<u8>> {
        let mut cells: Vec<String> =
            self.names().map(|name| record.text(name).unwrap_or_default()).collect();
        cells.iter_mut().for_each(guard);
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(cells)?;
        Ok(writer.into_inner()?)
    }

    /// The keys that a row of these columns would lose, of those that say what `record` has
    /// answered and which run it is.
    pub fn lost_keys(self, record: &Record) -> Vec<&'static str> {
        let matters = |&&key: &&Key| {
            let is_needed =
                key.role.is_compared() || ["chosen", "find_mem_bytes"].contains(&key.name);
            is_needed && record.text(key.name).is_some()
                || record.option(key).is_some()
                || key.name == "resumed" && record.is_resumed()
        };
        Record::KEYS[self.0..].iter().filter(matters).map(|key| key.name).collect()
    }
}

/// The cells of one line, unless it is not UTF-8. A byte-order mark is skipped.
pub(crate) fn cells(line: &[u8]) -> Option<StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).buffer_capacity(line.len() + 1);
    Some(builder.from_reader(line).records().next()?.ok()?.iter().map(unguard).collect())
}

/// The record on one line, or `None` if the line is a row that was cut short.
pub(crate) fn decode(header: &StringRecord, line: &[u8]) -> Result<Option<Record>> {
    let text = String::from_utf8_lossy(line);
    let cells = cells(text.as_bytes()).unwrap_or_default();
    if cells.len() < header.len() || ends_inside_quotes(line) {
        return Ok(None);
    }
    ensure!(str::from_utf8(line).is_ok(), "it is not UTF-8");
    ensure!(cells.len() == header.len(), "it has {} cells, not {}", cells.len(), header.len());
    let last = header.len() - 1;
    let cells: StringRecord =
        header.iter().zip(&cells).map(|(key, cell)| plain(key, cell)).collect();
    let record: Record = match cells.deserialize(Some(header)) {
        Ok(record) => record,
        Err(error) => {
            let csv::ErrorKind::Deserialize { err, .. } = error.kind() else { bail!(error) };
            // An error inside an object names no column, so the row is tried without its last cell.
            let without_last: StringRecord = cells.iter().take(last).chain([""]).collect();
            match err.field().map(|column| column as usize) {
                Some(column) if column == last => return Ok(None),
                Some(column) => {
                    bail!("`{}` is `{}`: {}", &header[column], &cells[column], err.kind())
                }
                None if without_last.deserialize::<Record>(Some(header)).is_ok() => {
                    return Ok(None);
                }
                None => bail!("{}", err.kind()),
            }
        }
    };
    // A cut inside a number leaves a smaller number. The upper end of a search shows that, since it
    // is never below what the search found.
    let is_partial = &header[last] == "find_mem_bytes" && record.budget() < record.mem_bytes;
    Ok((!is_partial).then_some(record))
}

pub(crate) fn ends_inside_quotes(line: &[u8]) -> bool {
    line.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
}

/// A spreadsheet saves truth values in capitals.
fn plain<'a>(key: &str, cell: &'a str) -> &'a str {
    let is_truth = || {
        Record::key(key)
            .is_some_and(|key| key.role.is_compared() || key.role.default() == Some("false"))
    };
    match cell {
        "TRUE" if is_truth() => "true",
        "FALSE" if is_truth() => "false",
        _ => cell,
    }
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
        let mut first: Vec<u8> = Vec::new();
        if file.metadata().with_context(cannot)?.len() > 0 {
            let mut start = BufReader::new(&file).take(1 << 16);
            start.read_until(b'\n', &mut first).with_context(cannot)?;
        }
        let columns = Columns::of_header(&first).or(is_cut_header(&first).then_some(Columns::ALL));
        let columns = columns.with_context(|| {
            format!("{}:1: these are not the columns of a record; name a new file", path.display())
        })?;
        Ok(Self { file, path: path.into(), columns })
    }

    /// Adds a row, whole or not at all. If the file ended in a row that was cut short, that row
    /// is removed, and the warning about it is returned.
    pub fn append(&mut self, record: &Record) -> Result<Option<String>> {
        let row = self.columns.row(record)?;
        let was_cut = match self.file.lock() {
            Ok(()) => {
                let written = self.write(&row, true);
                self.file.unlock().and(written)
            }
            // The row is still one write at the end of the file.
            Err(error) if locking::is_unsupported(&error) => self.write(&row, false),
            Err(error) => Err(error),
        };
        let name = self.path.display();
        let warning = format!("{name}: its last row was cut short, and is left out");
        Ok(was_cut.with_context(|| name.to_string())?.then_some(warning))
    }

    /// Returns whether the last line was cut short. Without the lock that line stays in the file,
    /// since another process may have written after it by now; readers skip it.
    fn write(&mut self, row: &[u8], is_locked: bool) -> io::Result<bool> {
        let mut length = self.file.metadata()?.len();
        let mut rest = self.unended_line(length)?;
        let was_cut = !rest.is_empty()
            && match rest.len() as u64 == length {
                true => Columns::of_header(&rest).is_none(),
                false => matches!(decode(&self.columns.names().collect(), &rest), Ok(None)),
            };
        if was_cut && (is_locked || rest.len() as u64 == length) {
            length -= std::mem::take(&mut rest).len() as u64;
            self.file.set_len(length)?;
        }
        let mut bytes = if length == 0 { self.columns.header() } else { Vec::new() };
        bytes.extend((!rest.is_empty()).then_some(b'\n'));
        bytes.extend(row);
        self.file.write_all(&bytes).inspect_err(|_| drop(self.file.set_len(length)))?;
        Ok(was_cut)
    }

    /// The bytes after the last line end of a file of `length` bytes.
    fn unended_line(&self, length: u64) -> io::Result<Vec<u8>> {
        let mut wanted: u64 = 1;
        loop {
            let start = length.saturating_sub(wanted);
            let mut bytes = vec![0; (length - start) as usize];
            self.file.read_exact_at(&mut bytes, start)?;
            match bytes.iter().rposition(|&byte| is_line_end(byte)) {
                Some(end) => return Ok(bytes.split_off(end + 1)),
                None if start == 0 => return Ok(bytes),
                None => wanted *= 16,
            }
        }
    }
}

pub(crate) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Whether a file's first line is only the start of a header, which an empty line is too.
fn is_cut_header(line: &[u8]) -> bool {
    Columns::ALL.header().starts_with(line)
}
