//! The weighted count: the sum, over all solutions, of the product of the weights of their literals.

mod scaled;

use bytemuck::{Pod, Zeroable};

use self::scaled::Scaled;
use super::fold::fold;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::tiers::Dispatcher;

/// The weighted count of a function over the variables from `first` on.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Partial {
    count: Scaled,
    first: usize,
}

/// What a run of variables is worth if the function does not depend on them. Each contributes the
/// sum of its two weights as a factor.
struct FreeVariables {
    /// For each variable, over it and all later ones: the product of the sums that are not zero, and
    /// the number of the others.
    from: Vec<(Scaled, u32)>,
}

impl FreeVariables {
    fn new(weights: &[[f64; 2]]) -> Self {
        let mut from = vec![(Scaled::ONE, 0); weights.len() + 1];
        for (var, &[low, high]) in weights.iter().enumerate().rev() {
            let (sum, (product, zeros)) = (Scaled::from(low) + Scaled::from(high), from[var + 1]);
            from[var] = if sum.is_zero() { (product, zeros + 1) } else { (product * sum, zeros) };
        }
        Self { from }
    }

    /// The count of the same function over the variables from an earlier one on.
    #[inline]
    fn extend(&self, Partial { count, first }: Partial, earlier: usize) -> Scaled {
        if first == earlier || count.is_zero() {
            return count;
        }
        let [(all, zeros), (later, later_zeros)] = [self.from[earlier], self.from[first]];
        if zeros == later_zeros { count * (all / later) } else { Scaled::ZERO }
    }
}

/// `weights` has those of the negative and the positive literal of each variable, and all are finite.
pub(crate) fn weighted_count(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    weights: &[[f64; 2]],
) -> Outcome<f64> {
    let free = FreeVariables::new(weights);
    let terminals =
        [Scaled::ZERO, Scaled::ONE].map(|count| Partial { count, first: weights.len() });
    let root = fold(dispatcher, (f, weights.len() as u32), terminals, |var, children| {
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        let first = var as usize;
        let side =
            |at: usize| Scaled::from(weights[first][at]) * free.extend(children[at], first + 1);
        Ok(Partial { count: side(0) + side(1), first })
    })?;
    Ok(free.extend(root, 0).into())
}
