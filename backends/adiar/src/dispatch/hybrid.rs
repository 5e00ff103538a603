//! When to work depth-first, and the moves into and out of the shared table.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use super::{Desk, Operation, State};
use crate::bdd::Body;
use crate::depth_first::SharedTable;
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::memory::Store;
use crate::resident::Packed;
use crate::stored::{Form, Stored};
use crate::sweep::{Importer, Layered};
use crate::truth_table::TruthTable;
use crate::{Bdd, Node};

/// A quantification that needs more steps than this is faster as a sweep.
const QUANTIFICATION_STEPS: u64 = 1 << 19;
/// So is a binary operator on a stored BDD of more nodes than this.
const APPLY_NODES: u64 = 1 << 18;
/// The cache has no words for higher ids.
const MOST_IDS: u64 = 1 << 28;

impl Desk<'_> {
    pub(super) fn shared(&mut self) -> Outcome<&mut SharedTable> {
        Ok(match &mut self.state.shared {
            Some(shared) => shared,
            none => none.insert(SharedTable::new(&self.core.store, self.core.tuning.table_bytes)?),
        })
    }

    pub(super) fn depth_first(&mut self, operation: Operation, f: &Bdd, g: &Bdd) -> Outcome<Bdd> {
        let core = self.core;
        let is_local: bool = match (operation, &f.body) {
            (Operation::Image(image), Body::Stored(states)) => self.is_local(image, states)?,
            (Operation::Image(image), _) => image.is_small,
            _ => false,
        };
        let shared: &mut SharedTable = self.shared()?;
        // A local relation touches little of a large set, and few states touch little of a large
        // relation. In both cases the cache carries over from step to step, which no sweep can do.
        let (small, any) = (core.tuning.flat_nodes, shared.room());
        let (most_nodes, steps, id) = match operation {
            Operation::Apply(_) => ([APPLY_NODES; 2], u64::MAX, 0),
            Operation::Image(image) if is_local => ([any; 2], u64::MAX, image.id),
            // Moving a large relation in costs several sweeps, so it waits until it is used again.
            Operation::Image(image) if is_first_image(g) => {
                ([small; 2], QUANTIFICATION_STEPS, image.id)
            }
            Operation::Image(image) => ([small, any], QUANTIFICATION_STEPS, image.id),
            Operation::AndExists(_) => {
                ([small; 2], QUANTIFICATION_STEPS, core.next_id.fetch_add(1, Relaxed))
            }
        };
        let is_large = |bdd: &Bdd, most: u64| match &bdd.body {
            Body::Stored(stored) => stored.node_count > most.min(any),
            _ => false,
        };
        if is_large(f, most_nodes[0]) || is_large(g, most_nodes[1]) || id >= MOST_IDS {
            return Err(Stop::Outgrown);
        }
        let result: u32 = shared.attempt(steps, |shared| {
            let (a, b) = (admit(shared, &core.store, f)?, admit(shared, &core.store, g)?);
            if let Operation::Apply(operator) = operation {
                let plain: bool = !f.negated && !g.negated;
                let operator =
                    if plain { operator } else { operator.negating(f.negated, g.negated) };
                return shared.apply(operator, a, b);
            }
            let a: u32 = if f.negated { shared.apply(TruthTable::XOR, a, 1)? } else { a };
            let b: u32 = if g.negated { shared.apply(TruthTable::XOR, b, 1)? } else { b };
            match operation {
                Operation::Image(image) => shared.image(image, id as u32, a, b),
                Operation::AndExists(vars) => shared.and_exists(vars, id as u32, a, b),
                Operation::Apply(_) => None,
            }
        })?;
        let body: Body = match &f.body {
            _ if result < 2 => Body::Constant(result == 1),
            Body::Shared(root) if root.index() == result => f.body.clone(),
            _ => Body::Shared(shared.root(result)),
        };
        Ok(Bdd::new(&f.engine, body))
    }

    pub(crate) fn shared_node(&self, index: u32) -> Packed {
        self.state
            .shared
            .as_ref()
            .map_or(Packed::TERMINALS[0], |table| table.nodes()[index as usize])
    }

    pub(crate) fn node_count(&mut self, f: &Bdd) -> Outcome<u64> {
        let mut count: u32 = 0;
        match (&f.body, &mut self.state.shared) {
            (Body::Stored(stored), _) => return Ok(stored.node_count),
            (Body::Shared(root), Some(shared)) => shared.export(root.index(), &mut |_, _, _| {
                count += 1;
                Ok(count + 1)
            })?,
            _ => 0,
        };
        Ok(count.into())
    }

    /// The body of `f` outside the shared table. The handle's negation and shift still apply.
    pub(crate) fn stored(&mut self, f: &Bdd) -> Outcome<Arc<Stored>> {
        let root: u32 = match &f.body {
            Body::Stored(stored) => return Ok(Arc::clone(stored)),
            Body::Constant(value) => {
                return Ok(Stored::new(Form::Narrow(Layered::constant(*value))));
            }
            Body::Shared(root) => root.index(),
        };
        let bytes: usize = self.workspace_bytes();
        let State { workspace, shared: Some(shared), .. } = &mut *self.state else {
            return Err(Stop::Interrupted);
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
        Ok(Stored::new(Form::build(&context, importer)?.bdd))
    }
}

/// Notes that `relation` is being used, and says whether that is new.
fn is_first_image(relation: &Bdd) -> bool {
    matches!(&relation.body, Body::Stored(stored) if !stored.has_related.swap(true, Relaxed))
}

/// The node of `f` in the shared table, but for its negation.
fn admit(shared: &mut SharedTable, store: &Arc<Store>, f: &Bdd) -> Option<u32> {
    match &f.body {
        Body::Constant(value) => Some((*value).into()),
        Body::Shared(root) => Some(root.index()),
        Body::Stored(stored) => {
            // Only an unshifted copy can serve the other handles of this body.
            let alias = if f.shift == 0 { &stored.alias } else { &OnceLock::new() };
            shared.admit(alias, || stored.flat(store, false, f.shift))
        }
    }
}
