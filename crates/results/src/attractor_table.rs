//! Descriptions of attractors: a few in a record, or many in a CSV file.

use std::fs::Permissions;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use tempfile::NamedTempFile;

/// The first few attractors of a model. It is an object in the JSON, and that object's text in the CSV.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct AttractorTable {
    pub variables: Vec<String>,
    /// How many more variables the model has.
    pub left_out: usize,
    pub attractors: Vec<ListedAttractor>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListedAttractor {
    /// Its size, as an exact decimal string.
    pub states: String,
    /// The least and the greatest value of each variable.
    pub levels: Vec<[u32; 2]>,
}

impl ListedAttractor {
    /// Each variable as people read it: `1` if it is constant, and `0..1` if it oscillates.
    pub fn cells(&self) -> impl Iterator<Item = String> {
        self.levels.iter().map(|[least, most]| match least == most {
            true => least.to_string(),
            false => format!("{least}..{most}"),
        })
    }
}

impl Serialize for AttractorTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for AttractorTable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = match Value::deserialize(deserializer)? {
            Value::String(text) => serde_json::from_str(&text),
            value => Ok(value),
        };
        value.and_then(Self::deserialize).map_err(D::Error::custom)
    }
}

/// A CSV file with one row for each attractor. It appears whole or not at all.
pub struct AttractorFile {
    path: PathBuf,
    writer: csv::Writer<NamedTempFile>,
    rows: u64,
}

impl AttractorFile {
    pub fn create(path: &Path, variables: &[String]) -> io::Result<Self> {
        let as_umask_allows = Permissions::from_mode(0o666);
        let file = (tempfile::Builder::new().permissions(as_umask_allows))
            .tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
        let mut writer = csv::Writer::from_writer(file);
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
        file.as_file().sync_data()?;
        Ok(file.persist(self.path).map(drop)?)
    }
}
