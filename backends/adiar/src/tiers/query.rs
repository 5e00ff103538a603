//! Operations that read one BDD and make none, such as counting.

use super::depth_first::{Edge, SharedTable};
use super::{Dispatcher, Input};
use crate::batch::{Context, IndexWord};
use crate::diagram::{Handle, Operand, Width, narrow_or_wide};
use crate::error::{Outcome, Stop, unless_outgrown};

/// A question about one BDD, and how each tier answers it.
pub(crate) trait Query {
    type Answer;

    /// The answer for a function in the shared table. It may give up with [`Stop::Outgrown`].
    fn depth_first(&self, _table: &mut SharedTable, _f: Edge) -> Outcome<Self::Answer> {
        Err(Stop::Outgrown)
    }

    /// The answer by sweeps in external memory, which must not give up.
    fn sweep<W: IndexWord>(&self, context: &Context, f: Operand<W>) -> Outcome<Self::Answer>;
}

impl Dispatcher<'_> {
    /// The answer to `query`, from the shared table if `f` is there or is small enough to move in.
    pub(crate) fn answer<Q: Query>(&mut self, query: &Q, f: &Handle) -> Outcome<Q::Answer> {
        let moved = if f.edge().is_none() { Some(self.share_if_small(f.clone())?) } else { None };
        if let Some(edge) = moved.as_ref().unwrap_or(f).edge()
            && let Some(table) = &mut self.state.shared
            && let Some(answer) = unless_outgrown(query.depth_first(table, edge))?
        {
            return Ok(answer);
        }
        let input = self.input(f)?;
        let context = self.context();
        narrow_or_wide!(sweep::<_>(&context, query, &input))
    }
}

fn sweep<W: Width, Q: Query>(context: &Context, query: &Q, input: &Input) -> Outcome<Q::Answer> {
    query.sweep(context, input.operand(&*input.levels::<W>(context)?))
}
