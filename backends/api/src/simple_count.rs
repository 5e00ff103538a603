//! A second exact counter, which shares no code with the engine.
//!
//! It takes 24 bytes for each node, and a number for each node that still waits for a parent.

use num_bigint::BigUint;

use crate::{Error, Node, Result, Var};

/// Counts the solutions of a list of nodes, children first.
pub(crate) struct SimpleCounter {
    /// The variable, the children and the number of parents of each node, terminals included.
    nodes: Vec<(Var, [u32; 2], u32)>,
}

impl SimpleCounter {
    pub fn new() -> Self {
        Self { nodes: vec![(Var::MAX, [0, 0], 0); 2] }
    }

    pub fn push(&mut self, node: Node) -> Result<()> {
        let mut children = [0; 2];
        for (slot, child) in children.iter_mut().zip([node.low, node.high]) {
            let fault =
                || Error::Failed(format!("cannot count a BDD with a node at index {child}"));
            *slot = u32::try_from(child).map_err(|_| fault())?;
            let (.., parents) = self.nodes.get_mut(*slot as usize).ok_or_else(fault)?;
            *parents = parents.saturating_add(1);
        }
        self.nodes.push((node.var, children, 0));
        Ok(())
    }

    pub fn inner_nodes(&self) -> u64 {
        self.nodes.len() as u64 - 2
    }

    /// The assignments to `vars` that satisfy the last node, or else `constant`. The variables
    /// ascend, and include those of all nodes.
    pub fn solutions(mut self, vars: &[Var], constant: bool) -> BigUint {
        let root = if self.inner_nodes() == 0 { constant.into() } else { self.nodes.len() - 1 };
        // From here on a node has its level: the number of counted variables above it.
        for (var, ..) in &mut self.nodes {
            *var = vars.partition_point(|other| other < var) as Var;
        }
        // The count of a node is over the variables from its level down.
        let mut counts: Vec<Option<Box<BigUint>>> = Vec::with_capacity(self.nodes.len());
        counts.extend([None, Some(Box::new(1u8.into()))]);
        for index in 2..self.nodes.len() {
            let (level, children, _) = self.nodes[index];
            let mut sum = BigUint::ZERO;
            for child in children.map(|child| child as usize) {
                let (child_level, _, parents) = &mut self.nodes[child];
                if let Some(count) = &counts[child] {
                    sum += &**count << child_level.saturating_sub(level + 1);
                }
                *parents -= 1;
                if *parents == 0 && child > 1 {
                    counts[child] = None;
                }
            }
            counts.push(Some(Box::new(sum)));
        }
        counts.swap_remove(root).map_or(BigUint::ZERO, |count| *count << self.nodes[root].0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solutions(list: &[(Var, u64, u64)], vars: &[Var], constant: bool) -> BigUint {
        let mut counter = SimpleCounter::new();
        list.iter().for_each(|&(var, low, high)| counter.push(Node { var, low, high }).unwrap());
        counter.solutions(vars, constant)
    }

    #[test]
    fn skipped_variables_and_shared_children_count() {
        // (x2 ∨ x4) ∧ x8 holds in 3 of 8 cases, and x0, x6 and x9 are free.
        let list = [(8, 0, 1), (4, 0, 2), (2, 3, 2)];
        assert_eq!(solutions(&list, &[0, 2, 4, 6, 8, 9], false), 24u8.into());
        assert_eq!(solutions(&[], &[1, 5], true), 4u8.into());
        assert_eq!(solutions(&[], &[1, 5], false), BigUint::ZERO);
    }

    #[test]
    fn a_disjunction_of_200_variables_misses_one_assignment() {
        let list: Vec<_> = (0..200).map(|at| (199 - at, (at.min(1) + at).into(), 1)).collect();
        let vars: Vec<Var> = (0..200).collect();
        assert_eq!(solutions(&list, &vars, false), (BigUint::from(1u8) << 200) - 1u8);
    }
}
