//! Turns a batch of sets into the sets of their low and high children.

use crate::batch::{Context, IndexWord, Keys, OVERREACH, SETS, Vectors};
use crate::tiers::sweep::arcs::REQUEST;

/// The children of one batch of members. A set is *whole* once its last member has been seen,
/// which may be in a later batch. A *side* of a set is its low or its high children.
pub(super) struct ChildSets<W> {
    /// The low children are in the first half, and the high ones in the second.
    members: Vec<W>,
    /// Where the next low and the next high child go.
    filled: [usize; 2],
    /// Where each whole set's low and high children end.
    ends: Vec<[u32; 2]>,
    /// For each side that is not empty: its start, its length, and `2 * set + side`.
    spans: Vec<[u32; 3]>,
    /// The sorted sets, each with its last member flagged, and where they start and end.
    keys: Vec<W>,
    key_starts: Vec<u32>,
    key_ends: Vec<u32>,
    largest: u32,
}

impl<W: IndexWord> ChildSets<W> {
    pub(super) fn new(context: &Context) -> Self {
        let batch = context.tuning.batch;
        let room: usize = 2 * (batch + context.tuning.largest_set) + OVERREACH;
        Self {
            members: vec![W::FALSE; 2 * room],
            filled: [0, room],
            ends: vec![[0; 2]; batch + 1],
            spans: vec![[0; 3]; 2 * batch + 1],
            keys: vec![W::FALSE; 2 * room],
            key_starts: vec![0; 2 * batch],
            key_ends: vec![0; 2 * batch],
            largest: 0,
        }
    }

    /// The most children on one side of the set that is not whole yet.
    pub(super) fn unfinished(&self) -> usize {
        self.filled[0].max(self.filled[1] - self.members.len() / 2)
    }

    /// The size of the largest child set since the last call.
    pub(super) fn take_largest(&mut self) -> usize {
        std::mem::take(&mut self.largest) as usize
    }

    /// Adds the children of some members, and returns how many sets are now whole.
    #[inline(always)]
    pub(super) fn collect<const N: usize>(
        &mut self,
        members: &[W],
        nodes: impl Iterator<Item = [W; N]>,
    ) -> usize {
        let (children, ends) = (self.members.as_mut_slice(), self.ends.as_mut_slice());
        let [mut lows, mut highs] = self.filled;
        let mut sets: usize = 0;
        for (member, node) in members.iter().zip(nodes) {
            let (low, high) = node.split_at(N / 2);
            children[lows..lows + N / 2].copy_from_slice(low);
            children[highs..highs + N / 2].copy_from_slice(high);
            lows += low.iter().filter(|&&child| child != W::FALSE).count();
            highs += high.iter().filter(|&&child| child != W::FALSE).count();
            ends[sets] = [lows as u32, highs as u32];
            sets += usize::from(member.is_flagged());
        }
        self.filled = [lows, highs];
        sets
    }

    /// Tags the two children of each whole set, and returns those that are requests, as sorted
    /// sets.
    pub(super) fn finish_sets(&mut self, tags: &mut [u8]) -> Keys<'_, W, SETS> {
        let firsts: [u32; 2] = [0, self.members.len() as u32 / 2];
        let (mut starts, mut count) = (firsts, 0);
        for ((tag, &ends), set) in tags.iter_mut().zip(&self.ends).zip(0..) {
            *tag = 0;
            for side in 0..2 {
                let len = ends[side] - starts[side];
                self.spans[count] = [starts[side], len, 2 * set + side as u32];
                count += usize::from(len > 0);
                *tag |= (u8::from(len > 0) * REQUEST) << (2 * side);
            }
            starts = ends;
        }
        let sets = Vectors::with(
            #[inline(always)]
            |vectors| self.sort_spans(count, tags, vectors),
        );
        for side in 0..2 {
            self.members
                .copy_within(starts[side] as usize..self.filled[side], firsts[side] as usize);
            self.filled[side] -= (starts[side] - firsts[side]) as usize;
        }
        Keys::spaced(&self.keys, &self.key_starts, &self.key_ends[..sets])
    }

    #[inline(always)]
    fn sort_spans(&mut self, count: usize, tags: &mut [u8], vectors: Vectors) -> usize {
        let (members, keys) = (self.members.as_mut_slice(), self.keys.as_mut_slice());
        let (starts, ends) = (&mut self.key_starts[..count], &mut self.key_ends[..count]);
        // Each set is placed as if those before it had no repeated members. Its position is then
        // known before they are sorted, so the processor can overlap the sorts.
        let mut place: u32 = 0;
        for ((&[from, len, _], start), end) in self.spans.iter().zip(&mut *starts).zip(&mut *ends) {
            let (members, sorted) = (&mut members[from as usize..], &mut keys[place as usize..]);
            let distinct = vectors.sort(members, len as usize, sorted);
            (*start, *end) = (place, place + distinct as u32);
            place += len;
        }
        let lengths = starts.iter().zip(&*ends).map(|(start, end)| end - start);
        self.largest = lengths.fold(self.largest, u32::max);
        let mut sets: usize = 0;
        for (index, &[.., owner]) in self.spans[..count].iter().enumerate() {
            let (start, end) = (starts[index], ends[index]);
            if keys[start as usize] == W::TRUE {
                tags[owner as usize / 2] ^= (REQUEST ^ 1) << (2 * (owner % 2));
            } else {
                keys[end as usize - 1] = keys[end as usize - 1] | W::FLAG;
                (starts[sets], ends[sets]) = (start, end);
                sets += 1;
            }
        }
        sets
    }
}
