//! Draws a path with a probability in proportion to the assignments that take it.
//!
//! A bottom-up sweep weighs each node by its satisfying assignments, and decides at once which child
//! a path through the node would take. A path meets one node on each level, so all nodes of a level
//! can decide by the same random number. A top-down scan then follows the decisions from the root.
//! That is O(sort(N)) I/Os.

use super::weight::Weight;
use crate::Var;
use crate::batch::{Context, IndexWord};
use crate::diagram::Operand;
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};
use crate::tiers::sweep::arcs::{Arcs, Children, Detour, REQUEST};
use crate::tiers::sweep::buckets::Ascent;
use crate::tiers::sweep::transpose::transpose;

/// The values along a random path to true. `f` must not be constant. `draw` gives one uniform
/// number for each level, from the bottom up.
pub(super) fn sample<W: IndexWord>(
    context: &Context,
    f: Operand<W>,
    mut draw: impl FnMut() -> u64,
) -> Outcome<Vec<(Var, bool)>> {
    let (transposed, _) = transpose(context, f, Some)?;
    context.counters.sweep(transposed.node_count());
    let mut ascent = Ascent::new(transposed.detours.clone());
    let (mut weights, mut decisions) = (Sequence::default(), Vec::new());
    for (level, arcs) in transposed.levels.iter().enumerate().rev() {
        let draw = draw();
        let (own, decided) = decide(context, arcs, weights, draw)?;
        weights = ascent.above(context, level, own)?;
        decisions.push((decided, draw));
    }
    let mut path: Vec<(Var, bool)> = Vec::new();
    // The number of the path's request, on its level or in the bucket where it waits.
    let (mut number, mut waits_in) = (0, None);
    let mut detours = transposed.detours.iter().peekable();
    for (level, (arcs, (decided, draw))) in
        transposed.levels.iter().zip(decisions.iter().rev()).enumerate()
    {
        while let Some(detour) = detours.next_if(|detour| detour.level() == level) {
            (number, waits_in) = follow(detour, number, waits_in)?;
        }
        let Some(var) = arcs.var else { break };
        if waits_in.is_some() {
            path.push((var, Weight::choose([Weight::ONE; 2], *draw).1));
            continue;
        }
        let [side] = decided.row(number)?;
        path.push((var, side == 1));
        let Some(next) = child(arcs, number, side)? else { break };
        number = next;
    }
    Ok(path)
}

/// The number of a request after a detour, and the bucket in which it waits then.
fn follow(detour: &Detour, number: u64, waits_in: Option<usize>) -> Outcome<(u64, Option<usize>)> {
    Ok(match detour {
        Detour::Return { bucket, others, .. } if waits_in == Some(*bucket) => {
            (others + number, None)
        }
        Detour::Leave { first_bucket, route, .. } if waits_in.is_none() => {
            let ([part], mut route) = (route.row(number)?, route.reader());
            let earlier = (0..number).map(|_| Ok(u64::from(route.row()? == [part])));
            (earlier.sum::<Outcome<u64>>()?, (part > 0).then(|| first_bucket + usize::from(part)))
        }
        _ => (number, waits_in),
    })
}

/// The weight of each node of a level, and the side that it takes.
fn decide<W: IndexWord>(
    context: &Context,
    arcs: &Arcs<W>,
    below: Sequence<Weight>,
    draw: u64,
) -> Outcome<(Sequence<Weight>, Sequence<u8>)> {
    let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
    let (mut rows, mut values) =
        (vec![[Weight::ZERO; 2]; batch], vec![Weight::ZERO; 2 * batch + 2]);
    let mut targets: Vec<W> = vec![W::FALSE; 2 * batch];
    let terminals = [Weight::ZERO, Weight::ONE];
    let mut level = Children::new(context, arcs.clone(), below.into_reader(), terminals)?;
    let (mut weights, mut sides): (Writer<Weight>, Writer<u8>) =
        (context.writer(), context.writer());
    while let Some(rows) = level.next(&mut rows, &mut targets, &mut values)? {
        for &row in rows.iter() {
            let (weight, takes_high) = Weight::choose(row, draw);
            weights.write(&[weight])?;
            sides.write(&[takes_high.into()])?;
        }
    }
    Ok((weights.finish()?, sides.finish()?))
}

/// The number on the next level of one child of a node, or `None` if that child is a terminal.
fn child<W: IndexWord>(arcs: &Arcs<W>, node: u64, side: u8) -> Outcome<Option<u64>> {
    let is_request = |tags: u8, side: u8| tags >> (2 * side) & 3 == REQUEST;
    let mut reader: Reader<u8> = arcs.tags.reader();
    let mut earlier: u64 = 0;
    for _ in 0..node {
        let [tags] = reader.row()?;
        earlier += u64::from(is_request(tags, 0)) + u64::from(is_request(tags, 1));
    }
    let [tags] = reader.row()?;
    earlier += u64::from(side == 1 && is_request(tags, 0));
    let target = is_request(tags, side).then(|| arcs.targets.row::<1>(earlier)).transpose()?;
    Ok(target.map(|[target]| target.get()))
}
