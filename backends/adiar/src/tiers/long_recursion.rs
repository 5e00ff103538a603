//! What a recursion needs that stays in the shared table for as long as it can.

use super::Dispatcher;
use super::depth_first::SharedTable;
use crate::Var;
use crate::diagram::Handle;
use crate::error::Outcome;

impl Dispatcher<'_> {
    /// Runs `recursion` in the shared table, for all the steps that the engine's limit leaves.
    pub(crate) fn in_table(
        &mut self,
        operands: &[&Handle],
        mut recursion: impl FnMut(&mut SharedTable) -> Option<u32>,
    ) -> Outcome<Handle> {
        let last_step = self.core.step_limit.unwrap_or(u64::MAX);
        self.depth_first(u64::MAX, operands, |table| {
            table.allow_until(last_step);
            recursion(table)
        })
    }

    /// Whether work that leaves the shared table is cancelled instead.
    pub(crate) fn has_step_limit(&self) -> bool {
        self.core.step_limit.is_some() && self.core.algorithm == crate::Algorithm::Hybrid
    }

    /// The variables that `f` tests, ascending.
    pub(crate) fn support(&mut self, f: &Handle) -> Outcome<Vec<Var>> {
        Ok(self.stored(f)?.form.support()?.into_iter().map(|var| f.shifted(var)).collect())
    }
}
