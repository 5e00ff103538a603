//! A BDD in a temporary file, on which many states can be looked up or drawn at once.
//!
//! Children come before their parents, so one pass from the end of the file follows all their
//! paths from the root. The memory does not depend on the size of the BDD.

use std::collections::BinaryHeap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;

use rand::Rng;
use strata_api::Node;

/// A node is its state bit and its two children, in four bytes each.
const NODE_BYTES: usize = 12;
const BLOCK_NODES: u32 = 512;
/// The terminals have the indices 0 and 1.
const FIRST_INNER: u32 = 2;

/// A value for each state bit.
pub type State = Vec<bool>;
/// The states that have the given values, and any value at the other bits.
pub type Cube = Vec<Option<bool>>;

/// A set of states.
pub struct NodeFile {
    file: File,
    root: u32,
}

/// Takes the nodes of a set of states, children first.
pub struct NodeWriter {
    writer: BufWriter<File>,
    root: u32,
}

impl NodeWriter {
    pub fn new(folder: &Path) -> io::Result<Self> {
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 16, tempfile::tempfile_in(folder)?),
            root: 1,
        })
    }

    pub fn push(&mut self, Node { var, low, high }: Node) -> io::Result<()> {
        self.root = self.root.checked_add(1).ok_or(io::ErrorKind::FileTooLarge)?;
        self.writer
            .write_all([var / 2, low as u32, high as u32].map(u32::to_le_bytes).as_flattened())
    }

    /// `constant` is the value of a set that has no node.
    pub fn finish(self, constant: Option<bool>) -> io::Result<NodeFile> {
        Ok(NodeFile {
            file: self.writer.into_inner()?,
            root: constant.map_or(self.root, u32::from),
        })
    }
}

impl NodeFile {
    /// For each cube, whether the set has one of its states.
    pub fn meets(&self, cubes: &[Cube]) -> io::Result<Vec<bool>> {
        self.descend(cubes.len(), |path, bit, _| {
            let value = cubes[path][bit];
            [value != Some(true), value != Some(false)]
        })
    }

    /// Up to `count` members of the set, each from a random path.
    pub fn sample(&self, count: usize, bits: u32, random: &mut impl Rng) -> io::Result<Vec<State>> {
        let mut states: Vec<State> =
            (0..count).map(|_| (0..bits).map(|_| random.random()).collect()).collect();
        let found = self.descend(count, |path, bit, [low, high]| {
            let value = &mut states[path][bit];
            *value = low == 0 || high != 0 && *value;
            [!*value, *value]
        })?;
        Ok(states.into_iter().zip(found).filter_map(|(state, is)| is.then_some(state)).collect())
    }

    /// Sends `paths` paths down from the root, and says of each whether it arrives at true. At a
    /// node, `choose(path, bit, children)` says which of the two children the path goes on to.
    fn descend(
        &self,
        paths: usize,
        mut choose: impl FnMut(usize, usize, [u32; 2]) -> [bool; 2],
    ) -> io::Result<Vec<bool>> {
        let mut waiting: BinaryHeap<(u32, usize)> =
            (0..paths).map(|path| (self.root, path)).collect();
        let mut arrived = vec![false; paths];
        let (mut block, mut block_start) = (Vec::new(), u32::MAX);
        let mut last = None;
        while let Some((index, path)) = waiting.pop() {
            arrived[path] |= index == 1;
            // A path that took both children of a node may arrive at a later node twice.
            if index < FIRST_INNER || last.replace((index, path)) == Some((index, path)) {
                continue;
            }
            if index < block_start {
                block_start = index.saturating_sub(BLOCK_NODES).max(FIRST_INNER);
                block.resize((index - block_start + 1) as usize * NODE_BYTES, 0);
                let offset = u64::from(block_start - FIRST_INNER) * NODE_BYTES as u64;
                self.file.read_exact_at(&mut block, offset)?;
            }
            let words = block[(index - block_start) as usize * NODE_BYTES..].as_chunks().0;
            let [bit, low, high] = [0, 1, 2].map(|word| u32::from_le_bytes(words[word]));
            let chosen = choose(path, bit as usize, [low, high]);
            for (child, is_chosen) in [low, high].into_iter().zip(chosen) {
                if is_chosen && child != 0 {
                    waiting.push((child, path));
                }
            }
        }
        Ok(arrived)
    }
}
