//! What the dispatcher needs to know about an operation.

use std::borrow::Cow;
use std::sync::Arc;

use super::Core;
use super::depth_first::SharedTable;
use super::resident::Workspace;
use crate::Var;
use crate::batch::{Context, Counters, IndexWord};
use crate::diagram::{Flat, Handle, Layered, Operand, Stored, Width};
use crate::error::{Outcome, Stop};
use crate::tuning::Strategy;

/// Where the hybrid engine starts an operation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    Sweeps,
    /// On the side that its measurements favour.
    Measured,
    /// Depth-first, until its measurements favour the sweeps.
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
    fn start(&self, _core: &Core, _operands: &[&Handle]) -> Outcome<Start> {
        Ok(Start::Measured)
    }

    /// The recursion. It gets its operands' nodes from `SharedTable::node_of`, and returns the
    /// node of the result, or `None` if it gives up.
    fn depth_first(&self, _table: &mut SharedTable, _operands: &[&Handle]) -> Option<u32> {
        None
    }

    /// The sweeps to try, in order. The last one must never give up.
    fn strategies(&self, core: &Core, inputs: &[Input]) -> Outcome<&'static [Strategy]>;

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
