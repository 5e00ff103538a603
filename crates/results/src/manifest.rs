//! What a folder's rows were measured with.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::machine::Machine;
use crate::whole::write_whole;

const FILE: &str = "manifest.json";
/// The version of the folder's layout.
const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: u64,
    pub bench_version: String,
    /// The rows that the suite asks for.
    pub planned_rows: usize,
    pub machines: Vec<Machine>,
    /// The version of each backend.
    pub backends: BTreeMap<String, String>,
    /// The SHA-256 of each input file.
    pub inputs: BTreeMap<String, String>,
}

impl Default for Manifest {
    fn default() -> Self {
        Self {
            format: FORMAT,
            bench_version: env!("CARGO_PKG_VERSION").to_owned(),
            planned_rows: 0,
            machines: Vec::new(),
            backends: BTreeMap::new(),
            inputs: BTreeMap::new(),
        }
    }
}

impl Manifest {
    /// The manifest of `folder`, if it has one.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        let parse = |bytes: &[u8]| -> Result<Self> {
            let value: serde_json::Value = serde_json::from_slice(bytes)?;
            let format = value["format"].as_u64().context("it has no `format`")?;
            ensure!(
                format == FORMAT,
                "the folder has format {format}, and this bench reads format {FORMAT}; use a newer bench"
            );
            Ok(serde_json::from_value(value)?)
        };
        let manifest = match std::fs::read(&path) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(None);
            }
            bytes => bytes.map_err(Into::into).and_then(|bytes| parse(&bytes)),
        };
        manifest.map(Some).with_context(|| path.display().to_string())
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join(FILE), serde_json::to_string_pretty(self)? + "\n")
    }
}

/// The SHA-256 of a file, or the word `unreadable`. The runs that read such a file report the cause.
pub fn hash(path: &Path) -> String {
    let mut hasher = Sha256::new();
    let copied =
        std::fs::File::open(path).and_then(|mut file| std::io::copy(&mut file, &mut hasher));
    copied.map_or("unreadable".to_owned(), |_| format!("{:x}", hasher.finalize()))
}

/// Eight hexadecimal digits that stand for `text` in a name.
pub fn tag(text: &str) -> String {
    format!("{:x}", Sha256::digest(text))[..8].to_owned()
}

/// Refuses a file that no longer has the hash that `hashes` gives for its name.
pub fn check_unchanged(hashes: &BTreeMap<String, String>, name: &str, path: &Path) -> Result<()> {
    ensure!(
        hashes.get(name) == Some(&hash(path)),
        "{}: this input has changed since the suite began; restore it, or give --out a new folder",
        path.display()
    );
    Ok(())
}
