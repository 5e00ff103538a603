//! The file of a checkpoint.
//!
//! 1. A line with the words of [`MAGIC`] and the [`VERSION`].
//! 2. A line with the [`Header`] in JSON.
//! 3. The inner nodes of the set, children before parents and the root last. A node has 4 bytes for
//!    its variable, and 6 each for the positions of its low and high child. False and true are at
//!    the positions 0 and 1.
//! 4. The CRC-32 of all that comes before, in 4 bytes.
//!
//! The file of an analysis has several sets in part 3. Each is followed by an [`end_of_set`].
//!
//! Numbers are little-endian. LibBDD's format would not do, since it ends at 65,535 variables.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};
use strata_api::{BddBackend, Error, Node, Result};

use super::identity::Identity;
use super::layout::Layout;

const MAGIC: &str = "strata checkpoint ";
/// It must rise with any change to this format, to the digest of a model, or to the way in which a
/// [`Layout`] gives state bits to variables.
const VERSION: u32 = 1;
const NODE_BYTES: usize = 16;
const CHECKSUM_BYTES: u64 = 4;
const BUFFER_BYTES: usize = 32 << 10;

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub identity: Identity,
    pub layout: Layout,
    /// It is absent if the search had not started.
    pub set: Option<SavedSet>,
    /// What an analysis has found. Only the file of an analysis has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub analysis: Option<serde_json::Value>,
}

/// All but the nodes of a [`Found`](super::Found).
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SavedSet {
    /// The value of the BDD, if it has no inner node.
    pub constant: Option<bool>,
    pub is_complete: bool,
    pub cursor: usize,
}

/// What follows the nodes of a set, in a file of several. It has the value of a set that has no node.
pub fn end_of_set(constant: Option<bool>) -> Node {
    Node { var: u32::MAX, low: constant.map_or(0, u64::from), high: 0 }
}

