//! Builds a small BDD node by node, without a backend. The backend then imports it in one call, which
//! is much cheaper than building it from many operations.

use std::collections::HashMap;

use strata_api::{BddBackend, Node, Result, Var};

use super::encoding::Field;

/// A node of a [`NodeList`], or a terminal.
pub type Index = u64;
/// The terminal false.
pub const FALSE: Index = 0;
/// The terminal true.
pub const TRUE: Index = 1;

/// The least and the greatest of a range of values, and the node that these values lead to.
pub type Case = (i64, i64, Index);

/// The nodes of a reduced BDD that is being built. Children come before their parents.
#[derive(Default)]
pub struct NodeList {
    nodes: Vec<Node>,
    unique: HashMap<(Var, Index, Index), Index>,
}

impl NodeList {
    /// A BDD that branches on the current value of `field`. The cases must not overlap. A value that
    /// is in none of them leads to false.
    pub fn select(&mut self, field: Field, cases: &[Case]) -> Index {
        let size: i64 = 1 << field.len();
        let cases = cases.iter().filter(|&&(least, most, _)| least.max(0) <= most.min(size - 1));
        match *cases.copied().collect::<Vec<Case>>() {
            [] => FALSE,
            [(least, most, then)] if least <= 0 && most >= size - 1 => then,
            ref cases => {
                let [low, high] = [0, size / 2].map(|base| {
                    let shifted: Vec<Case> =
                        cases.iter().map(|&(a, b, then)| (a - base, b - base, then)).collect();
                    self.select(field.start + 1..field.end, &shifted)
                });
                self.node(2 * field.start, low, high)
            }
        }
    }

    /// A BDD that leads to the case's node if the value of `field` is in the case's range, and its
    /// next value is greater by `change`.
    pub fn shift(&mut self, field: Field, case: Case, change: i64) -> Index {
        self.shift_known(field, case, change, &mut HashMap::new())
    }

    /// A BDD that leads to `then` if the next value of `bit` is 1, whatever its current value.
    pub fn set(&mut self, bit: u32, then: Index) -> Index {
        self.node(2 * bit + 1, FALSE, then)
    }

    /// The nodes so far. The first has the index 2.
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Hands the BDD of `root` to the backend.
    pub fn finish<B: BddBackend>(mut self, backend: &B, root: Index) -> Result<B::Bdd> {
        if root <= TRUE {
            return backend.constant(root == TRUE);
        }
        // A backend accepts only nodes that the root reaches, so the others are dropped.
        let mut used: Vec<bool> = vec![false; self.nodes.len() + 2];
        used[root as usize] = true;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            used[node.low as usize] |= used[index + 2];
            used[node.high as usize] |= used[index + 2];
        }
        let (mut numbers, mut next): (Vec<Index>, Index) = (vec![FALSE, TRUE], 2);
        self.nodes.retain_mut(|node| {
            let keep = used[numbers.len()];
            (node.low, node.high) = (numbers[node.low as usize], numbers[node.high as usize]);
            numbers.push(next);
            next += u64::from(keep);
            keep
        });
        backend.import(self.nodes.into_iter().map(Ok))
    }

    fn shift_known(
        &mut self,
        field: Field,
        (least, most, then): Case,
        change: i64,
        known: &mut HashMap<(u32, i64, i64, i64), Index>,
    ) -> Index {
        let size: i64 = 1 << field.len();
        let (least, most) = (least.max(0).max(-change), most.min(size - 1).min(size - 1 - change));
        if least > most || field.is_empty() {
            return if least > most { FALSE } else { then };
        }
        let key = (field.start, least, most, change);
        if let Some(&index) = known.get(&key) {
            return index;
        }
        let [low, high] = [0, size / 2].map(|now| {
            let [low, high] = [0, size / 2].map(|next| {
                let case = (least - now, most - now, then);
                self.shift_known(field.start + 1..field.end, case, change + now - next, known)
            });
            self.node(2 * field.start + 1, low, high)
        });
        let index = self.node(2 * field.start, low, high);
        known.insert(key, index);
        index
    }

    /// The node with these children, or the child if they are the same.
    pub fn node(&mut self, var: Var, low: Index, high: Index) -> Index {
        if low == high {
            return low;
        }
        *self.unique.entry((var, low, high)).or_insert_with(|| {
            self.nodes.push(Node { var, low, high });
            self.nodes.len() as Index + 1
        })
    }
}
