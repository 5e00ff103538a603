//! Counts assignments exactly, from the bottom up.
//!
//! The counts of a level are kept as columns of 128-bit digits, each one a sequence, so that
//! neither a level nor a number has to fit in memory. It costs O(sort(N)) I/Os for each column.

use num_bigint::BigUint;

use super::apply::transpose;
use super::arcs::{Arcs, Children};
use crate::batch::{Context, Word};
use crate::diagram::Operand;
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// The satisfying assignments of the variables that `f` has a level for.
pub(crate) fn count<W: Word>(context: &Context, f: Operand<W>) -> Outcome<BigUint> {
    let (transposed, _) = transpose(context, f, Some)?;
    let mut columns: Vec<Sequence<u128>> = Vec::new();
    for (levels_below, arcs) in
        transposed.levels.iter().rev().chain([&transposed.entry]).enumerate()
    {
        columns = add_children(context, arcs, columns, levels_below)?;
    }
    let mut count = BigUint::ZERO;
    for column in columns.iter().rev() {
        count = (count << 128) + column.row::<1>(0)?[0];
    }
    Ok(count)
}

/// The counts of a level's nodes, given those `below`. An arc to true counts as 2^`levels_below`.
fn add_children<W: Word>(
    context: &Context,
    arcs: &Arcs<W>,
    below: Vec<Sequence<u128>>,
    levels_below: usize,
) -> Outcome<Vec<Sequence<u128>>> {
    let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
    let (mut rows, mut values) = (vec![[0u128; 2]; batch], vec![0u128; 2 * batch + 2]);
    let mut targets: Vec<W> = vec![W::FALSE; 2 * batch];
    let digits = below.len().max(if has_true(arcs)? { levels_below / 128 + 1 } else { 0 });
    let mut below = below.into_iter();
    let mut columns: Vec<Sequence<u128>> = Vec::new();
    let mut carries: Option<Sequence<u8>> = None;
    while columns.len() < digits || carries.is_some() {
        let digit = below.next().map_or_else(|| zeros(context, arcs.below), Ok)?;
        let one = u128::from(levels_below / 128 == columns.len()) << (levels_below % 128);
        let mut level = Children::new(context, arcs.clone(), digit.into_reader(), [0, one])?;
        let mut carried: Option<Reader<u8>> = carries.take().map(Sequence::into_reader);
        let (mut sums, mut carry, mut any) = (context.writer(), context.writer(), false);
        while let Some(rows) = level.next(&mut rows, &mut targets, &mut values)? {
            for &mut [low, high] in rows {
                let [extra] = carried.as_mut().map_or(Ok([0]), Reader::row)?;
                let (sum, first) = low.overflowing_add(high);
                let (sum, second) = sum.overflowing_add(extra.into());
                sums.write(&[sum])?;
                carry.write(&[u8::from(first | second)])?;
                any |= first | second;
            }
        }
        columns.push(sums.finish()?);
        carries = any.then(|| carry.finish()).transpose()?;
    }
    Ok(columns)
}

fn has_true<W>(arcs: &Arcs<W>) -> Outcome<bool> {
    let mut tags = arcs.tags.reader();
    while let Some(tags) = tags.next(usize::MAX)? {
        if tags.iter().any(|tag| tag & 0b0101 != 0) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn zeros(context: &Context, len: u64) -> Outcome<Sequence<u128>> {
    let mut zeros: Writer<u128> = context.writer();
    (0..len).try_for_each(|_| zeros.write(&[0]))?;
    zeros.finish()
}
