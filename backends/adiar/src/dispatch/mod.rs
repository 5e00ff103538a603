//! Chooses the algorithm for each operation, and moves the operands to where it works.
//!
//! The order is: depth-first on the shared table (hybrid only), a sweep in RAM, a sweep in
//! external memory. Each of the first two may give up, and then the next starts afresh.

mod hybrid;
mod sweeps;

use std::sync::{Arc, MutexGuard};

use crate::batch::Context;
use crate::bdd::Body;
use crate::depth_first::SharedTable;
use crate::engine::Core;
use crate::error::{Outcome, unless_outgrown};
use crate::memory::{Array, Store};
use crate::relation::Image;
use crate::resident::Workspace;
use crate::stored::Stored;
use crate::truth_table::TruthTable;
use crate::{Algorithm, Bdd, Result, Var};

#[derive(Clone, Copy)]
pub(crate) enum Operation<'a> {
    Apply(TruthTable),
    /// The variables ascend.
    AndExists(&'a [Var]),
    Image(Image<'a>),
}

/// What operations change.
pub(crate) struct State {
    pub(crate) workspace: Workspace,
    shared: Option<SharedTable>,
    pub(crate) depth_first_operations: u64,
    pub(crate) sweep_operations: u64,
}

/// An engine while one operation has it.
pub(crate) struct Desk<'a> {
    pub(crate) core: &'a Core,
    pub(crate) state: MutexGuard<'a, State>,
}

impl State {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        let workspace: Workspace = Workspace::new(store);
        Self { workspace, shared: None, depth_first_operations: 0, sweep_operations: 0 }
    }
}

impl Core {
    pub(crate) fn context(&self) -> Context<'_> {
        Context::new(&self.store, &self.tuning, &self.counters)
    }
}

impl<'a> Desk<'a> {
    /// Does the set-up that the first operation would otherwise have to wait for.
    pub(crate) fn start(&mut self) -> Outcome<()> {
        match self.core.algorithm {
            Algorithm::Hybrid => self.shared()?.attempt(0, |_| Some(0)).map(drop),
            _ => Array::<u8>::empty(&self.core.store).zero(self.core.tuning.block_bytes),
        }
    }

    /// Moves a small BDD into the shared table, if there is one and it has room.
    pub(crate) fn settle(&mut self, f: Bdd) -> Outcome<Bdd> {
        if self.core.algorithm != Algorithm::Hybrid
            || self.node_count(&f)? > self.core.tuning.small_relation
        {
            return Ok(f);
        }
        let moved =
            self.depth_first(Operation::Apply(TruthTable::AND), &f, &f.engine.constant(true));
        Ok(unless_outgrown(moved)?.unwrap_or(f))
    }

    pub(crate) fn compute(&mut self, operation: Operation, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        if self.core.algorithm == Algorithm::Hybrid
            && let Some(result) = unless_outgrown(self.depth_first(operation, f, g))?
        {
            self.state.depth_first_operations += 1;
            return Ok(result);
        }
        self.state.sweep_operations += 1;
        let result: Outcome<Bdd> = self.sweep(operation, f, g);
        self.core.store.disk.close_if_empty();
        Ok(result?)
    }

    /// Whether an image is likely to leave most of `states` as it is. Even a small relation does not
    /// if it writes most of the bits, which matters once the set is large.
    fn is_local(&self, image: Image, states: &Stored) -> Outcome<bool> {
        if !image.is_small || states.node_count <= self.core.tuning.flat_nodes {
            return Ok(image.is_small);
        }
        let [first, last] = states.form.bounds()?;
        let bits: usize = (last - first) as usize / 2 + 1;
        Ok(2 * image.written.count() <= bits)
    }

    /// The most bytes in one array of the workspace, which has about eight.
    pub(crate) fn workspace_bytes(&mut self) -> usize {
        let bytes: usize = (self.core.tuning.table_bytes / 4).min(self.core.store.available() / 8);
        // A flat BDD is one block, and the spill files have no larger slots.
        let bytes: usize = bytes.min(1 << 31);
        self.state.workspace.trim(bytes);
        bytes
    }

    /// What a sweep in external memory may use. The workspace makes way for it.
    pub(crate) fn context(&mut self) -> Context<'a> {
        self.state.workspace.trim(self.core.tuning.block_bytes);
        self.core.context()
    }

    pub(crate) fn has_odd_variable(&self, f: &Bdd) -> Outcome<bool> {
        let parities: [bool; 2] = match &f.body {
            Body::Constant(_) => [false; 2],
            Body::Shared(root) => self.shared_node(root.index()).parities(),
            Body::Stored(stored) => stored.form.parities()?,
        };
        Ok(parities[usize::from(f.shift % 2 == 0)])
    }
}
