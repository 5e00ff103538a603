//! The algorithms for images need the two variables of a state bit side by side. In an order that
//! parts them, an image is made of a quantification and a renaming.

use super::change::set_order;
use super::current::translated;
use crate::Var;
use crate::diagram::{Handle, Order};
use crate::error::Outcome;
use crate::operations::{AndExists, Apply};
use crate::tiers::Dispatcher;
use crate::transition::{Direction, Image};
use crate::truth_table::TruthTable;

/// Prepares the order for a relation. From now on sifting keeps the two variables of each state bit
/// together. If automatic reordering has already parted them, each odd one returns to its partner,
/// unless that would break a group.
pub(crate) fn keep_pairs(dispatcher: &mut Dispatcher) -> Outcome<()> {
    dispatcher.state.has_relations = true;
    let Some(old) = dispatcher.changed_order() else { return Ok(()) };
    if old.has_pairs() || !dispatcher.ordering().is_automatic {
        return Ok(());
    }
    let even = (0..old.len()).map(|level| old.var(level)).filter(|var| var.is_multiple_of(2));
    let new = Order::new(&dispatcher.core.store, even.flat_map(|var| [var, var + 1]).collect())?;
    match dispatcher.ordering().groups.check(&new) {
        Ok(()) => set_order(dispatcher, new),
        Err(_) => Ok(()),
    }
}

/// The written bits of `image` are those of the variables, and not of the levels.
pub(crate) fn unpaired_image(
    dispatcher: &mut Dispatcher,
    image: Image,
    [states, relation]: [&Handle; 2],
    order: &Order,
) -> Outcome<Handle> {
    let is_written = |level: Var| image.written.contains(order.var(level) / 2);
    let with_parity = |parity: Var| {
        move |level: Var| match is_written(level) {
            true => order.level(order.var(level) & !1 | parity),
            false => level,
        }
    };
    let (set, quantified) = match image.direction {
        Direction::Next => (states.clone(), 0),
        Direction::Prev => (translated(dispatcher, states, with_parity(1))?, 1),
    };
    let mut vars: Vec<Var> = [dispatcher.support(&set)?, dispatcher.support(relation)?].concat();
    vars.retain(|&level| is_written(level) && order.var(level) % 2 == quantified);
    vars.sort_unstable();
    vars.dedup();
    let mut result = dispatcher.compute(&AndExists { vars: &vars }, &[&set, relation])?;
    if image.direction == Direction::Next {
        result = translated(dispatcher, &result, with_parity(0))?;
    }
    match (image.extend, result.as_constant(), states.as_constant()) {
        (false, ..) | (_, Some(true), _) | (_, _, Some(false)) => Ok(result),
        (_, Some(false), _) | (_, _, Some(true)) => Ok(states.clone()),
        _ => dispatcher.compute(&Apply(TruthTable::OR), &[&result, states]),
    }
}
