//! If-then-else, Restrict and the substitution of a function for a variable. Each is one sweep over
//! [`tuples`] and one Reduce.

use super::arcs::REQUEST;
use super::reduce::reduce;
use super::tuples::{self, Restricted, tag_of};
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::Outcome;

/// `g` where `f` is true, and `h` elsewhere.
pub(crate) fn ite<W: IndexWord>(
    context: &Context,
    [f, g, h]: [Operand<W>; 3],
) -> Outcome<Layered<W>> {
    restricted_ite(context, [(f, &[]), (g, &[]), (h, &[])])
}

/// `f` with `g` in place of `var`: its high cofactor where `g` is true, and its low one elsewhere.
pub(crate) fn compose<W: IndexWord>(
    context: &Context,
    f: Operand<W>,
    (var, g): (Var, Operand<W>),
) -> Outcome<Layered<W>> {
    restricted_ite(context, [(g, &[]), (f, &[(var, true)]), (f, &[(var, false)])])
}

/// `f` with the variables of `literals`, which ascend, fixed to their values.
pub(crate) fn restrict<W: IndexWord>(
    context: &Context,
    f: Operand<W>,
    literals: &[(Var, bool)],
) -> Outcome<Layered<W>> {
    let resolve = |[node, _]: &mut [W; 2]| tag_of(&f, *node);
    reduce(context, tuples::sweep(context, [(f, literals)], resolve)?)
}

fn restricted_ite<W: IndexWord>(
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
