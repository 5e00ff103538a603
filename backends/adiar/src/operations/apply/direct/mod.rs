//! Apply by one sweep down and one sweep up, for the usual case that the tables of each level fit in
//! RAM and that indices have 32 bits.
//!
//! It is the paper's Apply and Reduce, like the general sweep, but with direct access to a level in
//! place of tables that can be split. That takes less than half the time. Only the arcs are kept
//! between the two sweeps, and they can go to disk, so T requests take O(T/B) I/Os. It gives up on
//! a level that is too wide for the quota.

mod down;
mod up;
mod waiting;

use crate::Var;
use crate::batch::pair_table::{Pair, PairTable};
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::{Outcome, Stop};
use crate::memory::Sequence;
use crate::truth_table::TruthTable;

/// The requests of one level, as the sweep down leaves them for the sweep up.
///
/// An arc is 0 or 1 for a terminal, and 2 plus the number of a request of the next level. A request
/// that *waits* for a later level gets a ticket, and both its arcs are [`ticket_arc`].
struct Arcs {
    var: Var,
    /// The low and the high arc of each request.
    arcs: Sequence<u32>,
    /// The ticket of each request that has waited for this level, and its number here.
    arrivals: Sequence<Pair>,
}

/// The levels from the top down, and how many tickets were given out.
struct Unreduced {
    levels: Vec<Arcs>,
    tickets: u32,
}

/// As signed numbers these arcs run down from -2, since -1 asks a [`PairTable`] for a number.
#[inline(always)]
fn ticket_arc(ticket: u32) -> u32 {
    !(ticket + 1)
}

pub(super) fn apply<W: IndexWord>(
    context: &Context,
    operator: TruthTable,
    [f, g]: [Operand<W>; 2],
) -> Outcome<Layered<W>> {
    let mut levels = f.bdd.levels.iter().chain(&g.bdd.levels);
    let is_too_wide =
        levels.any(|level| level.width() as usize * size_of::<Pair>() > context.quota);
    if size_of::<W>() != size_of::<u32>() || is_too_wide {
        return Err(Stop::Outgrown);
    }
    let operator = operator.negating(f.negated, g.negated);
    let [f_root, g_root] = [f, g].map(|operand| operand.bdd.root.get());
    let terminal = |node: u64| (node < 2).then_some(node == 1);
    if let Some(value) = operator.shortcut(terminal(f_root), terminal(g_root)) {
        return Ok(Layered::constant(value));
    }
    let mut table = PairTable::new(context);
    let unreduced = down::sweep(context, &mut table, operator, [f, g])?;
    let requests = unreduced.levels.iter().map(|level| level.arcs.len() / 2).sum();
    (0..2).for_each(|_| context.counters.sweep(requests));
    up::sweep(context, &mut table, unreduced)
}
