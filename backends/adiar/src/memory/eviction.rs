//! Chooses the block that goes to disk when memory is needed.
//!
//! The oldest block goes first, because a sweep up reads last what the sweep down wrote first.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, Weak};

use super::background::{BackgroundIo, Spillable, Transfer};
use super::lock;
use crate::error::Outcome;

/// How many of the oldest blocks are written ahead of their eviction.
const WRITE_AHEAD: usize = 48;

/// The blocks that are in RAM.
#[derive(Default)]
pub(super) struct Residents {
    /// The blocks, oldest first, each with whether it has been requested to be written ahead.
    queue: Mutex<VecDeque<(Weak<dyn Spillable>, bool)>>,
    pub(super) background: BackgroundIo,
    bytes: AtomicUsize,
    count: AtomicUsize,
}

impl Residents {
    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    pub(super) fn is_poisoned(&self) -> bool {
        self.queue.is_poisoned()
    }

    pub(super) fn add(&self, block: Weak<dyn Spillable>, size: usize) {
        self.bytes.fetch_add(size, Relaxed);
        let count = self.count.fetch_add(1, Relaxed);
        let mut queue = lock(&self.queue);
        if queue.len() > count + count / 2 + 64 {
            queue.retain(|(block, _)| block.strong_count() > 0);
        }
        queue.push_back((block, false));
    }

    /// Notes that a block of `size` bytes has left RAM. A dropped block leaves the queue later.
    pub(super) fn remove(&self, size: usize) {
        self.bytes.fetch_sub(size, Relaxed);
        self.count.fetch_sub(1, Relaxed);
    }

    fn write_ahead(&self) {
        let mut queue = lock(&self.queue);
        let live = queue.iter_mut().filter(|(block, _)| block.strong_count() > 0);
        for (block, requested) in live.take(WRITE_AHEAD).filter(|(_, requested)| !requested) {
            self.background.request(Transfer::Write, block.clone());
            *requested = true;
        }
    }

    /// Evicts the oldest block that nobody is reading, and returns whether there was one.
    pub(super) fn evict_oldest(&self, write_ahead: bool) -> Outcome<bool> {
        let candidates = lock(&self.queue).len();
        for _ in 0..candidates {
            let Some(oldest) = lock(&self.queue).pop_front() else { break };
            let Some(block) = oldest.0.upgrade() else { continue };
            if write_ahead {
                self.write_ahead();
            }
            match block.evict() {
                Ok(true) => return Ok(true),
                other => {
                    lock(&self.queue).push_back(oldest);
                    other?;
                }
            }
        }
        Ok(false)
    }
}
