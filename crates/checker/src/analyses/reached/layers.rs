//! A copy of a set of states in which no edge skips a level.
//!
//! Every path then has a node on each level, and every node lies on a path to true. So a question
//! about some state bits can be answered on the levels from the first of them to the last.

use rustc_hash::{FxHashMap, FxHashSet};
use strata_api::{BddBackend, Error, Node, Result};

use crate::encode::{FALSE, NodeList, TRUE, Weights};

/// The child of a node that no state takes.
pub(super) const NONE: u32 = u32::MAX;
/// The memory for a node of the layers while they are made.
const BYTES_PER_NODE: usize = 40;
/// The memory for a node of a [`Diagram`], or for a pair that a search has visited.
const BYTES_PER_ENTRY: usize = 96;

pub(super) struct Layers {
    /// For each state bit, the nodes on its level as the positions of their children on the next.
    /// One more level has the terminal true.
    pub(super) levels: Vec<Vec<[u32; 2]>>,
    /// The memory that one reading may take.
    pub(super) most_bytes: usize,
}

/// Copies of small BDDs, which share their nodes.
#[derive(Default)]
pub(super) struct Diagram(NodeList);

/// The layers while they are made.
struct Builder {
    levels: Vec<Vec<[u32; 2]>>,
    /// The level and the position of each node that the backend has listed.
    listed: Vec<(u32, u32)>,
    /// The nodes that stand in for a listed one on the levels above its own, the nearest first.
    chains: FxHashMap<u64, Vec<u32>>,
    nodes: usize,
}

impl Layers {
    /// Copies `states`, unless the set is empty or needs more than `most_bytes`.
    pub(super) fn of<B: BddBackend>(
        backend: &B,
        states: &B::Bdd,
        most_bytes: usize,
    ) -> Result<Option<Self>> {
        let bits = backend.config().variables / 2;
        let mut levels: Vec<Vec<[u32; 2]>> = vec![Vec::new(); bits as usize];
        levels.push(vec![[NONE; 2]]);
        let (listed, chains) = (vec![(bits, NONE), (bits, 0)], FxHashMap::default());
        let mut builder = Builder { levels, listed, chains, nodes: bits as usize };
        let most_nodes = (most_bytes / BYTES_PER_NODE).min(NONE as usize / 2);
        let fits = list(backend, states, |Node { var, low, high }| {
            let children = [low, high].map(|child| builder.lift(child, var / 2 + 1));
            let position = builder.push(var / 2, children);
            builder.listed.push((var / 2, position));
            builder.nodes + 2 * builder.chains.len() <= most_nodes
        })?;
        if !fits || builder.nodes > most_nodes || backend.as_constant(states) == Some(false) {
            return Ok(None);
        }
        builder.lift(builder.listed.len() as u64 - 1, 0);
        Ok(Some(Self { levels: builder.levels, most_bytes }))
    }

    /// The least and the greatest value of a sum, which are the lightest and the heaviest path.
    pub(super) fn range(&self, Weights(weights): &Weights) -> (i128, i128) {
        let (Some(&(first, _)), Some(&(last, _))) = (weights.first(), weights.last()) else {
            return (0, 0);
        };
        let hull = |a: (i128, i128), b: (i128, i128)| (a.0.min(b.0), a.1.max(b.1));
        let (empty, mut weights) = ((i128::MAX, i128::MIN), weights.iter().rev().peekable());
        let mut below: Vec<(i128, i128)> = vec![(0, 0); self.levels[last as usize + 1].len()];
        for bit in (first..=last).rev() {
            let weight = weights.next_if(|term| term.0 == bit).map_or(0, |term| term.1);
            let through = |child: u32, weight: i128| {
                below.get(child as usize).map_or(empty, |tail| (tail.0 + weight, tail.1 + weight))
            };
            let range = |&[low, high]: &[u32; 2]| hull(through(low, 0), through(high, weight));
            below = self.levels[bit as usize].iter().map(range).collect();
        }
        below.into_iter().fold(empty, hull)
    }

