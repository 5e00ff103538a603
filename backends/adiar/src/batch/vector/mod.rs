//! Vector instructions, chosen at run time.
//!
//! The sweeps make many choices that no processor can predict, and loop over sets of a few members.
//! These do a fixed amount of work instead. Each also has a scalar form, for other processors and
//! for 64-bit words.
#![allow(unsafe_code)]
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(test)]
mod tests;

use bytemuck::{cast_slice, cast_slice_mut};

use super::IndexWord;

/// The words of one vector.
pub(crate) const LANES: usize = 8;
/// A set may be read and written this many words past its start.
pub(crate) const OVERREACH: usize = 5 * LANES;

/// Invariant: true only if the processor has all the features that [`Vectors::with`] asks for.
#[derive(Clone, Copy)]
pub(crate) struct Vectors(bool);

/// Returns what the function of `avx2` gives, if that can run and `W` has 32 bits.
macro_rules! try_avx2 {
    ($vectors:ident, $W:ty, $kernel:ident($($argument:expr),*)) => {
        #[cfg(target_arch = "x86_64")]
        if $vectors.0 && size_of::<$W>() == size_of::<u32>() {
            // SAFETY: the invariant.
            return unsafe { avx2::$kernel($($argument),*) };
        }
    };
}

impl Vectors {
    pub(super) const NONE: Self = Self(false);

    /// Runs `work`, compiled for the vector instructions if the processor has them.
    #[inline(always)]
    pub(crate) fn with<R>(work: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn vectorised<R>(work: impl FnOnce(Vectors) -> R) -> R {
                work(Vectors(true))
            }
            // SAFETY: the features were just detected.
            return unsafe { vectorised(work) };
        }
        work(Self::NONE)
    }

    /// The set of lanes that are zero, or are `tag` outside `mask`.
    #[inline(always)]
    pub(super) fn candidates(self, slots: &[u32; LANES], tag: u32, mask: u32) -> u8 {
        try_avx2!(self, u32, candidates(slots, tag, mask));
        lanes(|lane| (slots[lane] == 0) | (slots[lane] & !mask == tag))
    }

    /// Sets one lane, with a store whose address does not wait for `lane`.
    #[inline(always)]
    pub(super) fn set(self, slots: &mut [u32; LANES], lane: usize, slot: u32) {
        try_avx2!(self, u32, set(slots, lane, slot));
        slots[lane] = slot;
    }

    /// The set of lanes in which both are the same.
    #[inline(always)]
    pub(crate) fn same<W: IndexWord>(self, a: &[W], b: &[W]) -> u8 {
        try_avx2!(self, W, same(narrow(a), narrow(b)));
        lanes(|lane| a[lane] == b[lane])
    }

    /// Writes the set `kept` of the lanes to the front of `target`, which has room for all of them.
    #[inline(always)]
    pub(crate) fn pack<W: IndexWord>(self, words: [W; LANES], kept: u8, target: &mut [W]) {
        try_avx2!(self, W, pack(narrow(&words), kept, cast_slice_mut(target)));
        let mut count: usize = 0;
        for (lane, word) in words.into_iter().enumerate() {
            target[count] = word;
            count += usize::from(kept >> lane & 1);
        }
    }

    /// Two bits for each of four pairs: those of `table` at `2 * (4 * min(f, 2) + min(g, 2))`.
    #[inline(always)]
    pub(crate) fn classify<W: IndexWord>(self, pairs: [W; LANES], table: u32) -> u8 {
        try_avx2!(self, W, classify(narrow(&pairs), table));
        let class = |lane: usize| pairs[lane].get().min(2) as usize;
        lanes(|lane| table >> (8 * class(lane & !1) + 2 * class(lane | 1) + lane % 2) & 1 == 1)
    }

    /// The low and the high child of each of two `requests`, which are pairs of nodes. `rows` has
    /// the two children of each of the four nodes. A node below the `starts` of its operand is not
    /// on this level, and is its own child.
    #[inline(always)]
    pub(crate) fn children(self, requests: [u32; 4], rows: [u32; 8], starts: [u32; 2]) -> [u32; 8] {
        try_avx2!(self, u32, children(requests, rows, starts));
        std::array::from_fn(|lane| {
            let (node, side) = (lane / 4 * 2 + lane % 2, lane / 2 % 2);
            if requests[node] >= starts[lane % 2] { rows[2 * node + side] } else { requests[node] }
        })
    }

    /// Sorts the first `len` of `members` into `sorted` without repeats, and returns how many are
    /// left. No member is zero or flagged.
    #[inline(always)]
    pub(crate) fn sort<W: IndexWord>(
        self,
        members: &mut [W],
        len: usize,
        sorted: &mut [W],
    ) -> usize {
        if len <= 4 * LANES {
            try_avx2!(self, W, sort(cast_slice(members), len, cast_slice_mut(sorted)));
        }
        sort(&mut members[..len], sorted)
    }
}

#[inline(always)]
fn narrow<W: IndexWord>(words: &[W]) -> [u32; LANES] {
    cast_slice(&words[..LANES]).as_chunks().0[0]
}

#[inline(always)]
fn lanes(is_member: impl Fn(usize) -> bool) -> u8 {
    (0..LANES).fold(0, |set, lane| set | u8::from(is_member(lane)) << lane)
}

/// The positions of the bits that are set.
#[inline(always)]
pub(crate) fn positions(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

/// The positions of the `items` that pass `test`, found with no branch on its answer.
#[inline(always)]
pub(super) fn positions_where<T: Copy>(
    items: &[T],
    test: impl Fn(T) -> bool,
) -> impl Iterator<Item = usize> {
    items.chunks(u64::BITS as usize).enumerate().flat_map(move |(index, chunk)| {
        let set = chunk.iter().rfold(0, |set: u64, &item| set << 1 | u64::from(test(item)));
        positions(set).map(move |at| index * u64::BITS as usize + at)
    })
}

#[inline(never)]
fn sort<W: IndexWord>(members: &mut [W], sorted: &mut [W]) -> usize {
    members.sort_unstable();
    let (mut count, mut last) = (0, W::FALSE);
    for &member in &*members {
        sorted[count] = member;
        (count, last) = (count + usize::from(member != last), member);
    }
    count
}
