//! Moves BDDs into and out of the shared table, and reads them wherever they are.

use std::sync::Arc;

use super::core::State;
use super::depth_first::{Edge, Persistence, SharedTable};
use super::sweep::Importer;
use super::{Dispatcher, Input};
use crate::diagram::{Body, Form, Handle, Layered, Stored};
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::{Algorithm, Node, Var};

impl Dispatcher<'_> {
    /// Moves a small BDD into the shared table, if there is one and it has room.
    pub(crate) fn share_if_small(&mut self, f: Handle) -> Outcome<Handle> {
        if self.core.algorithm != Algorithm::Hybrid || !self.may_copy_in(&[&f], true)? {
            return Ok(f);
        }
        Ok(self.share(f.stored_nodes(), |table| table.edge_of(&f))?.unwrap_or(f))
    }

    /// The BDD of so many `nodes` that `build` makes in the shared table, if the engine has one
    /// and the BDD is small.
    #[inline]
    pub(crate) fn share(
        &mut self,
        nodes: u64,
        build: impl FnMut(&mut SharedTable) -> Option<Edge>,
    ) -> Outcome<Option<Handle>> {
        if self.core.algorithm != Algorithm::Hybrid || nodes > self.core.tuning.small_relation {
            return Ok(None);
        }
        unless_outgrown(self.depth_first(Persistence::ToTheEnd, build))
    }

    /// A handle as an operand of a sweep.
    pub(crate) fn input<'h>(&mut self, handle: &'h Handle) -> Outcome<Input<'h>> {
        Ok(Input { handle, stored: self.stored(handle)? })
    }

    /// The table that holds a shared BDD.
    #[inline]
    pub(crate) fn table(&mut self) -> Outcome<&mut SharedTable> {
        self.state.shared.as_mut().ok_or_else(|| Stop::bug("a shared BDD has no table"))
    }

    /// Whether `f` depends on a next-state variable.
    #[inline]
    pub(crate) fn has_odd_variable(&mut self, f: &Handle) -> Outcome<bool> {
        Ok(match &f.body {
            Body::Constant(_) => false,
            Body::Shared(root) => self.table()?.has_odd_variable(root.edge()),
            Body::Stored(stored) => stored.form.parities()?[usize::from(f.shift % 2 == 0)],
        })
    }

    /// The inner nodes of `f`.
    pub(crate) fn node_count(&mut self, f: &Handle) -> Outcome<u64> {
        match &f.body {
            Body::Shared(root) => self.table()?.node_count(root.edge()),
            _ => Ok(f.stored_nodes()),
        }
    }

    /// The variables that `f` depends on, ascending.
    pub(crate) fn support(&mut self, f: &Handle) -> Outcome<Vec<Var>> {
        Ok(match &f.body {
            Body::Constant(_) => Vec::new(),
            Body::Shared(root) => self.table()?.support(root.edge())?,
            Body::Stored(stored) => {
                stored.form.support()?.into_iter().map(|var| f.shifted(var)).collect()
            }
        })
    }

    /// The body of `f` outside the shared table. The handle's negation and shift still apply.
    pub(crate) fn stored(&mut self, f: &Handle) -> Outcome<Arc<Stored>> {
        let root: Edge = match &f.body {
            Body::Stored(stored) => return Ok(Arc::clone(stored)),
            Body::Constant(value) => {
                return Ok(Stored::new(Form::Narrow(Layered::constant(*value))));
            }
            Body::Shared(root) => root.edge(),
        };
        let bytes = self.workspace_bytes();
        let State { workspace, shared: Some(shared), .. } = &mut *self.state else {
            return Err(Stop::bug("a shared BDD has no table"));
        };
        let packed = workspace.collect(bytes, |sink| {
            shared.list(root, |var, low, high| sink(var, low, high).map(drop))
        });
        if let Some(flat) = unless_outgrown(packed)? {
            return Ok(Stored::new(Form::Flat(flat)));
        }
        workspace.trim(0);
        let context = self.core.context();
        let mut importer = Importer::new(&context);
        shared.list(root, |var, low, high| {
            importer.push(Node { var, low: low.into(), high: high.into() })
        })?;
        Ok(Stored::new(importer.finish(&context)?.bdd))
    }
}
