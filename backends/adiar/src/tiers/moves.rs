//! Moves BDDs into and out of the shared table, and reads them wherever they are.

use std::sync::Arc;

use super::core::State;
use super::sweep::Importer;
use super::{Dispatcher, Input};
use crate::diagram::{Body, Form, Handle, Layered, Packed, Stored};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::{Algorithm, Node};

impl Dispatcher<'_> {
    /// Moves a small BDD into the shared table, if there is one and it has room.
    pub(crate) fn share_if_small(&mut self, f: Handle) -> Outcome<Handle> {
        if self.core.algorithm != Algorithm::Hybrid
            || self.node_count(&f)? > self.core.tuning.small_relation
        {
            return Ok(f);
        }
        let moved = self.depth_first(u64::MAX, &[&f], |table| table.body_of(&f));
        Ok(unless_outgrown(moved)?
            .map_or(f.clone(), |moved| if f.negated { !moved } else { moved }))
    }

    /// The BDD of the last of a short and valid list of `nodes`, if the shared table takes it.
    pub(crate) fn share_list(&mut self, nodes: &[Node]) -> Outcome<Option<Handle>> {
        if self.core.algorithm != Algorithm::Hybrid
            || nodes.len() as u64 > self.core.tuning.small_relation
        {
            return Ok(None);
        }
        unless_outgrown(self.depth_first(u64::MAX, &[], |table| table.add_list(nodes)))
    }

    /// A handle as an operand of a sweep.
    pub(crate) fn input<'h>(&mut self, handle: &'h Handle) -> Outcome<Input<'h>> {
        Ok(Input { handle, stored: self.stored(handle)? })
    }

    /// Whether `f` depends on a next-state variable.
    pub(crate) fn has_odd_variable(&self, f: &Handle) -> Outcome<bool> {
        let parities = match &f.body {
            Body::Constant(_) => [false; 2],
            Body::Shared(root) => self.shared_node(root.index()).parities(),
            Body::Stored(stored) => stored.form.parities()?,
        };
        Ok(parities[usize::from(f.shift % 2 == 0)])
    }

    /// A node of the shared table.
    pub(crate) fn shared_node(&self, index: u32) -> Packed {
        self.state
            .shared
            .as_ref()
            .map_or(Packed::TERMINALS[0], |table| table.nodes()[index as usize])
    }

    /// The inner nodes of `f`.
    pub(crate) fn node_count(&mut self, f: &Handle) -> Outcome<u64> {
        Ok(self.state.shared.as_mut().map_or(f.stored_nodes(), |table| table.count(&[f])))
    }

    /// The body of `f` outside the shared table. The handle's negation and shift still apply.
    pub(crate) fn stored(&mut self, f: &Handle) -> Outcome<Arc<Stored>> {
        let root: u32 = match &f.body {
            Body::Stored(stored) => return Ok(Arc::clone(stored)),
            Body::Constant(value) => {
                return Ok(Stored::new(Form::Narrow(Layered::constant(*value))));
            }
            Body::Shared(root) => root.index(),
        };
        let bytes = self.workspace_bytes();
        let State { workspace, shared: Some(shared), .. } = &mut *self.state else {
            return Err(Stop::bug("a shared BDD has no table"));
        };
        let packed = workspace.collect(bytes, |sink| shared.export(root, sink));
        if let Some(flat) = unless_outgrown(packed)? {
            return Ok(Stored::new(Form::Flat(flat)));
        }
        workspace.trim(0);
        let context = self.core.context();
        let (mut importer, mut index) = (Importer::new(&context), 1);
        shared.export(root, &mut |var, low, high| {
            index += 1;
            importer.push(Node { var, low: low.into(), high: high.into() }).map(|()| index)
        })?;
        Ok(Stored::new(importer.finish(&context)?.bdd))
    }
}
