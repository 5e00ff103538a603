//! Several BDDs as one, since a sweep takes one root. They are joined under a tree of extra
//! variables, the *selectors*, which come before all others.

use super::substitution::shift;
use super::{Ite, Restrict, complemented};
use crate::Var;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::tiers::Dispatcher;

/// The number of selectors that it takes to tell so many `roots` apart.
pub(crate) fn selectors(roots: usize) -> Var {
    roots.next_power_of_two().ilog2()
}

/// Joins the `roots`, of which there must be some. Their variables are shifted past the selectors.
pub(crate) fn join(dispatcher: &mut Dispatcher, roots: &[&Handle]) -> Outcome<Handle> {
    join_from(dispatcher, roots, 0, selectors(roots.len()))
}

fn join_from(
    dispatcher: &mut Dispatcher,
    roots: &[&Handle],
    var: Var,
    selectors: Var,
) -> Outcome<Handle> {
    match *roots {
        [root] if selectors == 0 || root.as_constant().is_some() => Ok(root.clone()),
        [root] => shift(dispatcher, root, selectors as i32),
        _ => {
            let (left, right) = roots.split_at(roots.len() / 2);
            let low = join_from(dispatcher, left, var + 1, selectors)?;
            let high = join_from(dispatcher, right, var + 1, selectors)?;
            let selector = dispatcher.cube(&[(var, true)])?;
            dispatcher.compute(&Ite, &[&selector, &high, &low])
        }
    }
}

/// Hands the `roots` functions under the selectors from `var` on to `take`, in their order. Their
/// variables stay shifted.
pub(crate) fn split(
    dispatcher: &mut Dispatcher,
    joined: Handle,
    roots: usize,
    var: Var,
    take: &mut dyn FnMut(&mut Dispatcher, Handle) -> Outcome<()>,
) -> Outcome<()> {
    if roots == 1 {
        return take(dispatcher, joined);
    }
    let mut half = |value: bool| dispatcher.compute(&Restrict(&[(var, value)]), &[&joined]);
    let (left, right) = (half(false)?, half(true)?);
    drop(joined);
    split(dispatcher, left, roots / 2, var + 1, take)?;
    split(dispatcher, right, roots - roots / 2, var + 1, take)
}

/// The inner nodes that the `roots` have together, if a function and its negation are one node.
pub(crate) fn complemented_size(dispatcher: &mut Dispatcher, roots: &[&Handle]) -> Outcome<u64> {
    let inner = || roots.iter().copied().filter(|root| root.as_constant().is_none());
    match inner().map(Handle::edge).collect::<Option<Vec<u32>>>() {
        Some(edges) if edges.is_empty() => Ok(0),
        Some(edges) => dispatcher.table()?.nodes_of(&edges),
        None => {
            let roots: Vec<&Handle> = inner().collect();
            let joined = join(dispatcher, &roots)?;
            let levels = complemented(dispatcher, &joined)?.levels;
            let own = levels.iter().filter(|level| level.var >= selectors(roots.len()));
            Ok(own.map(|level| level.width()).sum())
        }
    }
}