/// Replaces the checkpoint at `path`. `list` hands the nodes to its argument.
///
/// The new file takes the name only once it is on the disk, so that a kill or a power cut leaves
/// either the old checkpoint or the new one. The next save overwrites a file that was cut short.
pub fn write(
    path: &Path,
    header: &Header,
    list: impl FnOnce(&mut dyn FnMut(Node) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let partial = path.with_extension("partial");
    let failed = |error: io::Error| Error::Failed(error.to_string());
    let write = || {
        let file = Summed { file: File::create(&partial).map_err(failed)?, sum: Hasher::new() };
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
        writeln!(out, "{MAGIC}{VERSION}").map_err(failed)?;
        serde_json::to_writer(&mut out, header).map_err(|error| failed(error.into()))?;
        writeln!(out).map_err(failed)?;
        list(&mut |Node { var, low, high }| {
            let packed = u128::from(var) | u128::from(low) << 32 | u128::from(high) << 80;
            out.write_all(&packed.to_le_bytes()).map_err(failed)
        })?;
        commit(out, &partial, path).map_err(failed)
    };
    // What was written may be what has filled the disk.
    write().inspect_err(|_| drop(fs::remove_file(&partial)))
}

fn commit(out: BufWriter<Summed<File>>, partial: &Path, path: &Path) -> io::Result<()> {
    let Summed { mut file, sum } = out.into_inner()?;
    file.write_all(&sum.finalize().to_le_bytes())?;
    file.sync_all()?;
    fs::rename(partial, path)?;
    // This makes the new name last. Some file systems cannot do it, and either file is whole.
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Computes the checksum of what is written to `file`.
struct Summed<W> {
    file: W,
    sum: Hasher,
}

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|&written| self.sum.update(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A checkpoint whose checksum is right, and whose nodes are still to be read.
pub struct Reader {
    pub header: Header,
    path: PathBuf,
    input: BufReader<File>,
    nodes: usize,
}

impl Reader {
    /// Opens and checks the file, if there is one.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let failed = |error: io::Error| unreadable(path, &error);
        let mut input = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => BufReader::with_capacity(BUFFER_BYTES, file.map_err(failed)?),
        };
        let mut line: Vec<u8> = Vec::new();
        let start = input.by_ref().take(64).read_until(b'\n', &mut line).map_err(failed)? as u64;
        check_version(path, &line)?;
        let Some(end) = checked_length(&mut input).map_err(failed)? else {
            return Err(damaged(path, "its checksum is wrong, so it was changed or cut short"));
        };
        input.seek(SeekFrom::Start(start)).map_err(failed)?;
        line.clear();
        input.read_until(b'\n', &mut line).map_err(failed)?;
        let header: Header = serde_json::from_slice(&line)
            .map_err(|error| damaged(path, &format!("its header is wrong: {error}")))?;
        let bytes = end.saturating_sub(start + line.len() as u64) as usize;
        let has_nodes = header.set.is_some_and(|set| set.constant.is_none());
        // An analysis may save any number of sets.
        let is_as_announced = header.analysis.is_some() || has_nodes == (bytes > 0);
        if !bytes.is_multiple_of(NODE_BYTES) || !is_as_announced {
            return Err(damaged(path, "its length does not fit its header"));
        }
        Ok(Some(Self { header, path: path.into(), input, nodes: bytes / NODE_BYTES }))
    }

    /// The nodes of a set of states over this many BDD `variables`.
    pub fn nodes(mut self, variables: u32) -> impl Iterator<Item = Result<Node>> {
        (2..self.nodes + 2).map(move |position| {
            let node = self.read_node()?;
            self.checked(node, position, variables)
        })
    }

    /// Builds the sets in the file of an analysis.
    pub fn sets<B: BddBackend>(mut self, backend: &B) -> Result<Vec<B::Bdd>> {
        let (mut sets, variables) = (Vec::new(), backend.config().variables);
        let is_end = |node: &Node| node.var == end_of_set(None).var;
        while self.nodes > 0 {
            let first = self.read_node()?;
            if is_end(&first) {
                sets.push(backend.constant(first.low == 1)?);
                continue;
            }
            let mut first = Some(first);
            sets.push(backend.import((2..).map_while(|position| {
                let node = first.take().map_or_else(|| self.read_node(), Ok);
                let is_inner = !node.as_ref().is_ok_and(is_end);
                is_inner.then(|| self.checked(node?, position, variables))
            }))?);
        }
        Ok(sets)
    }

    fn read_node(&mut self) -> Result<Node> {
        let mut bytes = [0; NODE_BYTES];
        self.input.read_exact(&mut bytes).map_err(|error| unreadable(&self.path, &error))?;
        self.nodes = self.nodes.saturating_sub(1);
        let packed = u128::from_le_bytes(bytes);
        let [low, high] = [32, 80].map(|shift| (packed >> shift) as u64 & ((1 << 48) - 1));
        Ok(Node { var: packed as u32, low, high })
    }

    fn checked(&self, node: Node, position: usize, variables: u32) -> Result<Node> {
        let Node { var, low, high } = node;
        if var >= variables || var % 2 == 1 || low.max(high) >= position as u64 {
            return Err(damaged(&self.path, &format!("its node {position} is not valid")));
        }
        Ok(node)
    }
}

fn check_version(path: &Path, first_line: &[u8]) -> Result<()> {
    let line = String::from_utf8_lossy(first_line);
    match line.strip_prefix(MAGIC).and_then(|rest| rest.trim_end().parse::<u32>().ok()) {
        Some(VERSION) => Ok(()),
        Some(version) if version > VERSION => Err(Error::BadInput(format!(
            "{}: this checkpoint has version {version}, and this bench reads version {VERSION}; \
             use a newer bench, or give --checkpoint another folder",
            path.display()
        ))),
        _ => Err(damaged(path, "it does not start as a checkpoint does")),
    }
}

/// The number of bytes before the checksum, if that is right.
fn checked_length(input: &mut BufReader<File>) -> io::Result<Option<u64>> {
    let length = input.get_ref().metadata()?.len().saturating_sub(CHECKSUM_BYTES);
    let (mut summed, mut stored) = (Summed { file: io::sink(), sum: Hasher::new() }, [0; 4]);
    input.rewind()?;
    io::copy(&mut input.by_ref().take(length), &mut summed)?;
    input.read_exact(&mut stored)?;
    Ok((summed.sum.finalize() == u32::from_le_bytes(stored)).then_some(length))
}

pub fn damaged(path: &Path, cause: &str) -> Error {
    Error::BadInput(format!(
        "{}: this checkpoint is damaged ({cause}); restore it from a copy, or remove it to start again",
        path.display()
    ))
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::BadInput(format!("{}: cannot read the checkpoint: {error}", path.display()))
}
