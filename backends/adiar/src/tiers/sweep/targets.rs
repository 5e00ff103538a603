//! Leaves most targets of arcs out, so that a sweep spills about half as much.
//!
//! Requests are numbered in the order in which they first occur. So the target of the first arc to a
//! request is one more than that of the last such arc, and a tag can say so in its place.

use crate::batch::{Context, IndexWord, positions};
use crate::error::Outcome;
use crate::memory::Sequence;

/// The low bit of each tag in a word. With the high bit, it marks a target that is left out.
const LOW_BITS: u64 = 0x5555_5555_5555_5555;

/// Goes over the arcs of one level as they are made.
pub(crate) struct Omitter<W> {
    /// The number of the next request that has no arc yet, or `None` if every target is kept.
    next: Option<W>,
}

impl<W: IndexWord> Omitter<W> {
    /// It costs time, and so starts only once the engine has had to spill.
    pub(crate) fn new(context: &Context, is_allowed: bool) -> Self {
        Self { next: (is_allowed && context.store.disk.written() > 0).then_some(W::FALSE) }
    }

    /// Marks in `tags` which of their first `count` targets are left out, and returns the others.
    pub(crate) fn omit<'t>(
        &mut self,
        tags: &mut [u8],
        targets: &'t mut [W],
        count: usize,
    ) -> &'t [W] {
        let Some(mut next) = self.next else { return &targets[..count] };
        let (mut read, mut kept) = (0, 0);
        let mark = |tags: &mut [u8; 8]| {
            let mut word = u64::from_le_bytes(*tags);
            for bit in positions(word >> 1 & LOW_BITS) {
                let target = targets[read];
                targets[kept] = target;
                let is_next = target == next;
                word |= u64::from(is_next) << bit;
                next = next + W::from(is_next.into());
                (read, kept) = (read + 1, kept + usize::from(!is_next));
            }
            *tags = word.to_le_bytes();
        };
        let (whole, rest) = tags.as_chunks_mut();
        let mut last = padded(rest);
        whole.iter_mut().chain([&mut last]).for_each(mark);
        rest.copy_from_slice(&last[..rest.len()]);
        self.next = Some(next);
        &targets[..kept]
    }
}

/// How many targets of the nodes with these `tags` are kept, and how many are left out.
pub(crate) fn count(tags: &[u8]) -> [usize; 2] {
    let (whole, rest) = tags.as_chunks();
    let words = whole.iter().copied().chain([padded(rest)]).map(u64::from_le_bytes);
    words.fold([0, 0], |[kept, omitted], word| {
        let ones = |bits: u64| (word >> 1 & LOW_BITS & bits).count_ones() as usize;
        [kept + ones(!word), omitted + ones(word)]
    })
}

/// Whether a level with these `tags` leaves any target out.
pub(crate) fn any_omitted(tags: &Sequence<u8>) -> Outcome<bool> {
    tags.any_block(|tags| count(tags)[1] > 0)
}

/// The last few tags, followed by those of nodes that have no targets.
fn padded(tags: &[u8]) -> [u8; 8] {
    std::array::from_fn(|at| tags.get(at).copied().unwrap_or(0))
}
