//! Stores a few states explicitly, so that one operation on a machine word updates a gene in 64 of them.
//!
//! A BDD of a few unrelated states is little more than a list of them. A walk on that list is hundreds
//! of times as fast, and so can go on for long enough to leave a transient whose way out is rarely taken.

use strata_api::{BddBackend, Node, Result, Var};

use super::space::Space;
use crate::encode::{FALSE, NodeList, TRUE};

/// One bit of 64 states. Each state has a position in the word, its *lane*.
type Word = u64;

/// Some states, stored by bits.
pub struct Lanes {
    /// For each group of 64 states, the word of each state bit. Spare lanes repeat the first states.
    groups: Vec<Vec<Word>>,
    /// The values of a function's nodes while it is evaluated.
    values: Vec<Word>,
}

/// The first bits of some states, while their BDD is built from the last bit up.
#[derive(Clone, Copy)]
struct Prefix<'a> {
    /// The least of those states.
    state: &'a [bool],
    /// How many of its first bits are those of the state before it.
    shared: usize,
    /// The BDD of their other bits.
    rest: u64,
}

/// A copy of a BDD over the current state, outside the backend.
pub struct Function {
    nodes: Vec<Node>,
    /// Its position in the list of nodes, after the two terminals.
    root: usize,
}

/// The state bits that a step changes, each with its next value.
pub type Update = Vec<(usize, Function)>;

impl Function {
    pub fn copy<B: BddBackend>(space: Space<B>, f: &B::Bdd) -> Result<Self> {
        let mut nodes: Vec<Node> = Vec::new();
        space.backend.export(f, |node| {
            nodes.push(node);
            Ok(())
        })?;
        let root = space.backend.as_constant(f).map_or(nodes.len() + 1, usize::from);
        Ok(Self { nodes, root })
    }

    fn evaluate(&self, bits: &[Word], values: &mut Vec<Word>) -> Word {
        values.clear();
        values.extend([0, Word::MAX]);
        for &Node { var, low, high } in &self.nodes {
            let bit = bits[var as usize / 2];
            values.push(bit & values[high as usize] | !bit & values[low as usize]);
        }
        values[self.root]
    }

    /// The assignments to `bits` state bits that satisfy the function.
    fn solutions(&self, bits: usize) -> Vec<Vec<bool>> {
        let mut solutions: Vec<Vec<bool>> = Vec::new();
        let (mut state, mut open) = (Vec::new(), vec![(self.root, 0, None)]);
        while let Some((index, depth, value)) = open.pop() {
            state.truncate(depth);
            state.extend(value);
            let node = index.checked_sub(2).map(|at| self.nodes[at]);
            let children = match node.filter(|node| node.var as usize == 2 * state.len()) {
                _ if index == FALSE as usize => continue,
                _ if state.len() == bits => {
                    solutions.push(state.clone());
                    continue;
                }
                Some(node) => [node.low as usize, node.high as usize],
                None => [index; 2],
            };
            open.extend([0, 1].map(|side| (children[side], state.len(), Some(side == 1))));
        }
        solutions
    }
}

impl Lanes {
    /// Lists `states`, which must be few.
    pub fn new<B: BddBackend>(space: Space<B>, states: &B::Bdd) -> Result<Self> {
        let bits = space.encoded.variables() as usize / 2;
        let group = |states: &[Vec<bool>]| {
            let lanes = || states.iter().cycle().take(Word::BITS as usize);
            let word =
                |bit: usize| lanes().fold(0, |word, state| word << 1 | Word::from(state[bit]));
            (0..bits).map(word).collect()
        };
        let states = Function::copy(space, states)?.solutions(bits);
        Ok(Self {
            groups: states.chunks(Word::BITS as usize).map(group).collect(),
            values: Vec::new(),
        })
    }

    /// Takes a step in all states, and says whether any has changed.
    pub fn apply(&mut self, update: &Update) -> bool {
        let (mut next, mut has_changed) = ([0; u32::BITS as usize], false);
        for bits in &mut self.groups {
            for (word, (_, function)) in next.iter_mut().zip(update) {
                *word = function.evaluate(bits, &mut self.values);
            }
            for (&word, &(bit, _)) in next.iter().zip(update) {
                has_changed |= std::mem::replace(&mut bits[bit], word) != word;
            }
        }
        has_changed
    }

    /// The set of the states.
    pub fn to_bdd<B: BddBackend>(&self, backend: &B) -> Result<B::Bdd> {
        let lane = |bits: &[Word], lane| bits.iter().map(|word| word >> lane & 1 == 1).collect();
        let lanes = self.groups.iter().flat_map(|bits| (0..Word::BITS).map(move |at| (bits, at)));
        let mut states: Vec<Vec<bool>> = lanes.map(|(bits, at)| lane(bits, at)).collect();
        states.sort_unstable();
        states.dedup();
        // In sorted order, states that start alike are neighbours.
        let shared =
            |pair: &[Vec<bool>]| pair[0].iter().zip(&pair[1]).take_while(|(a, b)| a == b).count();
        let mut layer: Vec<Prefix> =
            (states.iter().zip([0].into_iter().chain(states.windows(2).map(shared))))
                .map(|(state, shared)| Prefix { state, shared, rest: TRUE })
                .collect();
        let mut nodes = NodeList::default();
        for bit in (0..states.first().map_or(0, Vec::len)).rev() {
            let shorter = |alike: &[_]| {
                let child = |value: bool| {
                    let has_value = |prefix: &&Prefix| prefix.state[bit] == value;
                    alike.iter().find(has_value).map_or(FALSE, |prefix| prefix.rest)
                };
                Prefix { rest: nodes.node(2 * bit as Var, child(false), child(true)), ..alike[0] }
            };
            layer = layer.chunk_by(|_, next| next.shared >= bit).map(shorter).collect();
        }
        nodes.finish(backend, layer.first().map_or(FALSE, |root| root.rest))
    }
}
