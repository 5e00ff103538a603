//! Between a list of nodes, and Adiar's levels.

use std::cmp::Reverse;
use std::collections::HashMap;

use strata_adiar_cpp_sys::{self as sys, Pointer};
use strata_api::{Error, Node, Result, Var, graph};

#[derive(Debug, PartialEq)]
pub enum Reduced {
    Constant(bool),
    Nodes(Vec<sys::Node>),
}

/// The form that Adiar's own Reduce would give: levels from the bottom up, and within each the
/// children in descending order. Its fastest algorithms take no other.
pub fn reduce(nodes: impl Iterator<Item = Result<Node>>) -> Result<Reduced> {
    let mut list: Vec<(Var, [u32; 2])> = vec![(Var::MAX, [0, 0]); 2];
    let root = graph::import(nodes, [0, 1], |var, &low, &high| {
        list.push((var, [low, high]));
        u32::try_from(list.len() - 1).map_err(|_| Error::OutOfMemory)
    })?;
    let mut is_reached = vec![false; list.len()];
    is_reached[root as usize] = true;
    let mut order: Vec<u32> = Vec::new();
    for index in (2..=root).rev() {
        if is_reached[index as usize] {
            order.push(index);
            list[index as usize].1.iter().for_each(|&child| is_reached[child as usize] = true);
        }
    }
    let var_of = |index: &u32| list[*index as usize].0;
    order.sort_unstable_by_key(|index| Reverse(var_of(index)));

    let mut pointers = vec![Pointer::FALSE; list.len()];
    pointers[1] = Pointer::TRUE;
    let mut reduced: Vec<sys::Node> = Vec::new();
    for level in order.chunk_by(|a, b| var_of(a) == var_of(b)) {
        let children = |&index: &u32| {
            let [low, high] = list[index as usize].1.map(|child| pointers[child as usize]);
            (high, low, index)
        };
        let mut entries: Vec<(Pointer, Pointer, u32)> = level.iter().map(children).collect();
        entries.sort_unstable_by_key(|&entry| Reverse(entry));
        let start = reduced.len();
        for equals in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (high, low, index) = equals[0];
            let mut own = low;
            if low != high {
                own = Pointer::to_node(var_of(&index), (reduced.len() - start) as u32);
                reduced.push(sys::Node { own, low, high });
            }
            equals.iter().for_each(|&(.., index)| pointers[index as usize] = own);
        }
    }
    Ok(match pointers[root as usize] {
        root if root.node().is_none() => Reduced::Constant(root == Pointer::TRUE),
        _ => Reduced::Nodes(reduced),
    })
}

/// Gives Adiar's nodes their indices in a list, as they come from the bottom up.
#[derive(Default)]
pub struct Numbering {
    /// The nodes below each level.
    below: HashMap<Var, u64>,
    count: u64,
}

impl Numbering {
    pub fn add(&mut self, node: sys::Node) -> Result<Node> {
        let fault =
            || Error::Failed("Adiar has a level whose nodes are not numbered in order".into());
        let (var, _) = node.own.node().ok_or_else(fault)?;
        self.below.entry(var).or_insert(self.count);
        self.count += 1;
        let index = |pointer: Pointer| match pointer.node() {
            Some((var, position)) => Some(2 + self.below.get(&var)? + u64::from(position)),
            None => Some((pointer == Pointer::TRUE).into()),
        };
        match [node.own, node.low, node.high].map(index) {
            [Some(own), Some(low), Some(high)] if own == self.count + 1 => {
                Ok(Node { var, low, high })
            }
            _ => Err(fault()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reduced(list: &[(Var, u64, u64)]) -> Reduced {
        reduce(list.iter().map(|&(var, low, high)| Ok(Node { var, low, high }))).unwrap()
    }

    #[test]
    fn a_list_loses_its_duplicate_redundant_and_unreached_nodes() {
        let list = [(5, 1, 0), (5, 0, 1), (7, 0, 1), (5, 0, 1), (3, 3, 5), (1, 2, 6)];
        let Reduced::Nodes(nodes) = reduced(&list) else { panic!("a constant") };
        let mut numbering = Numbering::default();
        let nodes = nodes.into_iter().map(|node| numbering.add(node).unwrap());
        let nodes: Vec<_> = nodes.map(|node| (node.var, node.low, node.high)).collect();
        assert_eq!(nodes, [(5, 0, 1), (5, 1, 0), (1, 3, 2)]);
        assert_eq!(reduced(&[(2, 1, 1), (0, 2, 1)]), Reduced::Constant(true));
        assert_eq!(reduced(&[]), Reduced::Constant(false));
    }
}
