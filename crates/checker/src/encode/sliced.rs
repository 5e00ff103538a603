//! The BDDs of a net whose bits are grouped by significance, with the lowest at the root.
//!
//! A linear invariant then needs only its carry from one group to the next, so its BDD grows with
//! the logarithm of the tokens. With each place's bits together it grows with the tokens themselves.

use std::collections::HashMap;

use strata_api::{BddBackend, Operator, Result};

use super::merge::Part;
use super::sketch::{FALSE, Index, Sketch, TRUE};

/// A place holds from `least` to `most` tokens, and `change` more in the next state.
pub struct Counter {
    /// The place's state bits, the least significant first.
    pub bits: Vec<u32>,
    pub least: i64,
    pub most: i64,
    /// The result must fit in the bits.
    pub change: i64,
}

/// What the bits so far have shown: the carry, and that they are not below `least`, and not above
/// `most`.
type Prefix = (i64, bool, bool);

/// The conjunction of counters on different places.
pub fn all<B: BddBackend>(backend: &B, counters: impl Iterator<Item = Counter>) -> Result<Part<B>> {
    let mut part: Part<B> = Part { bdd: backend.constant(true)?, written: Vec::new() };
    for counter in counters {
        let mut sketch = Sketch::default();
        let root = match counter.least <= counter.most {
            true => counter.build(&mut sketch, 0, (0, true, true), &mut HashMap::new()),
            false => FALSE,
        };
        part.bdd = backend.apply(Operator::And, &part.bdd, &sketch.finish(backend, root)?)?;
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

    fn build(
        &self,
        sketch: &mut Sketch,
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
            let rest = self.build(sketch, at + 1, (sum / 2, is_enough, is_within), known);
            match sum % 2 {
                _ if at < self.kept_bits() => rest,
                0 => sketch.node(2 * bit + 1, rest, FALSE),
                _ => sketch.node(2 * bit + 1, FALSE, rest),
            }
        });
        let index = sketch.node(2 * bit, low, high);
        known.insert((at, prefix), index);
        index
    }
}
