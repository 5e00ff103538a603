//! Truth tables: the independent truth that backends are held to.

use std::collections::HashMap;

use rand::Rng;

use crate::{BddBackend, Node, Operator, Result, Var};

pub(super) const OPERATORS: [Operator; 4] =
    [Operator::And, Operator::Or, Operator::Xor, Operator::Diff];

/// A function of `variables`, ascending. The first one is the highest bit of a row's number.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Table {
    pub variables: Vec<Var>,
    pub rows: Vec<bool>,
}

impl Table {
    pub fn new(variables: &[Var], row: impl FnMut(usize) -> bool) -> Self {
        Self { variables: variables.to_vec(), rows: (0..1 << variables.len()).map(row).collect() }
    }

    /// A function that is sparse, dense or balanced, and that may ignore some variables.
    pub fn random(variables: &[Var], random: &mut impl Rng) -> Self {
        let density: f64 = [0.02, 0.2, 0.5, 0.95][random.random_range(0..4)];
        let noise: Self = Self::new(variables, |_| random.random_bool(density));
        let read: usize = (0..3).fold(0, |mask, _| mask | random.random::<u32>() as usize);
        Self::new(variables, |row| noise.rows[row & read])
    }

    pub fn apply(&self, operator: Operator, other: &Self) -> Self {
        Self::new(&self.variables, |row| match operator {
            Operator::And => self.rows[row] & other.rows[row],
            Operator::Or => self.rows[row] | other.rows[row],
            Operator::Xor => self.rows[row] ^ other.rows[row],
            Operator::Diff => self.rows[row] & !other.rows[row],
        })
    }

    pub fn not(&self) -> Self {
        Self::new(&self.variables, |row| !self.rows[row])
    }

    pub fn as_constant(&self) -> Option<bool> {
        self.rows.iter().all(|&row| row == self.rows[0]).then_some(self.rows[0])
    }

    /// The variables that are true in `row`.
    pub fn true_variables(&self, row: usize) -> Vec<Var> {
        let shifts = (0..self.variables.len()).rev();
        let pairs = self.variables.iter().zip(shifts);
        pairs.filter(|&(_, shift)| row >> shift & 1 == 1).map(|(&var, _)| var).collect()
    }

    /// The reduced BDD, level by level from the bottom.
    pub fn nodes(&self) -> Vec<Node> {
        let mut nodes: Vec<Node> = Vec::new();
        let mut layer: Vec<u64> = self.rows.iter().map(|&row| row.into()).collect();
        for &var in self.variables.iter().rev() {
            let mut known: HashMap<(u64, u64), u64> = HashMap::new();
            let mut make = |low: u64, high: u64| {
                *known.entry((low, high)).or_insert_with(|| {
                    nodes.push(Node { var, low, high });
                    nodes.len() as u64 + 1
                })
            };
            let parent =
                |pair: &[u64]| if pair[0] == pair[1] { pair[0] } else { make(pair[0], pair[1]) };
            layer = layer.chunks(2).map(parent).collect();
        }
        nodes
    }

    pub fn build<B: BddBackend>(&self, backend: &B) -> Result<B::Bdd> {
        match self.as_constant() {
            Some(value) => backend.constant(value),
            None => backend.import(self.nodes().into_iter().map(Ok)),
        }
    }

    /// Asserts that `f` is this function, and that it exports as its reduced BDD.
    pub fn assert_is<B: BddBackend>(&self, backend: &B, f: &B::Bdd) -> Result<()> {
        assert_eq!(backend.as_constant(f), self.as_constant());
        let expected: Vec<Node> = self.nodes();
        let index_of: HashMap<(Var, u64, u64), u64> =
            expected.iter().map(|node| (node.var, node.low, node.high)).zip(2..).collect();
        // Where each exported node stands in `expected`.
        let mut images: Vec<u64> = vec![0, 1];
        backend.export(f, |node| {
            let image = (node.var, images[node.low as usize], images[node.high as usize]);
            images.push(*index_of.get(&image).expect("a node of the expected BDD"));
            Ok(())
        })?;
        assert_eq!(images.len() - 2, expected.len(), "exported nodes");
        assert_eq!(images.last(), Some(&(expected.len() as u64 + 1)), "the root comes last");
        assert_eq!(backend.nodes(f)?, expected.len() as u64);
        Ok(())
    }
}
