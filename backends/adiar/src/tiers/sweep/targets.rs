//! Leaves most targets of arcs out, so that a sweep spills about half as much.
//!
//! Requests are numbered in the order in which they first occur. So the target of the first arc to a
//! request is one more than that of the last such arc, and a tag can say so in its place.

use std::hint::select_unpredictable as select;

use crate::batch::{Context, Word};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence};

/// The low bit of each of a byte's four tags. With the high bit, it marks a target that is left out.
const LOW_BITS: u8 = 0b0101_0101;

/// Goes over the arcs of one level as they are made.
pub(super) struct Omitter<W> {
    /// The number of the next request that has no arc yet, or `None` if every target is kept.
    next: Option<W>,
}

impl<W: Word> Omitter<W> {
    /// It costs time, and so starts only once the engine has had to spill.
    pub(super) fn new(context: &Context, is_allowed: bool) -> Self {
        Self { next: (is_allowed && context.store.disk.written() > 0).then_some(W::FALSE) }
    }

    /// Marks in the `tags` of nodes with `N` children which of their first `count` targets are left
    /// out, and returns the others. `targets` has room for one more.
    pub(super) fn omit<'t, const N: usize>(
        &mut self,
        tags: &mut [u8],
        targets: &'t mut [W],
        count: usize,
    ) -> &'t [W] {
        let Some(mut next) = self.next else { return &targets[..count] };
        let (mut read, mut kept) = (0, 0);
        for tag in tags {
            let mut marked = *tag;
            for child in 0..N {
                let (is_request, target) = (*tag >> (2 * child + 1) & 1, targets[read]);
                let is_next = is_request & u8::from(target == next);
                targets[kept] = target;
                marked |= is_next << (2 * child);
                next = next + W::from(is_next.into());
                (read, kept) =
                    (read + usize::from(is_request), kept + usize::from(is_request - is_next));
            }
            *tag = marked;
        }
        self.next = Some(next);
        &targets[..kept]
    }
}

/// Reads the targets of one level, with those that were left out put back.
pub(super) struct Targets<'a, W> {
    kept: Reader<'a, W>,
    next: W,
    buffer: Vec<W>,
}

impl<W: Word> Targets<'_, W> {
    pub(super) fn new(kept: Sequence<W>) -> Self {
        Self { kept: kept.into_reader(), next: W::FALSE, buffer: Vec::new() }
    }

    /// The targets of the next nodes, which have these `tags` for `N` children each. `room` holds
    /// all their children and one more.
    pub(super) fn read<'r, const N: usize>(
        &mut self,
        tags: &[u8],
        room: &'r mut [W],
    ) -> Outcome<&'r [W]> {
        let sum =
            |bits: u8| u32::from((bits & 1) + (bits >> 2 & 1) + (bits >> 4 & 1) + (bits >> 6 & 1));
        let count = tags.iter().map(|tag| sum(tag >> 1)).sum::<u32>() as usize;
        if tags.iter().fold(0, |all, tag| all | tag & tag >> 1) & LOW_BITS == 0 {
            self.kept.fill(&mut room[..count])?;
            return Ok(&room[..count]);
        }
        let kept = count - tags.iter().map(|tag| sum(tag & tag >> 1)).sum::<u32>() as usize;
        self.buffer.resize(self.buffer.len().max(kept + 1), W::FALSE);
        self.kept.fill(&mut self.buffer[..kept])?;
        let (mut read, mut written, mut next) = (0, 0, self.next);
        for tag in tags {
            for child in 0..N {
                let (is_request, is_next) =
                    (tag >> (2 * child + 1) & 1, (tag & tag >> 1) >> (2 * child) & 1);
                room[written] = select(is_next == 1, next, self.buffer[read]);
                next = next + W::from(is_next.into());
                (written, read) =
                    (written + usize::from(is_request), read + usize::from(is_request - is_next));
            }
        }
        self.next = next;
        Ok(&room[..count])
    }
}

/// All the targets of a level.
pub(super) fn all<W: Word>(
    context: &Context,
    tags: &Sequence<u8>,
    kept: &Sequence<W>,
) -> Outcome<Sequence<W>> {
    let mut reader = tags.reader();
    let mut requests = 0;
    while let Some(tags) = reader.next(usize::MAX)? {
        requests +=
            tags.iter().map(|tag| u64::from((tag >> 1 & LOW_BITS).count_ones())).sum::<u64>();
    }
    if requests == kept.len() {
        return Ok(kept.clone());
    }
    let (mut reader, mut targets) = (tags.reader(), Targets::new(kept.clone()));
    let (mut room, mut all) = (vec![W::FALSE; 4 * context.tuning.batch + 1], context.writer());
    while let Some(tags) = reader.next(context.tuning.batch)? {
        all.write(targets.read::<4>(tags, &mut room)?)?;
    }
    all.finish()
}
