//! Writes down a small BDD from the bottom up, so that a backend gets it in one `import`.

use std::collections::HashMap;

use strata_api::{BddBackend, Node, Result, Var};

use super::encoding::Field;

/// A node of a sketch, or a terminal.
pub type Index = u64;
pub const FALSE: Index = 0;
pub const TRUE: Index = 1;

/// The values from `.0` to `.1`, and what must hold below the field for them.
pub type Case = (i64, i64, Index);

/// Reduced nodes, children first.
#[derive(Default)]
pub struct Sketch {
    nodes: Vec<Node>,
    unique: HashMap<(Var, Index, Index), Index>,
}

impl Sketch {
    /// Branches on the current value of `field`. Cases must not overlap; other values give false.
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

    /// The value of `field` is in the case's range, and its next value is `change` more.
    pub fn shift(&mut self, field: Field, case: Case, change: i64) -> Index {
        self.shift_known(field, case, change, &mut HashMap::new())
    }

    /// The next value of `bit` is 1, whatever its current one.
    pub fn set(&mut self, bit: u32, then: Index) -> Index {
        self.node(2 * bit + 1, FALSE, then)
    }

    /// Hands the BDD of `root` to the backend.
    pub fn finish<B: BddBackend>(mut self, backend: &B, root: Index) -> Result<B::Bdd> {
        if root <= TRUE {
            return backend.constant(root == TRUE);
        }
        // A backend takes only the nodes that the root reaches.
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
