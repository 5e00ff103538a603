//! Counts assignments in external memory, from the bottom up.
//!
//! The counts of a level are kept as columns of 128-bit digits, each one a sequence, so that
//! neither a level nor a number has to fit in memory. It costs O(sort(N)) I/Os for each column.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigUint;

use crate::batch::{Context, FAN_OUT, IndexWord};
use crate::diagram::Operand;
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};
use crate::tiers::sweep::arcs::{Arcs, Children, Detour};
use crate::tiers::sweep::buckets::{cut, interleave};
use crate::tiers::sweep::transpose::transpose;

/// The counts of some nodes, as columns by the place of their digit. A column of zeros is left out.
type Counts = BTreeMap<usize, Sequence<u128>>;

/// The satisfying assignments of the variables that `f` has a level for.
pub(super) fn count<W: IndexWord>(context: &Context, f: Operand<W>) -> Outcome<BigUint> {
    let (mut transposed, _) = transpose(context, f, Some)?;
    let (mut counts, levels) = (Counts::new(), transposed.levels.len());
    // The counts of the requests in each bucket, and the level where they came back.
    let mut buckets: BTreeMap<usize, (Counts, usize)> = BTreeMap::new();
    for (level, arcs) in transposed.levels.iter().enumerate().rev() {
        counts = add_children(context, arcs, counts, levels - 1 - level)?;
        while let Some(detour) = transposed.detours.pop_if(|detour| detour.level() == level) {
            counts = undo(context, detour, counts, &mut buckets)?;
        }
    }
    let counts = add_children(context, &transposed.entry, counts, levels)?;
    let digit = |(place, column): (usize, Sequence<u128>)| {
        Ok(BigUint::from(column.row::<1>(0)?[0]) << (128 * place))
    };
    counts.into_iter().map(digit).sum()
}

/// The counts of a level's nodes, given those `below`. An arc to true counts as 2^`levels_below`.
fn add_children<W: IndexWord>(
    context: &Context,
    arcs: &Arcs<W>,
    mut below: Counts,
    levels_below: usize,
) -> Outcome<Counts> {
    let batch = context.tuning.batch.min(arcs.tags.len() as usize).max(1);
    let (mut rows, mut values) = (vec![[0u128; 2]; batch], vec![0u128; 2 * batch + 2]);
    let mut targets: Vec<W> = vec![W::FALSE; 2 * batch];
    let place_of_true = has_true(arcs)?.then_some(levels_below / 128);
    let (mut counts, mut carries) = (Counts::new(), None::<Sequence<u8>>);
    for place in span(below.keys().copied().chain(place_of_true)) {
        let digits = below.remove(&place);
        if digits.is_none() && carries.is_none() && place_of_true != Some(place) {
            continue;
        }
        let digits = digits.map_or_else(|| zeros(context, arcs.below), Ok)?;
        let one = u128::from(place_of_true == Some(place)) << (levels_below % 128);
        let mut level = Children::new(context, arcs.clone(), digits.into_reader(), [0, one])?;
        let mut carried: Option<Reader<u8>> = carries.take().map(Sequence::into_reader);
        let (mut sums, mut carry) = (context.writer(), context.writer());
        let (mut all_bits, mut any_carry) = (0, false);
        while let Some(rows) = level.next(&mut rows, &mut targets, &mut values)? {
            for &mut [low, high] in rows {
                let [extra] = carried.as_mut().map_or(Ok([0]), Reader::row)?;
                let (sum, first) = low.overflowing_add(high);
                let (sum, second) = sum.overflowing_add(extra.into());
                sums.write(&[sum])?;
                carry.write(&[u8::from(first | second)])?;
                (all_bits, any_carry) = (all_bits | sum, any_carry | first | second);
            }
        }
        if all_bits != 0 {
            counts.insert(place, sums.finish()?);
        }
        carries = any_carry.then(|| carry.finish()).transpose()?;
    }
    Ok(counts)
}

/// From the lowest of `places` to one above the highest, which a carry or a shift may reach.
fn span(places: impl Iterator<Item = usize> + Clone) -> Range<usize> {
    places.clone().min().unwrap_or(0)..places.max().map_or(0, |highest| highest + 2)
}

/// Takes counts back through a detour. One that waited is doubled for each level that it skipped.
fn undo(
    context: &Context,
    detour: Detour,
    counts: Counts,
    buckets: &mut BTreeMap<usize, (Counts, usize)>,
) -> Outcome<Counts> {
    let mut result = Counts::new();
    match detour {
        Detour::Return { level, bucket, others } => {
            let mut waiting = Counts::new();
            for (place, column) in counts {
                let [front, back] = cut(context, column, others)?;
                result.insert(place, front);
                waiting.insert(place, back);
            }
            buckets.insert(bucket, (waiting, level));
        }
        Detour::Leave { level, first_bucket, route } => {
            let mut parts = vec![counts];
            for part in 1..FAN_OUT {
                let (counts, back) =
                    buckets.remove(&(first_bucket + part)).unwrap_or((Counts::new(), level));
                parts.push(shifted(context, &counts, back - level)?);
            }
            while let Some(&place) = parts.iter().filter_map(|part| part.keys().next()).min() {
                let columns = parts.iter_mut().map(|part| part.remove(&place).unwrap_or_default());
                result.insert(place, interleave(context, &route, columns)?);
            }
        }
    }
    Ok(result)
}

/// The counts times 2^`bits`.
fn shifted(context: &Context, counts: &Counts, bits: usize) -> Outcome<Counts> {
    let (mut result, within) = (Counts::new(), bits as u32 % 128);
    for place in span(counts.keys().copied()) {
        let columns =
            [counts.get(&place), place.checked_sub(1).and_then(|lower| counts.get(&lower))];
        let Some(len) = columns.iter().flatten().map(|column| column.len()).max() else { continue };
        let (mut readers, mut digits) =
            (columns.map(|column| column.map(Sequence::reader)), context.writer());
        for _ in 0..len {
            let [own, lower] =
                readers.each_mut().map(|reader| reader.as_mut().map_or(Ok([0]), Reader::row));
            digits.write(&[own?[0] << within | lower?[0].unbounded_shr(128 - within)])?;
        }
        result.insert(place + bits / 128, digits.finish()?);
    }
    Ok(result)
}

fn has_true<W>(arcs: &Arcs<W>) -> Outcome<bool> {
    arcs.tags.any_block(|tags| tags.iter().any(|tag| tag & 0b0101 != 0))
}

fn zeros(context: &Context, len: u64) -> Outcome<Sequence<u128>> {
    let mut zeros: Writer<u128> = context.writer();
    (0..len).try_for_each(|_| zeros.write(&[0]))?;
    zeros.finish()
}
