//! The file of `bench attractors --out`.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::attractor_table::ListedAttractor;

/// A CSV file with one row for each attractor. It appears whole or not at all.
pub struct AttractorFile {
    path: PathBuf,
    writer: csv::Writer<File>,
    rows: u64,
}

impl AttractorFile {
    pub fn create(path: &Path, variables: &[String]) -> io::Result<Self> {
        let mut writer = csv::Writer::from_path(Self::partial(path))?;
        let mut titles: Vec<String> = [&["attractor".into(), "states".into()], variables].concat();
        titles.iter_mut().for_each(crate::csv::guard);
        writer.write_record(titles)?;
        Ok(Self { path: path.into(), writer, rows: 0 })
    }

    pub fn add(&mut self, attractor: &ListedAttractor) -> io::Result<()> {
        self.rows += 1;
        let start = [self.rows.to_string(), attractor.states.clone()];
        Ok(self.writer.write_record(start.into_iter().chain(attractor.cells()))?)
    }

    pub fn finish(self) -> io::Result<()> {
        let file = self.writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
        file.sync_data()?;
        fs::rename(Self::partial(&self.path), self.path)
    }

    /// Where the rows are until they are complete. A worker that is stopped leaves this file behind, so
    /// whoever started it removes the file.
    pub fn partial(path: &Path) -> PathBuf {
        let mut name = OsString::from(".");
        name.extend([path.file_name().unwrap_or_default(), ".partial".as_ref()]);
        path.with_file_name(name)
    }
}
