//! Copies BDDs into and out of the shared table.

use std::sync::OnceLock;

use super::SharedTable;
use crate::diagram::{Body, Handle, Packed, Stored};
use crate::error::Outcome;
use crate::memory::Array;
use crate::{Node, Var};

impl SharedTable {
    /// The node of the body of `f`, which is copied in if need be. Its negation is not applied.
    #[inline]
    pub(crate) fn body_of(&mut self, f: &Handle) -> Option<u32> {
        match &f.body {
            Body::Constant(value) => Some((*value).into()),
            Body::Shared(root) => Some(root.index()),
            Body::Stored(stored) => self.copy_in(stored, f.shift),
        }
    }

    /// Copies a BDD in. Its alias remembers the copy until a collection finds that unused.
    fn copy_in(&mut self, stored: &Stored, shift: i32) -> Option<u32> {
        // Only an unshifted copy can serve the other handles of this body.
        let alias = if shift == 0 { &stored.alias } else { &OnceLock::new() };
        if let Some(index) = alias.get().and_then(|root| root.unless_lost()) {
            return Some(index);
        }
        let flat = self.table.check(stored.flat(&self.store, false, shift))?;
        let nodes = self.table.check(flat.pin())?;
        let mut images: Array<u32> = self.table.check(Array::new(&self.store, nodes.len()))?;
        (images[0], images[1]) = (0, 1);
        for (index, node) in nodes.iter().enumerate().skip(2) {
            let (low, high) = (images[node.low as usize], images[node.high as usize]);
            images[index] = self.table.make(node.var, low, high)?;
        }
        let index = images[flat.root as usize];
        match alias.get() {
            Some(root) => root.set(Some(index)),
            None => drop(alias.set(self.table.check(self.roots.add(index, true))?)),
        }
        self.fit_cache().map(|()| index)
    }

    /// Adds a list of nodes whose children are earlier nodes, and returns the last one.
    pub(crate) fn add_list(&mut self, nodes: &[Node]) -> Option<u32> {
        let mut images = Vec::with_capacity(nodes.len() + 2);
        images.extend([0, 1]);
        for &Node { var, low, high } in nodes {
            images.push(self.table.make(var, images[low as usize], images[high as usize])?);
        }
        images.pop()
    }

    /// The inner nodes that `root` reaches.
    pub(crate) fn count_from(&mut self, root: u32) -> u64 {
        let (nodes, mut count) = (&mut *self.table.nodes, 0);
        // The first pass marks the nodes, and the second clears the marks.
        for mark in [1, 0] {
            let mut stack = vec![root];
            while let Some(index) = stack.pop() {
                let node = &mut nodes[index as usize];
                if index >= 2 && node.mark() != mark {
                    node.set_mark(mark);
                    stack.extend([node.high, node.low]);
                    count += u64::from(mark);
                }
            }
        }
        count
    }

    /// The nodes of some BDDs in sum, wherever they are.
    pub(crate) fn count(&mut self, operands: &[&Handle]) -> u64 {
        let nodes = |f: &&Handle| match &f.body {
            Body::Shared(root) => self.count_from(root.index()),
            _ => f.stored_nodes(),
        };
        operands.iter().map(nodes).sum()
    }

    /// Lists what `root` reaches, children first. `sink` gives each node its new index, from 2 on.
    pub(crate) fn export(
        &mut self,
        root: u32,
        sink: &mut dyn FnMut(Var, u32, u32) -> Outcome<u32>,
    ) -> Outcome<u32> {
        let nodes: &mut [Packed] = &mut self.table.nodes;
        let new =
            |nodes: &[Packed], old: u32| if old < 2 { old } else { nodes[old as usize].mark() };
        let mut path: Vec<u32> = if root < 2 { Vec::new() } else { vec![root] };
        let mut outcome: Outcome<()> = Ok(());
        while let Some(&index) = path.last() {
            let Packed { var, low, high, .. } = nodes[index as usize];
            if let Some(child) = [low, high].into_iter().find(|&c| c >= 2 && new(nodes, c) == 0) {
                path.push(child);
                continue;
            }
            match sink(var, new(nodes, low), new(nodes, high)) {
                Ok(mark) => nodes[index as usize].set_mark(mark),
                Err(stop) => {
                    outcome = Err(stop);
                    break;
                }
            }
            path.pop();
        }
        let result = new(nodes, root);
        // The marks are cleared again. Every marked node is below the root or, after a failure,
        // below the path that is left.
        path.push(root);
        while let Some(index) = path.pop() {
            nodes[index as usize].set_mark(0);
            let Packed { low, high, .. } = nodes[index as usize];
            for child in [low, high] {
                if nodes[child as usize].mark() != 0 {
                    nodes[child as usize].set_mark(0);
                    path.push(child);
                }
            }
        }
        outcome.map(|()| result)
    }
}
