//! Small pages that can be read and changed in any order, of which only some are in RAM.
//!
//! A page in RAM occupies a *frame*. When no frame is free, the clock algorithm picks a page that has
//! not been used lately, and writes it to the spill file if it has changed. A page on disk takes next
//! to no RAM: it holds its own checksum, and shares one slot of the file with its neighbours.

use std::collections::VecDeque;
use std::sync::Arc;

use super::disk::Extent;
use super::{Array, Store};
use crate::error::{Outcome, Stop};

pub(crate) const PAGE_BYTES: usize = 4096;
/// The words of a page that its user may change. One more follows, for the checksum.
pub(crate) const PAGE_WORDS: usize = PAGE_BYTES / 4 - 1;
pub(crate) type Page = [u32; PAGE_BYTES / 4];

const PAGES_PER_SLOT: usize = 256;
/// Frames are allocated this many at a time.
const FRAMES_PER_GROUP: usize = 16;
/// The memory for a frame, with its share of the lists that describe it.
const BYTES_PER_FRAME: usize = PAGE_BYTES + 64;
/// The end of a chain, and the page of a free frame.
const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Frame {
    page: usize,
    /// The next frame of its chain.
    next: usize,
    is_used: bool,
    is_changed: bool,
}

const FREE: Frame = Frame { page: NONE, next: NONE, is_used: false, is_changed: false };

pub(crate) struct Pages {
    store: Arc<Store>,
    /// The number of the first page, which starts a slot, and that of the next one to be added.
    first: usize,
    end: usize,
    /// The slots from that of the first page on. Each is claimed when it is first written.
    slots: VecDeque<Option<Extent>>,
    frames: Vec<Frame>,
    groups: Vec<Array<Page>>,
    most_groups: usize,
    /// The first frame of each chain. The low bits of a page's number say which chain it is in.
    chains: Vec<usize>,
    /// The frame that the clock algorithm looks at next.
    hand: usize,
}

