//! Turns handles into edges of the shared table, copying a BDD in where that is needed, and back.

use std::sync::OnceLock;

use super::{Edge, SharedTable};
use crate::Node;
use crate::diagram::{Body, Form, Handle, Stored};
use crate::error::Outcome;
use crate::memory::Array;

impl SharedTable {
    /// The edge of an operand of the running operation.
    #[inline(always)]
    pub(crate) fn edge_of(&mut self, f: &Handle) -> Option<Edge> {
        let body = match &f.body {
            Body::Shared(root) => root.edge(),
            Body::Constant(value) => (*value).into(),
            Body::Stored(stored) => self.copy_in(stored, f.shift)?,
        };
        let edge = body ^ Edge::from(f.negated);
        self.operands = [edge, self.operands[0], self.operands[1]];
        Some(edge)
    }

    /// A handle that keeps a function alive.
    #[inline(always)]
    pub(crate) fn handle(&mut self, edge: Edge) -> Outcome<Handle> {
        Ok(match edge {
            0 | 1 => Handle::constant(edge == 1),
            _ => Body::Shared(self.roots.add(edge)?).into(),
        })
    }

    /// The same, unless that would need memory.
    #[inline(always)]
    pub(crate) fn handle_at_once(&mut self, edge: Edge) -> Option<Handle> {
        Some(match edge {
            0 | 1 => Handle::constant(edge == 1),
            _ => Body::Shared(self.roots.reuse(edge)?).into(),
        })
    }

    /// Copies a BDD in. Its alias remembers the copy until a collection finds that unused.
    #[inline(never)]
    fn copy_in(&mut self, stored: &Stored, shift: i32) -> Option<Edge> {
        // Only an unshifted copy can serve the other handles of this body.
        let alias = if shift == 0 { &stored.alias } else { &OnceLock::new() };
        let edge = match alias.get().and_then(|root| root.unless_lost()) {
            Some(edge) => edge,
            None => self.add_form(&stored.form, shift)?,
        };
        match alias.get() {
            Some(root) => self.roots.point(root, edge),
            None => drop(alias.set(self.table.check(self.roots.add_alias(edge))?)),
        }
        Some(edge)
    }

    fn add_form(&mut self, form: &Form, shift: i32) -> Option<Edge> {
        let root = form.root() as usize;
        let mut edges: Array<Edge> = self.table.check(Array::new(&self.store, root + 2))?;
        (edges[0], edges[1]) = (0, 1);
        let outcome = form.for_each_with_index(|index, Node { var, low, high }| {
            let (low, high) = (edges[low as usize], edges[high as usize]);
            let made = self.table.make(var.wrapping_add_signed(shift), low, high);
            made.map(|edge| edges[index as usize] = edge).ok_or_else(|| self.table.stop())
        });
        self.table.check(outcome).map(|()| edges[root])
    }

    /// Adds a list of nodes whose children are earlier nodes, and returns the last one.
    pub(crate) fn add_list(&mut self, nodes: &[Node]) -> Option<Edge> {
        let mut edges = Vec::with_capacity(nodes.len() + 2);
        edges.extend([0, 1]);
        for &Node { var, low, high } in nodes {
            edges.push(self.make(var, edges[low as usize], edges[high as usize])?);
        }
        edges.pop()
    }
}
