//! Copies BDDs into and out of the shared table.

use std::sync::OnceLock;

use super::SharedTable;
use crate::Var;
use crate::diagram::{Body, Handle, Packed, Stored};
use crate::error::Outcome;
use crate::memory::Array;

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
