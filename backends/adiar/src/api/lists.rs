//! Brings the lists that callers pass into ascending order, without copying those that are in it.

use std::borrow::Cow;

use crate::Var;

/// So many variables are collected on the stack. An allocation would cost as much as a whole
/// operation that is found in the cache.
const SHORT_LIST: usize = 16;

/// The distinct `items` in ascending order.
#[inline]
pub(super) fn ascending<T: Copy + Ord>(items: &[T]) -> Cow<'_, [T]> {
    if items.is_sorted_by(|a, b| a < b) { Cow::Borrowed(items) } else { Cow::Owned(sorted(items)) }
}

#[inline(never)]
fn sorted<T: Copy + Ord>(items: &[T]) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort_unstable();
    items.dedup();
    items
}

/// Runs `work` on the variables as a slice.
#[inline(always)]
pub(super) fn collected<R>(
    vars: impl IntoIterator<Item = Var>,
    work: impl FnOnce(&[Var]) -> R,
) -> R {
    let (mut vars, mut short) = (vars.into_iter(), [0; SHORT_LIST]);
    for len in 0..SHORT_LIST {
        let Some(var) = vars.next() else { return work(&short[..len]) };
        short[len] = var;
    }
    work(&short.into_iter().chain(vars).collect::<Vec<Var>>())
}