    /// Whether some state is in the set of `root`. It gives up if the search needs too much memory.
    pub(super) fn meets(&self, diagram: &Diagram, root: u64) -> Option<bool> {
        if root <= TRUE {
            return Some(root == TRUE);
        }
        let top = diagram.top(root);
        let mut visited: FxHashSet<(u32, u32, u64)> = FxHashSet::default();
        let mut open: Vec<(u32, u32, u64)> = Vec::new();
        for start in 0..self.levels[top as usize].len() as u32 {
            open.push((top, start, root));
            while let Some((bit, node, rest)) = open.pop() {
                let children = self.levels[bit as usize][node as usize];
                for (child, rest) in children.into_iter().zip(diagram.cofactors(rest, bit)) {
                    if child != NONE && rest == TRUE {
                        return Some(true);
                    }
                    if child != NONE && rest != FALSE && visited.insert((bit + 1, child, rest)) {
                        open.push((bit + 1, child, rest));
                    }
                }
                (visited.len() <= self.most_bytes / BYTES_PER_ENTRY).then_some(())?;
            }
        }
        Some(false)
    }
}

impl Builder {
    fn push(&mut self, level: u32, children: [u32; 2]) -> u32 {
        self.nodes += 1;
        self.levels[level as usize].push(children);
        self.levels[level as usize].len() as u32 - 1
    }

    /// The position on `level` of a node with the same states as a listed one on or below it.
    fn lift(&mut self, listed: u64, level: u32) -> u32 {
        let (own, position) = self.listed[listed as usize];
        if position == NONE || own == level {
            return position;
        }
        let mut chain = self.chains.remove(&listed).unwrap_or_default();
        for above in (level..own - chain.len() as u32).rev() {
            chain.push(self.push(above, [chain.last().copied().unwrap_or(position); 2]));
        }
        self.chains.entry(listed).or_insert(chain)[(own - level - 1) as usize]
    }
}

impl Diagram {
    /// Copies `f` and returns its root, unless the diagram then needs more than `most_bytes`.
    pub(super) fn add<B: BddBackend>(
        &mut self,
        backend: &B,
        f: &B::Bdd,
        most_bytes: usize,
    ) -> Result<Option<u64>> {
        let mut copies: Vec<u64> = vec![FALSE, TRUE];
        let fits = list(backend, f, |Node { var, low, high }| {
            copies.push(self.0.node(var, copies[low as usize], copies[high as usize]));
            self.0.nodes().len() <= most_bytes / BYTES_PER_ENTRY
        })?;
        Ok(backend.as_constant(f).map(u64::from).or(copies.pop().filter(|_| fits)))
    }

    /// The first state bit that a node tests. For a terminal it is 0.
    pub(super) fn top(&self, node: u64) -> u32 {
        self.inner(node).map_or(0, |inner| inner.var / 2)
    }

    /// What is left of `node` where a state bit that is not below it is 0, and where it is 1.
    pub(super) fn cofactors(&self, node: u64, bit: u32) -> [u64; 2] {
        self.inner(node).filter(|it| it.var == 2 * bit).map_or([node; 2], |it| [it.low, it.high])
    }

    fn inner(&self, node: u64) -> Option<&Node> {
        self.0.nodes().get(node.checked_sub(2)? as usize)
    }
}

/// Shows `visit` the nodes of `f` until it returns false, and says whether it saw them all.
fn list<B: BddBackend>(
    backend: &B,
    f: &B::Bdd,
    mut visit: impl FnMut(Node) -> bool,
) -> Result<bool> {
    let mut has_refused = false;
    let mut export = || {
        backend.export(f, |node| {
            has_refused = !visit(node);
            if has_refused { Err(Error::Cancelled) } else { Ok(()) }
        })
    };
    // Listing a peer's nodes is the harness's work, and takes none of the peer's memory.
    let outcome = match &backend.config().aside {
        Some(aside) => aside.run(export),
        None => export(),
    };
    match outcome {
        Err(error) if !has_refused && !matches!(error, Error::OutOfMemory) => Err(error),
        outcome => Ok(outcome.is_ok()),
    }
}
