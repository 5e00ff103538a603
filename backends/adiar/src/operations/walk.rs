//! Follows one path through a BDD.

use super::Restrict;
use crate::diagram::{Body, Handle, Order};
use crate::error::Outcome;
use crate::tiers::Dispatcher;
use crate::tiers::depth_first::Branch;
use crate::{Node, Var};

/// Goes from the root to the child that `choose` gives for each node, and returns the terminal.
pub(crate) fn walk(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    mut choose: impl FnMut(Node) -> Outcome<bool>,
) -> Outcome<bool> {
    let mut index: u64 = match &f.body {
        Body::Constant(value) => return Ok(*value),
        Body::Shared(root) => (root.edge() ^ u32::from(f.negated)).into(),
        Body::Stored(stored) => stored.form.root(),
    };
    while index >= 2 {
        let node: Node = match &f.body {
            Body::Stored(stored) => f.view(stored.form.node(index)?),
            _ => {
                let Branch { var, low, high } = dispatcher.table()?.node(index as u32);
                Node { var, low: low.into(), high: high.into() }
            }
        };
        index = if choose(node)? { node.high } else { node.low };
    }
    Ok(index == 1)
}

/// The first path to true, as variables with their values, from the root down.
pub(crate) fn first_path(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    order: &Order,
) -> Outcome<Option<Vec<(Var, bool)>>> {
    let mut path: Vec<(Var, bool)> = Vec::new();
    let found = walk(dispatcher, f, |node| {
        path.push((order.var(node.var), node.low == 0));
        Ok(node.low == 0)
    })?;
    Ok(found.then_some(path))
}

/// The true variables, ascending, of the solution that sets each variable false where it can, from
/// variable 0 on. In any order but that of the numbers, it takes a restriction for each variable.
pub(crate) fn least_solution(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    order: &Order,
) -> Outcome<Option<Vec<Var>>> {
    let mut set: Vec<Var> = Vec::new();
    if order.is_identity() || f.as_constant().is_some() {
        let found = walk(dispatcher, f, |node| {
            set.extend((node.low == 0).then_some(node.var));
            Ok(node.low == 0)
        })?;
        return Ok(found.then_some(set));
    }
    let mut rest = f.clone();
    for var in order.vars_on(dispatcher.support(f)?) {
        let mut with =
            |value| dispatcher.compute(&Restrict(&[(order.level(var), value)]), &[&rest]);
        let low = with(false)?;
        let is_true = low.as_constant() == Some(false);
        rest = if is_true { with(true)? } else { low };
        set.extend(is_true.then_some(var));
    }
    Ok(Some(set))
}
