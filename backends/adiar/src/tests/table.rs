//! A function as its truth table, which the tests take for the truth.

use std::collections::HashSet;

use rand::Rng;

use crate::{Bdd, Engine, Node, Var};

pub(super) const VARIABLES: u32 = 8;
pub(super) const ROWS: usize = 1 << VARIABLES;

/// Variable 0 is the highest bit of a row's number.
#[derive(Clone)]
pub(super) struct Table(pub(super) Vec<bool>);

pub(super) fn bit(var: Var) -> usize {
    ROWS >> (var + 1)
}

pub(super) fn mask(vars: &[Var]) -> usize {
    vars.iter().map(|&var| bit(var)).sum()
}

pub(super) fn subset(random: &mut impl Rng, of: impl Iterator<Item = Var>) -> Vec<Var> {
    let share = [0.3, 0.7, 1.0][random.random_range(0..3)];
    of.filter(|_| random.random_bool(share)).collect()
}

impl Table {
    pub(super) fn new(value: impl Fn(usize) -> bool) -> Self {
        Self((0..ROWS).map(value).collect())
    }

    pub(super) fn random(random: &mut impl Rng, vars: &[Var]) -> Self {
        let density = [0.0, 0.03, 0.1, 0.1, 0.5, 0.5, 0.9, 1.0][random.random_range(0..8)];
        let values: Vec<bool> = (0..ROWS).map(|_| random.random_bool(density)).collect();
        Self::new(|row| values[row & mask(vars)])
    }

    pub(super) fn exists(&self, vars: &[Var]) -> Self {
        let once = |t: Self, &var| Self::new(|row| t.0[row | bit(var)] || t.0[row & !bit(var)]);
        vars.iter().fold(self.clone(), once)
    }

    pub(super) fn support(&self) -> Vec<Var> {
        (0..VARIABLES)
            .filter(|&v| (0..ROWS).any(|row| self.0[row] != self.0[row ^ bit(v)]))
            .collect()
    }

    /// Coudert and Madre's Restrict, on the rows of a function and of a care set that is not empty.
    pub(super) fn simplified(f: &[bool], care: &[bool]) -> Vec<bool> {
        let ((f0, f1), (care0, care1)) = (f.split_at(f.len() / 2), care.split_at(f.len() / 2));
        let either: Vec<bool> = care0.iter().zip(care1).map(|(a, b)| a | b).collect();
        match (care0.contains(&true), care1.contains(&true)) {
            _ if f.len() == 1 => f.to_vec(),
            _ if f0 == f1 => Self::simplified(f0, &either).repeat(2),
            (false, _) => Self::simplified(f1, care1).repeat(2),
            (_, false) => Self::simplified(f0, care0).repeat(2),
            _ => [Self::simplified(f0, care0), Self::simplified(f1, care1)].concat(),
        }
    }

    /// A whole decision tree. The handle may be negated and shifted on the way.
    pub(super) fn build(&self, engine: &Engine, random: &mut impl Rng) -> Bdd {
        let (negated, shift): (bool, u32) = (random.random(), random.random_range(0..2));
        let mut below: Vec<u64> = self.0.iter().map(|&value| u64::from(value != negated)).collect();
        let mut nodes = Vec::new();
        for var in (0..VARIABLES).rev() {
            let add = |pair: &[u64]| {
                nodes.push(Node { var: var + shift, low: pair[0], high: pair[1] });
                nodes.len() as u64 + 1
            };
            below = below.chunks(2).map(add).collect();
        }
        let f = engine.from_nodes(nodes).unwrap().shift(-(shift as i32)).unwrap();
        if negated { !f } else { f }
    }

    #[track_caller]
    pub(super) fn assert_is(&self, f: &Bdd) {
        let nodes = super::nodes_of(f).unwrap();
        for row in 0..ROWS {
            let mut at = f.as_constant().map_or(nodes.len() as u64 + 1, u64::from);
            while let Some(node) = at.checked_sub(2).map(|index| nodes[index as usize]) {
                at = if row & bit(node.var) == 0 { node.low } else { node.high };
            }
            assert_eq!(at == 1, self.0[row], "row {row}");
        }
        assert_eq!(nodes.len() as u64, self.node_count());
        let order: Vec<Var> = (0..VARIABLES + 1).map(|at| f.engine.var_at(at).unwrap()).collect();
        let is_sorted = order.is_sorted();
        let size = if is_sorted { nodes.len() as u64 } else { self.in_order(&order).node_count() };
        assert_eq!(f.node_count().unwrap(), size);
    }

    /// The function whose variable `i` is the `i`th of this function's variables in `order`.
    pub(super) fn in_order(&self, order: &[Var]) -> Self {
        let own = || order.iter().copied().filter(|&var| var < VARIABLES).zip(0..);
        let set = |row: usize| own().filter(move |&(_, at)| row & bit(at) != 0);
        Self::new(|row| self.0[set(row).map(|(var, _)| bit(var)).sum::<usize>()])
    }

    fn node_count(&self) -> u64 {
        let cofactors = (0..VARIABLES).flat_map(|var| self.0.chunks(2 * bit(var)));
        let decides = |rows: &&[bool]| rows[..rows.len() / 2] != rows[rows.len() / 2..];
        cofactors.filter(decides).collect::<HashSet<_>>().len() as u64
    }
}
