//! What every tier needs to know about an image under a transition relation.
//!
//! State bit `i` is variable `2i` in the current state, and `2i + 1` in the next.

use std::ops::Range;

use crate::{MAX_VARIABLES, Var};

/// Whether an image gives successors or predecessors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Next,
    Prev,
}

/// The parameters of one image, apart from its two BDDs.
#[derive(Clone, Copy)]
pub(crate) struct Image<'a> {
    pub(crate) direction: Direction,
    pub(crate) written: &'a Written,
    /// Whether the result includes the given states themselves.
    pub(crate) extend: bool,
}

/// The state bits that a relation may change. All others keep their value.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    /// The range from the first written bit to just past the last.
    bits: Range<u32>,
    /// The written bits in ascending order. It is empty if the whole range is written.
    listed: Vec<u32>,
    /// A bit set of the first 64 bits of the range, which answers most questions at once.
    front: u64,
}

impl Direction {
    /// Orders a relation's cofactors on one bit, given as `[current][next]`, as the four children
    /// of a pair. Child `j` goes with the states' cofactor `j % 2`. The result's low child is the
    /// OR of the first two, and its high child is the OR of the other two.
    #[inline(always)]
    pub(crate) fn arrange<T>(self, [[r00, r01], [r10, r11]]: [[T; 2]; 2]) -> [T; 4] {
        match self {
            Direction::Next => [r00, r10, r01, r11],
            Direction::Prev => [r00, r01, r10, r11],
        }
    }
}

impl Image<'_> {
    /// The first variable that a relation with this root variable reads or writes.
    pub(crate) fn top_var(&self, relation_root: Var) -> Var {
        (relation_root & !1).min(2 * self.written.bits.start)
    }
}

impl Written {
    /// Every state bit.
    pub(crate) fn all() -> Self {
        Self { bits: 0..MAX_VARIABLES / 2, listed: Vec::new(), front: u64::MAX }
    }

    /// The bits in `listed`, which must ascend.
    pub(crate) fn new(mut listed: Vec<u32>) -> Self {
        let bits =
            listed.first().map_or(0, |&first| first)..listed.last().map_or(0, |last| last + 1);
        let front = listed.iter().filter_map(|bit| 1u64.checked_shl(bit - bits.start)).sum();
        if listed.len() == bits.len() {
            listed = Vec::new();
        }
        Self { bits, listed, front }
    }

    /// The same bits once each even variable has moved to the even one that `moved` gives.
    pub(crate) fn moved(&self, moved: impl Fn(Var) -> Var) -> Self {
        if self.is_all() {
            return Self::all();
        }
        let bits = std::iter::successors(self.first_from(0), |bit| self.first_from(bit + 1));
        let mut listed: Vec<u32> = bits.map(|bit| moved(2 * bit) / 2).collect();
        listed.sort_unstable();
        Self::new(listed)
    }

    #[inline(always)]
    pub(crate) fn contains(&self, bit: u32) -> bool {
        match bit.wrapping_sub(self.bits.start) {
            offset @ 0..64 => self.front >> offset & 1 == 1,
            _ if !self.bits.contains(&bit) => false,
            _ => self.listed.is_empty() || self.listed.binary_search(&bit).is_ok(),
        }
    }

    /// The first written bit that is not before `bit`.
    pub(crate) fn first_from(&self, bit: u32) -> Option<u32> {
        match self.listed.is_empty() {
            true => Some(bit.max(self.bits.start)).filter(|bit| self.bits.contains(bit)),
            false => self.listed.get(self.listed.partition_point(|&other| other < bit)).copied(),
        }
    }

    pub(crate) fn is_all(&self) -> bool {
        self.count() == Self::all().count()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.listed.capacity() * size_of::<u32>()
    }

    pub(crate) fn count(&self) -> usize {
        if self.listed.is_empty() { self.bits.len() } else { self.listed.len() }
    }

    /// No variable from this one on is written.
    pub(crate) fn end_var(&self) -> Var {
        2 * self.bits.end
    }
}
