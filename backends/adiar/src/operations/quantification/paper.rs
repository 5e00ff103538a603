//! Next and Prev as the paper computes them: And, then Exists, with a substitution after or before.

use super::nested_sweeping::nested_sweeping;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::Outcome;
use crate::operations::apply::sweep::apply;
use crate::tiers::sweep::arcs::Unreduced;
use crate::tiers::sweep::product::Product;
use crate::tiers::sweep::transpose::transpose;
use crate::tiers::sweep::{plan, replace};
use crate::transition::{Direction, Written};
use crate::truth_table::TruthTable;
use crate::tuning::ImageAlgorithm;
use crate::{Var, Version};

pub(super) fn image<W: IndexWord>(
    context: &Context,
    version: Version,
    (states, relation): (Operand<W>, Operand<W>),
    (direction, written): (Direction, &Written),
) -> Outcome<Layered<W>> {
    context.counters.note(ImageAlgorithm::AndThenExists);
    let quantified = |var: Var, parity: Var| var % 2 == parity && written.contains(var / 2);
    if direction == Direction::Next {
        let inside = version >= Version::ReduceReplace;
        let rename =
            |var: Var| (!quantified(var, 0)).then_some(if inside { var & !1 } else { var });
        let next = and_exists(context, version, states, relation, &rename)?;
        return if inside { Ok(next) } else { replace::scan(context, &next, |var| var & !1) };
    }
    let prime = |var: Var| {
        let var = var.wrapping_add_signed(states.shift);
        var + Var::from(written.contains(var / 2))
    };
    let renamed: Layered<W>;
    let primed = if version < Version::Shift {
        renamed = replace::scan(context, states.bdd, prime)?;
        Operand { bdd: &renamed, shift: 0, ..states }
    } else if states.levels().all(|(var, _)| written.contains(var / 2)) {
        Operand { shift: states.shift + 1, ..states }
    } else {
        // Only the written bits move, so this is not a shift. Like a shift, it reads no node.
        renamed = states.bdd.clone().relabel(prime);
        Operand { bdd: &renamed, shift: 0, ..states }
    };
    and_exists(context, version, primed, relation, &|var| (!quantified(var, 1)).then_some(var))
}

fn and_exists<W: IndexWord>(
    context: &Context,
    version: Version,
    f: Operand<W>,
    g: Operand<W>,
    rename: &dyn Fn(Var) -> Option<Var>,
) -> Outcome<Layered<W>> {
    let conjunction: Unreduced<W> = if version == Version::Naive {
        transpose(context, apply(context, TruthTable::AND, f, g)?.plain(), rename)?.0
    } else {
        let mut product: Product<W> = Product::new(context, TruthTable::AND, (f, g));
        product.prune = version >= Version::Prune;
        product.sweep::<2>([f.bdd.root, g.bdd.root], &plan::binary(f, g, rename))?
    };
    nested_sweeping::<W, 2>(context, conjunction)
}
