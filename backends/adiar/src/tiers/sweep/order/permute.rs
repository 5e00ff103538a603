//! Renames the variables of a BDD in a way that changes their order.
//!
//! The levels get their new variables, and are then sorted by exchanging neighbours. Each pair that
//! is in the wrong order is exchanged exactly once, but which goes first decides how wide the levels
//! are on the way. An exchange replaces the lower level with one of an unknown width, so the next
//! one is always that whose lower level is widest compared with the levels on either side of it.

use std::collections::BTreeSet;

use super::exchange::Exchanger;
use super::quasi_reduced::{QuasiLevel, QuasiReduced};
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Level};
use crate::error::Outcome;

/// Gives the levels of `f`, from the top down, the variables `new`: a permutation of `0..n` that is
/// not the identity. The levels below the last one that moves share their blocks with `f`.
pub(crate) fn permute<W: IndexWord>(
    context: &Context,
    f: &Layered<W>,
    new: &[Var],
) -> Outcome<Layered<W>> {
    let unmoved = new.iter().enumerate().rev().take_while(|&(at, &var)| at == var as usize).count();
    let (lower, upper) = f.levels.split_at(unmoved);
    let old: Vec<Var> = upper.iter().rev().map(|level| level.var).collect();
    let mut quasi: QuasiReduced<W> = QuasiReduced::new(context, &[f.plain()], &old)?;
    for (level, &var) in quasi.levels.iter_mut().zip(new) {
        level.var = var;
    }
    sort(context, &mut quasi.levels, lower.last().map_or(2, Level::width))?;
    let start: u64 = lower.last().map_or(2, |level| level.start + level.width());
    let (upper, roots) = quasi.reduce(context, start)?;
    let lower =
        lower.iter().zip(new.iter().rev()).map(|(level, &var)| Level { var, ..level.clone() });
    Ok(Layered { levels: lower.chain(upper).collect(), root: roots[0] })
}

/// Sorts the levels by their variables. About `width_below` nodes are children of the last one.
fn sort<W: IndexWord>(
    context: &Context,
    levels: &mut [QuasiLevel<W>],
    width_below: u64,
) -> Outcome<()> {
    // The priority and the position of the exchange of a level with the next, if it is needed.
    let candidate = |levels: &[QuasiLevel<W>], at: usize| -> Option<(u64, usize)> {
        levels.get(at + 1).filter(|lower| lower.var < levels[at].var)?;
        let width = |at: usize| levels.get(at).map_or(width_below, QuasiLevel::width) as f64;
        let bulge: f64 = width(at + 1) * width(at + 1) / (width(at) * width(at + 2));
        // Positive floating-point numbers are ordered as their bits are.
        Some((bulge.to_bits(), at))
    };
    let mut candidates: BTreeSet<(u64, usize)> =
        (0..levels.len()).filter_map(|at| candidate(levels, at)).collect();
    let mut exchanger: Exchanger<W> = Exchanger::new(context);
    let progress = context.store.monitor.start_sweep(inversions(levels));
    while let Some((_, at)) = candidates.pop_last() {
        progress.next_level()?;
        let neighbours = || at.checked_sub(1).into_iter().chain([at + 1]);
        for outdated in neighbours().filter_map(|at| candidate(levels, at)) {
            candidates.remove(&outdated);
        }
        [levels[at], levels[at + 1]] = exchanger.exchange(&levels[at], &levels[at + 1])?;
        candidates.extend(neighbours().filter_map(|at| candidate(levels, at)));
    }
    exchanger.finish();
    Ok(())
}

/// The pairs of levels that are in the wrong order, which is the number of exchanges to come.
fn inversions<W>(levels: &[QuasiLevel<W>]) -> usize {
    let mut above: Vec<Var> = Vec::with_capacity(levels.len());
    let larger_above = |level: &QuasiLevel<W>| {
        let at = above.partition_point(|&var| var < level.var);
        above.insert(at, level.var);
        above.len() - 1 - at
    };
    levels.iter().map(larger_above).sum()
}
