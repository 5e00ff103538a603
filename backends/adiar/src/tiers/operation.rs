//! What the dispatcher needs to know about an operation.

use std::borrow::Cow;
use std::sync::Arc;

use super::Core;
use super::depth_first::{Edge, SharedTable};
use super::resident::Workspace;
use crate::Var;
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand, Stored, Width};
use crate::error::{Outcome, Stop};
use crate::tuning::{RESIDENT_NODES_PER_LEVEL, Strategy};

/// Where the hybrid engine starts an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    Sweeps,
    /// Depth-first, unless copying its operands into the shared table would cost too much.
    ByCosts,
    /// Depth-first, and there until a sweep is likely to be faster.
    DepthFirst,
    /// Depth-first for as long as the shared table holds it.
    DepthFirstToTheEnd,
}

/// An operation that makes one BDD from any number of others, and how each tier does it.
///
/// Every method gets the operands in the order in which they were given to the dispatcher, in the
/// form that its tier works on. Only [`strategies`](Self::strategies) and [`sweep`](Self::sweep)
/// are required: by default the other two tiers decline.
pub(crate) trait Operation {
    /// Where the hybrid engine starts it.
    #[inline(always)]
    fn start(&self, _core: &Core, _operands: &[&Handle]) -> Outcome<Start> {
        Ok(Start::ByCosts)
    }

    /// A fingerprint of what it depends on besides its operands, such as the variables that it
    /// quantifies. When fingerprints repeat, the program is likely to be in a fixed-point loop.
    #[inline(always)]
    fn parameters(&self) -> Option<u32> {
        None
    }

    /// The result, if one lookup in the cache gives it. This is only a shortcut for the most
    /// frequent operations, which saves them the preparations for a recursion.
    #[inline(always)]
    fn recall(&self, _table: &mut SharedTable, _operands: &[&Handle]) -> Option<Edge> {
        None
    }

    /// The recursion. It gets its operands from [`SharedTable::edge_of`], and returns the
    /// edge of the result, or `None` if it gives up.
    fn depth_first(&self, _table: &mut SharedTable, _operands: &[&Handle]) -> Option<Edge> {
        None
    }

    /// The sweeps to try, in order. The last one must never give up.
    fn strategies(&self, _core: &Core, _inputs: &[Input]) -> Outcome<&'static [Strategy]> {
        Ok(&[Strategy::Stream])
    }

    /// [`Strategy::Append`], in a workspace whose arrays may take `bytes` each. `None` means that
    /// the result is the first operand.
    fn resident(
        &self,
        _workspace: &mut Workspace,
        _operands: &[Flat],
        _bytes: usize,
        _counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        Err(Stop::Outgrown)
    }

    /// Any other strategy. It is run with 32-bit indices, and again with 64 if they are too few.
    fn sweep<W: IndexWord>(
        &self,
        context: &Context,
        strategy: Strategy,
        operands: &[Operand<W>],
    ) -> Outcome<Layered<W>>;
}

/// The sweeps of an operation that has both a sweep in RAM and one in external memory.
pub(crate) fn strategies_by_size(inputs: &[Input]) -> Outcome<&'static [Strategy]> {
    let nodes: u64 = inputs.iter().map(|input| input.stored.node_count).sum();
    let is_resident = nodes <= RESIDENT_NODES_PER_LEVEL * Input::span(inputs)?;
    Ok(if is_resident { &[Strategy::Append, Strategy::Stream] } else { &[Strategy::Stream] })
}

/// An operand, with its body outside the shared table.
pub(crate) struct Input<'a> {
    pub(crate) handle: &'a Handle,
    pub(crate) stored: Arc<Stored>,
}

impl Input<'_> {
    /// The variables from the first to the last that any of them has, or 1 if they are constant.
    pub(crate) fn span(inputs: &[Self]) -> Outcome<u64> {
        let (mut first, mut last) = (Var::MAX, 0);
        for Input { handle, stored } in inputs.iter().filter(|input| input.stored.node_count > 0) {
            let [top, bottom] = stored.form.bounds()?.map(|var| handle.shifted(var));
            (first, last) = (first.min(top), last.max(bottom));
        }
        Ok(u64::from(last.saturating_sub(first)) + 1)
    }

    /// Its levels, with indices of type `W`. They are copied if it is held in another form.
    pub(crate) fn levels<W: Width>(&self, context: &Context) -> Outcome<Cow<'_, Layered<W>>> {
        self.stored.form.layered(context)
    }

    /// Those `levels`, with the handle's negation and shift.
    pub(crate) fn operand<'l, W>(&self, levels: &'l Layered<W>) -> Operand<'l, W> {
        Operand { bdd: levels, negated: self.handle.negated, shift: self.handle.shift }
    }
}
