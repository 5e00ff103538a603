//! The variables that a substitution replaces.

use crate::Var;
use crate::node::fingerprint;
use crate::tiers::depth_first::CacheId;

/// Marks a variable that is not replaced.
const ABSENT: u32 = u32::MAX;

/// Distinct variables in ascending order, with the identity of their substitution in the cache.
#[derive(Debug)]
pub(crate) struct Variables {
    pub(crate) list: Vec<Var>,
    /// The position in `list` of each variable from the first to the last. It is empty if they
    /// lie so far apart that it would be much longer than the list.
    positions: Vec<u32>,
    pub(super) cache_id: CacheId,
}

impl Variables {
    pub(crate) fn new(list: Vec<Var>) -> Self {
        let mut positions = Vec::new();
        if let [first, .., last] = list[..]
            && (last - first) as usize <= 16 * list.len()
        {
            positions.resize((last - first) as usize + 1, ABSENT);
            list.iter().zip(0..).for_each(|(var, at)| positions[(var - first) as usize] = at);
        }
        Self { list, positions, cache_id: CacheId::default() }
    }

    /// Where `var` is in the list.
    #[inline(always)]
    pub(super) fn position(&self, var: Var) -> Option<usize> {
        if self.positions.is_empty() {
            return self.list.binary_search(&var).ok();
        }
        let position = *self.positions.get(var.wrapping_sub(self.list[0]) as usize)?;
        (position != ABSENT).then_some(position as usize)
    }

    /// It differs from that of every quantification, even over the same variables.
    pub(super) fn fingerprint(&self) -> u32 {
        fingerprint(&self.list) ^ 0x1_0040
    }

    /// No variable from this one on is replaced.
    pub(super) fn end(&self) -> Var {
        self.list.last().map_or(0, |last| last + 1)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<u32>() * (self.list.capacity() + self.positions.capacity())
    }
}
