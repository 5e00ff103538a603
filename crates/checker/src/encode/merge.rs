//! Joins many BDDs pairwise in a balanced tree, which keeps the operands small.

use std::ops::Range;

use strata_api::tables::identity;
use strata_api::{BddBackend, Operator, Result};

/// A relation that constrains the next value of only some state bits. It is understood that all other
/// bits keep their value, but its BDD does not say so.
pub struct LocalRelation<B: BddBackend> {
    pub bdd: B::Bdd,
    /// The state bits that the relation may change, ascending.
    pub written: Vec<u32>,
}

impl<B: BddBackend> LocalRelation<B> {
    /// The union of two relations. Where only one of them writes a bit, the other must now say that
    /// the bit keeps its value.
    pub fn union(&self, other: &Self, backend: &B) -> Result<Self> {
        let mut written: Vec<u32> = [&self.written[..], &other.written].concat();
        written.sort();
        written.dedup();
        let (left, right) = (self.framed(backend, &written)?, other.framed(backend, &written)?);
        Ok(Self { bdd: backend.apply(Operator::Or, &left, &right)?, written })
    }

    /// The BDD of this relation with its *frame*: the condition that those of `bits` that it does not
    /// write keep their value.
    pub fn framed(&self, backend: &B, bits: &[u32]) -> Result<B::Bdd> {
        let unwritten = |bit: &u32| self.written.binary_search(bit).is_err();
        let kept: Vec<u32> = bits.iter().copied().filter(unwritten).collect();
        if kept.is_empty() {
            return Ok(self.bdd.clone());
        }
        backend.apply(Operator::And, &self.bdd, &identity(backend, &kept)?)
    }
}

/// Makes a `leaf` for each index of `range`, and joins neighbours wherever `join` returns a result.
/// Returns what is left, each with the range of its leaves.
///
/// A leaf is made only when it is needed, so few are in memory at once.
pub fn runs<T>(
    range: Range<usize>,
    leaf: &impl Fn(usize) -> Result<T>,
    join: &impl Fn(&T, &T) -> Result<Option<T>>,
) -> Result<Vec<(Range<usize>, T)>> {
    if range.len() <= 1 {
        return range.map(|index| Ok((index..index + 1, leaf(index)?))).collect();
    }
    let middle = range.start.midpoint(range.end);
    let mut left = runs(range.start..middle, leaf, join)?;
    let mut right = runs(middle..range.end, leaf, join)?;
    if let (Some(last), Some(first)) = (left.last(), right.first_mut())
        && let Some(joined) = join(&last.1, &first.1)?
    {
        *first = (last.0.start..first.0.end, joined);
        left.pop();
    }
    left.extend(right);
    Ok(left)
}
