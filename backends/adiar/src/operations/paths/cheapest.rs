//! A solution whose literals have the least sum of costs: a shortest path to true.

use super::branches::{Branches, CERTAIN};
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::tiers::Dispatcher;

/// `costs` has those of the negative and the positive literal of each variable. Their magnitudes
/// must have a finite sum. Among equally cheap solutions it takes false before true.
pub(crate) fn cheapest(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    costs: &[[f64; 2]],
) -> Outcome<Option<Vec<bool>>> {
    // A path is charged only what a literal costs beyond the variable's cheaper one. So an arc that
    // skips variables is free.
    let decide = |var, below: [f64; 2]| {
        let own: [f64; 2] = costs[var as usize];
        let [low, high] = [0, 1].map(|side| own[side] - own[0].min(own[1]) + below[side]);
        if high < low { (high, CERTAIN) } else { (low, 0) }
    };
    let branches =
        Branches::new(dispatcher, (f, costs.len() as u32), [f64::INFINITY, 0.0], decide)?;
    if branches.is_false() {
        return Ok(None);
    }
    let mut assignment: Vec<bool> = costs.iter().map(|[low, high]| high < low).collect();
    branches.only_path(|var, value| assignment[var as usize] = value)?;
    Ok(Some(assignment))
}
