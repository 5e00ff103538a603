//! What a recursion needs that stays in the shared table for as long as it can.

use super::Dispatcher;
use super::depth_first::{Edge, Persistence, SharedTable};
use super::sweep::Importer;
use crate::diagram::Handle;
use crate::error::{Outcome, Stop};

/// Where the result of a long recursion is when the limits are restored.
enum Place {
    Shared(Handle),
    Listed(Box<Importer>),
}

impl Dispatcher<'_> {
    /// Runs `work` while the shared table may take nearly all the free memory.
    pub(crate) fn with_raised_limits<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.shared()?.raise_limits();
        let outcome = work(self);
        self.table()?.restore_limits();
        outcome
    }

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

    /// The same under raised limits. A result that is too large for the usual limits is moved out of
    /// the table.
    pub(crate) fn long_recursion(
        &mut self,
        operands: &[&Handle],
        recursion: impl FnMut(&mut SharedTable) -> Option<Edge>,
    ) -> Outcome<Handle> {
        let core = self.core;
        let result = self.with_raised_limits(|dispatcher| {
            let table = dispatcher.table()?;
            let outside: u64 = operands.iter().map(|f| f.nodes_outside_the_table()).sum();
            if outside > table.limit() as u64 / 2 {
                return Err(Stop::Outgrown);
            }
            let result = table.attempt(Persistence::ToTheEnd, recursion)?;
            if table.exceeds_usual_limit() {
                table.shrink_cache();
                let selection = table.select(&[result])?;
                if selection.count() > table.largest_result() {
                    let mut importer = Importer::new(&core.context());
                    selection.list(table, 2, |node| importer.push(node))?;
                    return Ok(Place::Listed(Box::new(importer)));
                }
            }
            table.handle(result).map(Place::Shared)
        })?;
        match result {
            Place::Shared(handle) => Ok(handle),
            // Sorting the nodes takes memory, so it has waited until the table gave that back.
            Place::Listed(importer) => core.handle(importer.finish(&self.context())?.bdd),
        }
    }

    /// Whether work that leaves the shared table is cancelled instead.
    pub(crate) fn has_step_limit(&self) -> bool {
        self.core.step_limit.is_some() && self.core.algorithm == crate::Algorithm::Hybrid
    }
}
