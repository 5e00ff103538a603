//! Ruddy's binary form of a BDD, which is its only way to number, make or rename nodes.
//!
//! The first byte is the width of a word in bits. Then come the root's index, and three words for
//! each node: its variable above three bits of marks, and the indices of its low and high child.
//! The terminals are the first two nodes.

use ruddy::split::Bdd;
use strata_api::graph::{self, Graph, View};
use strata_api::{Error, Node, Result, Var};

const MARK_BITS: u32 = 3;
/// Without this mark, Ruddy does not cache the results for a node.
const MANY_PARENTS: u64 = 0b11;

/// The variables that fit into words of 32 bits.
pub const MAX_VARIABLES: u32 = u32::MAX >> MARK_BITS;
const MAX_SHORT_VARIABLES: u32 = u16::MAX as u32 >> MARK_BITS;

pub struct Array(Vec<u8>);

/// The BDD of a list of nodes, which need not be reduced.
pub fn unreduced(nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
    let mut array = Array::with_width(32);
    [0, u64::MAX, 0, 0, u64::MAX, 1, 1].into_iter().for_each(|word| array.push(word));
    let mut last: u32 = 1;
    let root = graph::import(nodes, [0, 1], |var, &low: &u32, &high| {
        last = last.checked_add(1).filter(|&last| last < u32::MAX).ok_or(Error::OutOfMemory)?;
        let words = [u64::from(var) << MARK_BITS | MANY_PARENTS, low.into(), high.into()];
        words.into_iter().for_each(|word| array.push(word));
        Ok(last)
    })?;
    array.set(0, root.into());
    if root == 0 { Ok(Bdd::new_false()) } else { array.into_bdd() }
}

impl Array {
    pub fn of(bdd: &Bdd) -> Self {
        Self(bdd.to_bytes())
    }

    fn with_width(bits: u8) -> Self {
        Self(vec![bits])
    }

    pub fn root(&self) -> u64 {
        self.get(0)
    }

    /// The variables of its nodes, in ascending order.
    pub fn support(&self) -> Vec<Var> {
        let starts = (Self::start_of(2)..self.words()).step_by(3);
        graph::distinct(starts.map(|at| (self.get(at) >> MARK_BITS) as Var))
    }

    /// Renames by a map that keeps the order, and whose values are below `variables`.
    pub fn renamed(mut self, variables: u32, map: impl Fn(Var) -> Var) -> Result<Bdd> {
        if self.word_bytes() == 2 && variables > MAX_SHORT_VARIABLES {
            let mut wider = Self::with_width(32);
            // Only the variable of a terminal has all bits set.
            let widen = |word: u64| if word == u16::MAX.into() { u64::MAX } else { word };
            (0..self.words()).for_each(|at| wider.push(widen(self.get(at))));
            self = wider;
        }
        for at in (Self::start_of(2)..self.words()).step_by(3) {
            let word = self.get(at);
            let var = map((word >> MARK_BITS) as Var);
            self.set(at, u64::from(var) << MARK_BITS | word & ((1 << MARK_BITS) - 1));
        }
        self.into_bdd()
    }

    fn into_bdd(self) -> Result<Bdd> {
        Bdd::from_bytes(&mut &self.0[..]).map_err(|cause| Error::Failed(format!("Ruddy: {cause}")))
    }

    /// The position of a node's first word.
    fn start_of(node: u64) -> usize {
        1 + 3 * node as usize
    }

    fn word_bytes(&self) -> usize {
        usize::from(self.0[0] / 8)
    }

    fn words(&self) -> usize {
        (self.0.len() - 1) / self.word_bytes()
    }

    fn get(&self, at: usize) -> u64 {
        let bytes = &self.0[1 + at * self.word_bytes()..][..self.word_bytes()];
        bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }

    fn set(&mut self, at: usize, word: u64) {
        let size = self.word_bytes();
        self.0[1 + at * size..][..size].copy_from_slice(&word.to_le_bytes()[..size]);
    }

    fn push(&mut self, word: u64) {
        self.0.extend_from_slice(&word.to_le_bytes()[..self.word_bytes()]);
    }
}

impl Graph for Array {
    type Edge = u64;

    fn view(&self, &node: &u64) -> View<u64> {
        if node < 2 {
            return View::Constant(node == 1);
        }
        let at = Self::start_of(node);
        View::Inner((self.get(at) >> MARK_BITS) as Var, self.get(at + 1), self.get(at + 2))
    }

    fn key(&self, &node: &u64) -> u64 {
        node
    }
}
