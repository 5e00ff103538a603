//! Joins relations, pairwise in a balanced tree.

use std::ops::Range;

use strata_api::tables::identity;
use strata_api::{BddBackend, Operator, Result};

/// A relation that says nothing of the next value of the bits outside `written`.
pub struct Part<B: BddBackend> {
    pub bdd: B::Bdd,
    /// Ascending.
    pub written: Vec<u32>,
}

impl<B: BddBackend> Part<B> {
    /// The union of two relations. Each keeps the bits that only the other writes.
    pub fn union(&self, other: &Self, backend: &B) -> Result<Self> {
        let mut written: Vec<u32> = [&self.written[..], &other.written].concat();
        written.sort();
        written.dedup();
        let (left, right) = (self.framed(backend, &written)?, other.framed(backend, &written)?);
        Ok(Self { bdd: backend.apply(Operator::Or, &left, &right)?, written })
    }

    /// The same relation, stated over all of `bits`.
    pub fn framed(&self, backend: &B, bits: &[u32]) -> Result<B::Bdd> {
        let unwritten = |bit: &u32| self.written.binary_search(bit).is_err();
        let kept: Vec<u32> = bits.iter().copied().filter(unwritten).collect();
        if kept.is_empty() {
            return Ok(self.bdd.clone());
        }
        backend.apply(Operator::And, &self.bdd, &identity(backend, &kept)?)
    }
}

/// Joins the leaves of `range` into runs, and returns each run with its range. `join` may decline.
///
/// Leaves are made as they are needed, so few are alive at once.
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
