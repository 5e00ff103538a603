//! If-then-else in external memory: one sweep over [`tuples`] of three nodes, and one Reduce.

use crate::batch::{Context, IndexWord};
use crate::diagram::Layered;
use crate::error::Outcome;
use crate::tiers::sweep::arcs::REQUEST;
use crate::tiers::sweep::reduce::reduce;
use crate::tiers::sweep::tuples::{self, Restricted, tag_of};

/// The second operand where the first is true, and the third elsewhere. Each may have some of its
/// variables fixed.
pub(crate) fn ite<W: IndexWord>(
    context: &Context,
    operands: [Restricted<W>; 3],
) -> Outcome<Layered<W>> {
    let [f, g, h] = operands.map(|(operand, _)| operand);
    let resolve = |[condition, then, otherwise, _]: &mut [W; 4]| {
        let (then_tag, otherwise_tag) = (tag_of(&g, *then), tag_of(&h, *otherwise));
        // Once the condition is known, the other branch is cleared, so that it splits no requests.
        match tag_of(&f, *condition) {
            0 => {
                *then = W::FALSE;
                otherwise_tag
            }
            1 => {
                *otherwise = W::FALSE;
                then_tag
            }
            _ if then_tag == otherwise_tag => then_tag,
            _ => REQUEST,
        }
    };
    reduce(context, tuples::sweep(context, operands, resolve)?)
}
