//! Draws a path with a probability in proportion to the assignments that take it.
//!
//! A bottom-up sweep weighs each node by its satisfying assignments, and decides at once which child
//! a path through the node would take. A path meets one node on each level, so all nodes of a level
//! can decide by the same random number. A top-down scan then follows the decisions from the root.
//! That is O(sort(N)) I/Os.
//!
//! A weight keeps 63 significant bits, so its size does not grow with the number of variables. It
//! depends only on the node's function, so the path does not depend on how the BDD is stored.

use bytemuck::{Pod, Zeroable};

use super::apply::transpose;
use super::arcs::{Arcs, Children, REQUEST};
use crate::Var;
use crate::batch::{Context, Word};
use crate::diagram::Operand;
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// The number `mantissa * 2^(exponent - 62)`. The mantissa is 0, or from 2^62 to below 2^63.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Weight {
    mantissa: u64,
    exponent: u64,
}

impl Weight {
    const ZERO: Self = Self { mantissa: 0, exponent: 0 };

    /// The sum of both, and whether `draw`, as a fraction of 2^64, falls in the share of `high`.
    fn choose([low, high]: [Self; 2], draw: u64) -> (Self, bool) {
        let exponent = low.exponent.max(high.exponent);
        let aligned = |weight: Self| weight.mantissa >> (exponent - weight.exponent).min(63);
        let sum = aligned(low) + aligned(high);
        let takes_high = (u128::from(draw) * u128::from(sum)) >> 64 < aligned(high).into();
        let carry = sum >> 63;
        (Self { mantissa: sum >> carry, exponent: exponent + carry }, takes_high)
    }
}

/// The values along a random path to true. `f` must not be constant. `draw` gives one uniform
/// number for each level, from the bottom up.
pub(crate) fn sample<W: Word>(
    context: &Context,
    f: Operand<W>,
    mut draw: impl FnMut() -> u64,
) -> Outcome<Vec<(Var, bool)>> {
    let (transposed, _) = transpose(context, f, Some)?;
    context.counters.sweep(transposed.node_count());
    let mut weights: Sequence<Weight> = Sequence::default();
    let mut decisions: Vec<Sequence<u8>> = Vec::new();
    for (levels_below, arcs) in (0..).zip(transposed.levels.iter().rev()) {
        let all_below = Weight { mantissa: 1 << 62, exponent: levels_below };
        let decided;
        (weights, decided) = decide(context, arcs, weights, all_below, draw())?;
        decisions.push(decided);
    }
    let mut path: Vec<(Var, bool)> = Vec::new();
    let mut node: Option<u64> = Some(0);
    for (arcs, decided) in transposed.levels.iter().zip(decisions.iter().rev()) {
        let (Some(number), Some(var)) = (node, arcs.var) else { break };
        let [side] = decided.row(number)?;
        path.push((var, side == 1));
        node = child(arcs, number, side)?;
    }
    Ok(path)
}

/// The weight of each node of a level, and the side that it takes. True weighs `all_below`.
fn decide<W: Word>(
    context: &Context,
    arcs: &Arcs<W>,
    below: Sequence<Weight>,
    all_below: Weight,
    draw: u64,
) -> Outcome<(Sequence<Weight>, Sequence<u8>)> {
    let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
    let (mut rows, mut values) =
        (vec![[Weight::ZERO; 2]; batch], vec![Weight::ZERO; 2 * batch + 2]);
    let mut targets: Vec<W> = vec![W::FALSE; 2 * batch];
    let terminals = [Weight::ZERO, all_below];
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
fn child<W: Word>(arcs: &Arcs<W>, node: u64, side: u8) -> Outcome<Option<u64>> {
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
