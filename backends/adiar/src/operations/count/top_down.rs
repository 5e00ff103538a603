//! Counts a BDD with many narrow levels, in one scan from the root down.
//!
//! Each node gets the share of all assignments that lead to it, and passes half of it on to each
//! child. The count is the share that arrives at true. Only the nodes that have been reached and not
//! yet scanned hold a share. Along a chain that share is a single bit, where a count from the bottom
//! up would grow by a bit on each level and so take quadratic time.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;

use super::fraction::Fraction;
use crate::batch::{Context, IndexWord};
use crate::diagram::Operand;
use crate::error::{Outcome, Stop};
use crate::memory::Charge;

/// The memory of a share in the map, and that of each of its digits. Both include spare capacity.
const BYTES_PER_SHARE: usize = 96;
const BYTES_PER_DIGIT: usize = 16;

/// The satisfying assignments of the variables that `f` has a level for. It gives up if the shares
/// that wait exceed the quota.
pub(super) fn count<W: IndexWord>(context: &Context, f: Operand<W>) -> Outcome<BigUint> {
    let mut shares = BTreeMap::from([(f.bdd.root.get(), Fraction::one())]);
    let (mut charge, mut digits, mut work) = (Charge::new(context.store), 1, 0);
    let (to_true, to_false) = (u64::from(!f.negated), u64::from(f.negated));
    for (_, level) in f.levels() {
        context.store.monitor.poll()?;
        let mut nodes = level.nodes.reader();
        for index in level.start..level.start + level.width() {
            let children = nodes.row::<2>()?.map(W::get);
            let Some(mut share) = shares.remove(&index) else { continue };
            digits -= share.digit_count();
            share.halve();
            work += share.digit_count() as u64;
            for child in children.into_iter().filter(|&child| child != to_false) {
                let sum = shares.entry(child).or_default();
                digits -= sum.digit_count();
                sum.add(&share);
                digits += sum.digit_count();
            }
            let bytes = BYTES_PER_SHARE * shares.len() + BYTES_PER_DIGIT * digits;
            if bytes > context.quota {
                return Err(Stop::Outgrown);
            }
            charge.raise_to(bytes)?;
        }
    }
    context.counters.sweep(f.bdd.node_count());
    context.counters.counted_digits.fetch_add(work, Relaxed);
    Ok(shares.remove(&to_true).unwrap_or_default().times_power_of_two(f.bdd.levels.len()))
}
