//! Several BDDs as one, since a sweep takes one root. They are joined under a tree of extra
//! variables, the *selectors*, which come before all others.

use super::substitution::shift;
use super::{Ite, complemented};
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
