//! Builds the BDDs of a net under the order `sliced`, which groups the bits of all places by their
//! significance, with the lowest bits at the root.
//!
//! Under that order, a BDD checks an invariant such as p + q = N as one adds by hand: it needs to
//! remember only the carry from one group to the next. So its size grows with log N. With the bits of
//! each place together, it would have to remember the value of p, and would grow with N.

use std::collections::HashMap;

use strata_api::{BddBackend, Operator, Result};

use super::merge::LocalRelation;
use super::node_list::{FALSE, Index, NodeList, TRUE};

/// The condition that a place holds from `least` to `most` tokens, and `change` more in the next state.
pub struct Counter {
    /// The place's state bits, the least significant first.
    pub bits: Vec<u32>,
    pub least: i64,
    pub most: i64,
    /// `least` and `most` must ensure that the result fits in `bits`.
    pub change: i64,
}

/// What must be remembered of a place's lower bits: the carry of adding `change`, whether they are at
/// least the same bits of `least`, and whether they are at most those of `most`.
type Prefix = (i64, bool, bool);

/// The conjunction of counters on different places.
pub fn all<B: BddBackend>(
    backend: &B,
    counters: impl Iterator<Item = Counter>,
) -> Result<LocalRelation<B>> {
    let mut part: LocalRelation<B> =
        LocalRelation { bdd: backend.constant(true)?, written: Vec::new() };
    for counter in counters {
        let mut nodes = NodeList::default();
        let root = match counter.least <= counter.most {
            true => counter.build(&mut nodes, 0, (0, true, true), &mut HashMap::new()),
            false => FALSE,
        };
        part.bdd = backend.apply(Operator::And, &part.bdd, &nodes.finish(backend, root)?)?;
        part.written.extend(counter.bits.iter().skip(counter.kept_bits()));
    }
    part.written.sort_unstable();
    Ok(part)
}

impl Counter {
    /// How many of the lowest bits the change leaves as they are.
    fn kept_bits(&self) -> usize {
        self.change.trailing_zeros() as usize
    }

    /// The BDD over the bits from position `at` on, given what the lower bits have shown.
    fn build(
        &self,
        nodes: &mut NodeList,
        at: usize,
        prefix @ (carry, is_enough, is_within): Prefix,
        known: &mut HashMap<(usize, Prefix), Index>,
    ) -> Index {
        let Some(&bit) = self.bits.get(at) else {
            return if is_enough && is_within { TRUE } else { FALSE };
        };
        if let Some(&index) = known.get(&(at, prefix)) {
            return index;
        }
        let [least, most, change] = [self.least, self.most, self.change].map(|n| n >> at & 1);
        let [low, high] = [0, 1].map(|digit: i64| {
            let sum = digit + change + carry;
            let is_enough = digit > least || (digit == least && is_enough);
            let is_within = digit < most || (digit == most && is_within);
            let rest = self.build(nodes, at + 1, (sum / 2, is_enough, is_within), known);
            match sum % 2 {
                _ if at < self.kept_bits() => rest,
                0 => nodes.node(2 * bit + 1, rest, FALSE),
                _ => nodes.node(2 * bit + 1, FALSE, rest),
            }
        });
        let index = nodes.node(2 * bit, low, high);
        known.insert((at, prefix), index);
        index
    }
}
