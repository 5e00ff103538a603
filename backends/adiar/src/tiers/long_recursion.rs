//! What a recursion needs that stays in the shared table for as long as it can.

use super::Dispatcher;
use super::depth_first::{Edge, Persistence, SharedTable};
use crate::diagram::Handle;
use crate::error::{Outcome, Stop};

impl Dispatcher<'_> {
    /// Runs `recursion` in the shared table, for all the steps that the engine's limit leaves.
    pub(crate) fn in_table(
        &mut self,
        operands: &[&Handle],
        recursion: impl FnMut(&mut SharedTable) -> Option<Edge>,
    ) -> Outcome<Handle> {
        if !self.may_copy_in(operands, true)? {
            return Err(Stop::Outgrown);
        }
        self.depth_first(Persistence::ToTheEnd, recursion)
    }

    /// Whether work that leaves the shared table is cancelled instead.
    pub(crate) fn has_step_limit(&self) -> bool {
        self.core.step_limit.is_some() && self.core.algorithm == crate::Algorithm::Hybrid
    }
}