impl Pages {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        let (store, slots, chains) = (Arc::clone(store), VecDeque::new(), vec![NONE]);
        let (frames, groups) = (Vec::new(), Vec::new());
        Self { store, first: 0, end: 0, slots, frames, groups, most_groups: 1, chains, hand: 0 }
    }

    /// The number that the next page gets.
    pub(crate) fn end(&self) -> usize {
        self.end
    }

    /// Moves all pages to disk, and lets them take about `bytes` of RAM from now on.
    pub(crate) fn keep_to(&mut self, bytes: usize) -> Outcome<()> {
        (0..self.frames.len()).try_for_each(|frame| self.evict(frame))?;
        (self.frames, self.groups, self.hand) = (Vec::new(), Vec::new(), 0);
        self.most_groups = (bytes / (FRAMES_PER_GROUP * BYTES_PER_FRAME)).max(1);
        self.chains = vec![NONE; (2 * FRAMES_PER_GROUP * self.most_groups).next_power_of_two()];
        Ok(())
    }

    /// Adds a page of zeros.
    pub(crate) fn push(&mut self) -> Outcome<()> {
        let frame = self.free_frame()?;
        self.contents(frame).fill(0);
        self.occupy(frame, self.end, true);
        self.end += 1;
        self.slots.resize_with((self.end - self.first).div_ceil(PAGES_PER_SLOT), || None);
        Ok(())
    }

    /// Skips numbers, so that the pages so far can later be dropped without those that follow.
    /// Returns the number that the next page gets.
    pub(crate) fn start_section(&mut self) -> usize {
        self.end = self.end.next_multiple_of(PAGES_PER_SLOT);
        self.end
    }

    /// Drops the pages before the start of a section.
    pub(crate) fn drop_before(&mut self, start: usize) {
        for frame in 0..self.frames.len() {
            if self.frames[frame].page < start {
                self.vacate(frame);
            }
        }
        let slots = (start - std::mem::replace(&mut self.first, start)) / PAGES_PER_SLOT;
        self.slots.drain(..slots).flatten().for_each(|slot| self.store.disk.free(slot));
    }

    #[inline(always)]
    pub(crate) fn read(&mut self, page: usize) -> Outcome<&Page> {
        let frame = self.frame_of(page)?;
        Ok(self.contents(frame))
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, page: usize) -> Outcome<&mut Page> {
        let frame = self.frame_of(page)?;
        self.frames[frame].is_changed = true;
        Ok(self.contents(frame))
    }

    #[inline(always)]
    fn contents(&mut self, frame: usize) -> &mut Page {
        &mut self.groups[frame / FRAMES_PER_GROUP][frame % FRAMES_PER_GROUP]
    }

    #[inline(always)]
    fn chain(&mut self, page: usize) -> &mut usize {
        let mask = self.chains.len() - 1;
        &mut self.chains[page & mask]
    }

    #[inline(always)]
    fn frame_of(&mut self, page: usize) -> Outcome<usize> {
        let mut index = *self.chain(page);
        while let Some(frame) = self.frames.get_mut(index) {
            if frame.page == page {
                frame.is_used = true;
                return Ok(index);
            }
            index = frame.next;
        }
        self.load(page)
    }

    #[inline(never)]
    fn load(&mut self, page: usize) -> Outcome<usize> {
        let frame = self.free_frame()?;
        let Self { store, slots, groups, first, .. } = self;
        let contents = &mut groups[frame / FRAMES_PER_GROUP][frame % FRAMES_PER_GROUP];
        let slot = slots.get((page - *first) / PAGES_PER_SLOT).and_then(Option::as_ref);
        let slot = slot.ok_or_else(|| Stop::bug("a page was never written"))?;
        store.disk.read_part(
            slot,
            offset_in_slot(page),
            bytemuck::bytes_of_mut(contents),
            PAGE_BYTES,
        )?;
        store.disk.verify(checksum(page, contents), contents[PAGE_WORDS])?;
        self.occupy(frame, page, false);
        Ok(frame)
    }

    fn free_frame(&mut self) -> Outcome<usize> {
        self.store.monitor.poll()?;
        loop {
            if self.hand == self.frames.len() && self.groups.len() < self.most_groups {
                self.add_group()?;
            }
            let frame = self.hand % self.frames.len();
            self.hand = frame + 1;
            if !std::mem::take(&mut self.frames[frame].is_used) {
                return self.evict(frame).map(|()| frame);
            }
        }
    }

    /// Adds frames. If the budget has no room for them after all, the present ones have to do.
    fn add_group(&mut self) -> Outcome<()> {
        match Array::new(&self.store, FRAMES_PER_GROUP) {
            Ok(group) => {
                self.groups.push(group);
                self.frames.extend([FREE; FRAMES_PER_GROUP]);
            }
            Err(stop) if stop.is_lack_of_memory() && !self.groups.is_empty() => {
                self.most_groups = self.groups.len();
            }
            Err(stop) => return Err(stop),
        }
        Ok(())
    }

    fn evict(&mut self, frame: usize) -> Outcome<()> {
        let Frame { page, is_changed, .. } = self.frames[frame];
        if is_changed {
            let Self { store, slots, groups, first, .. } = self;
            let slot = match &mut slots[(page - *first) / PAGES_PER_SLOT] {
                Some(slot) => slot,
                none => none.insert(store.disk.claim(PAGES_PER_SLOT * PAGE_BYTES)?),
            };
            let contents = &mut groups[frame / FRAMES_PER_GROUP][frame % FRAMES_PER_GROUP];
            contents[PAGE_WORDS] = checksum(page, contents);
            store.disk.write_part(
                slot,
                offset_in_slot(page),
                bytemuck::bytes_of(contents),
                PAGE_BYTES,
            )?;
        }
        self.vacate(frame);
        Ok(())
    }

    fn occupy(&mut self, frame: usize, page: usize, is_changed: bool) {
        let next = std::mem::replace(self.chain(page), frame);
        self.frames[frame] = Frame { page, next, is_used: true, is_changed };
    }

    fn vacate(&mut self, frame: usize) {
        let Frame { page, next, .. } = self.frames[frame];
        if page == NONE {
            return;
        }
        let mut before = *self.chain(page);
        if before == frame {
            *self.chain(page) = next;
        } else {
            while self.frames[before].next != frame {
                before = self.frames[before].next;
            }
            self.frames[before].next = next;
        }
        self.frames[frame] = FREE;
    }
}

fn offset_in_slot(page: usize) -> usize {
    page % PAGES_PER_SLOT * PAGE_BYTES
}

/// It includes the page's number, so that what an earlier page left in the slot does not pass.
fn checksum(page: usize, contents: &Page) -> u32 {
    crc32fast::hash(bytemuck::cast_slice(&contents[..PAGE_WORDS])) ^ page as u32
}

impl Drop for Pages {
    fn drop(&mut self) {
        self.slots.drain(..).flatten().for_each(|slot| self.store.disk.free(slot));
    }
}
