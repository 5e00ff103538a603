//! Rudell's sifting: each group of variables in turn moves to the position where the BDDs are smallest.
//!
//! A level never changes once it is written. So a trial move builds its levels beside the old ones,
//! and is undone by dropping them: no exchange is spent on the way back to the best position.

use std::cmp::Reverse;

use super::exchange::Exchanger;
use super::quasi_reduced::{QuasiLevel, QuasiReduced};
use crate::Var;
use crate::allowance::Allowance;
use crate::batch::{Context, IndexWord};
use crate::diagram::{Layered, Operand};
use crate::error::Outcome;
use crate::tiers::sweep::reduce::reduce;
use crate::tiers::sweep::transpose::transpose;
use crate::tuning::SIFTING_GROWTH;

#[derive(Clone, Copy)]
pub(crate) struct Sifting<'a> {
    /// The variables of the BDDs, ascending. There must be some.
    pub(crate) vars: &'a [Var],
    /// For each of them, whether it is in one group with the next.
    pub(crate) tied: &'a [bool],
    /// Each node that an exchange handles counts as one step.
    pub(crate) allowance: Allowance,
}

/// The levels of a group from the top down, and how many of their nodes the reduced BDDs have.
#[derive(Clone)]
struct Counted<W> {
    levels: Vec<QuasiLevel<W>>,
    size: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

/// A move of one group: the groups that replace those from `first` on, and the size after it.
struct Move<W> {
    first: usize,
    levels: Vec<Counted<W>>,
    size: u64,
}

/// Sifts each group once, and returns the variables in the order found. `sink` gets each BDD, with
/// the `i`th of them renamed to `vars[i]`.
pub(crate) fn sift<W: IndexWord>(
    context: &Context,
    bdds: &[Operand<W>],
    Sifting { vars, tied, allowance }: Sifting,
    mut sink: impl FnMut(Layered<W>) -> Outcome<()>,
) -> Outcome<Vec<Var>> {
    let mut quasi: QuasiReduced<W> = QuasiReduced::new(context, bdds, vars)?;
    let mut ungrouped = std::mem::take(&mut quasi.levels).into_iter();
    let group = |tied: &[bool]| Counted::new(ungrouped.by_ref().take(tied.len()).collect());
    let mut levels: Vec<Counted<W>> =
        tied.chunk_by(|&above, _| above).map(group).collect::<Outcome<_>>()?;
    drop(ungrouped);
    let mut widest_first: Vec<(Reverse<u64>, Var)> =
        levels.iter().map(|counted| (Reverse(counted.size), counted.levels[0].var)).collect();
    widest_first.sort_unstable();
    let mut exchanger: Exchanger<W> = Exchanger::new(context);
    let before: u64 = total_size(&levels);
    let progress = context.store.monitor.start_sweep(levels.len());
    for (_, var) in widest_first {
        if !allowance.permits(exchanger.work(), [before, total_size(&levels)]) {
            break;
        }
        progress.next_level()?;
        let from: usize = levels.iter().take_while(|counted| counted.levels[0].var != var).count();
        let mut best = Move { first: from, levels: Vec::new(), size: total_size(&levels) };
        for direction in [Direction::Down, Direction::Up] {
            best = best_move(&mut exchanger, &levels, from, direction, best.size)?.unwrap_or(best);
        }
        levels.splice(best.first..best.first + best.levels.len(), best.levels);
    }
    exchanger.finish();
    drop(progress);

    quasi.levels = levels.into_iter().flat_map(|counted| counted.levels).collect();
    let rename = |(level, &var): (&mut QuasiLevel<W>, _)| std::mem::replace(&mut level.var, var);
    let order: Vec<Var> = quasi.levels.iter_mut().zip(vars).map(rename).collect();
    let (levels, roots) = quasi.reduce(context, 2)?;
    let mut forest: Layered<W> = Layered { levels, root: roots[0] };
    if roots.len() == 1 {
        return sink(forest).map(|()| order);
    }
    for root in roots {
        forest.root = root;
        sink(reduce(context, transpose(context, forest.plain(), Some)?.0)?)?;
    }
    Ok(order)
}

/// The best move of the group at `from` in one direction, if it leaves under `to_beat` nodes.
fn best_move<W: IndexWord>(
    exchanger: &mut Exchanger<W>,
    levels: &[Counted<W>],
    from: usize,
    direction: Direction,
    mut to_beat: u64,
) -> Outcome<Option<Move<W>>> {
    let on_the_way: &[Counted<W>] = match direction {
        Direction::Up => &levels[..from],
        Direction::Down => &levels[from + 1..],
    };
    let mut moving: Counted<W> = levels[from].clone();
    let mut passed: Vec<Counted<W>> = Vec::new();
    // The nodes of the levels that the variable has yet to pass, and of those that are final.
    let mut ahead: u64 = total_size(on_the_way);
    let mut smallest: u64 = total_size(levels);
    let mut behind: u64 = smallest - ahead - moving.size;
    let mut best: Option<(usize, Counted<W>)> = None;
    for step in 1..=on_the_way.len() {
        // A level keeps at least half of its nodes when a variable from above moves below it,
        // since each old node is one of the two cofactors of a new one.
        let least_ahead: u64 = match direction {
            Direction::Down => ahead.unbounded_shr(moving.levels.len() as u32),
            Direction::Up => 0,
        };
        if behind + least_ahead >= to_beat {
            break;
        }
        let (next, [new_next, new_moving]) = match direction {
            Direction::Up => {
                let next: &Counted<W> = &levels[from - step];
                let [upper, lower] = exchange(exchanger, next, &moving)?;
                (next, [lower, upper])
            }
            Direction::Down => {
                let next: &Counted<W> = &levels[from + step];
                (next, exchange(exchanger, &moving, next)?)
            }
        };
        (ahead, behind) = (ahead - next.size, behind + new_next.size);
        moving = new_moving;
        passed.push(new_next);
        let size: u64 = behind + moving.size + ahead;
        if size < to_beat {
            (to_beat, best) = (size, Some((step, moving.clone())));
        }
        smallest = smallest.min(size);
        if size as f64 > SIFTING_GROWTH * smallest as f64 {
            break;
        }
    }
    let Some((steps, moved)) = best else { return Ok(None) };
    passed.truncate(steps);
    passed.push(moved);
    if direction == Direction::Up {
        passed.reverse();
    }
    let first: usize = if direction == Direction::Up { from - steps } else { from };
    Ok(Some(Move { first, levels: passed, size: to_beat }))
}

/// The two groups that take the place of `upper` and `lower`, the upper one first.
fn exchange<W: IndexWord>(
    exchanger: &mut Exchanger<W>,
    upper: &Counted<W>,
    lower: &Counted<W>,
) -> Outcome<[Counted<W>; 2]> {
    let (mut sinking, mut risen) = (upper.levels.clone(), lower.levels.clone());
    for rising in &mut risen {
        for level in sinking.iter_mut().rev() {
            [*rising, *level] = exchanger.exchange(level, rising)?;
        }
    }
    Ok([Counted::new(risen)?, Counted::new(sinking)?])
}

impl<W: IndexWord> Counted<W> {
    fn new(levels: Vec<QuasiLevel<W>>) -> Outcome<Self> {
        let size = levels.iter().map(QuasiLevel::reduced_width).sum::<Outcome<u64>>()?;
        Ok(Self { size, levels })
    }
}

fn total_size<W>(levels: &[Counted<W>]) -> u64 {
    levels.iter().map(|counted| counted.size).sum()
}
