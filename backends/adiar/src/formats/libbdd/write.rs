use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::RECORD_BYTES;
use crate::formats::whole::WholeFile;
use crate::{Bdd, Error, Node, Result};

impl Bdd {
    /// Writes a LibBDD binary file that declares `variables` variables. It appears whole or not at
    /// all. The format holds 65,535 variables and 2^32 records.
    ///
    /// The file is in the order of the variables' numbers. If the engine has another order, the BDD
    /// is converted first, and can be exponentially larger in the file.
    pub fn save(&self, path: impl AsRef<Path>, variables: u32) -> Result<()> {
        let path: &Path = path.as_ref();
        let failed = |source: io::Error| Error::File { path: path.into(), source };
        let refuse =
            |cause: String| Err(failed(io::Error::new(io::ErrorKind::InvalidInput, cause)));
        let snapshot = self.snapshot_by_number()?;
        let nodes: u64 = snapshot.stored.node_count;
        if variables > u16::MAX.into() || nodes + 2 > 1 << 32 {
            return refuse(format!(
                "the format holds 65,535 variables and 2^32 records, not {variables} and {nodes}"
            ));
        }
        let whole: WholeFile = WholeFile::create(path).map_err(failed)?;
        let mut writer = BufWriter::with_capacity(64 << 10, whole.file());
        let mut put = |Node { var, low, high }: Node| {
            let mut bytes: [u8; RECORD_BYTES] = [0; RECORD_BYTES];
            bytes[..2].copy_from_slice(&(var as u16).to_le_bytes());
            bytes[2..6].copy_from_slice(&(low as u32).to_le_bytes());
            bytes[6..].copy_from_slice(&(high as u32).to_le_bytes());
            writer.write_all(&bytes).map_err(failed)
        };
        put(Node { var: variables, low: 0, high: 0 })?;
        if self.as_constant() != Some(false) {
            put(Node { var: variables, low: 1, high: 1 })?;
        }
        snapshot.for_each(|node| match node.var < variables {
            true => put(node),
            false => refuse(format!("variable {} is not among the first {variables}", node.var)),
        })?;
        writer.flush().map_err(failed)?;
        drop(writer);
        whole.commit().map_err(failed)
    }
}
