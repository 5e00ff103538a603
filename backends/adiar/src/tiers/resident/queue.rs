//! The requests of a sweep in RAM: one bucket a level, with equal requests merged by hashing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::Var;
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Store};
use crate::monitor::Monitor;

/// A child is the index of a node, or the number of a request with this bit set.
const PENDING: u32 = 1 << 31;
const FIRST_SLOTS: usize = 256;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Request {
    pub(crate) pair: [u32; 2],
    pub(crate) children: [u32; 4],
    /// The variable of the request's level until it is answered, and then the node of its result.
    pub(crate) value: u32,
    /// The next request in its bucket. Once it has been expanded, the one expanded before it.
    pub(crate) link: u32,
}

/// Requests are numbered from 1, and 0 ends a list.
pub(crate) struct Queue {
    pub(crate) requests: Array<Request>,
    len: usize,
    limit: usize,
    slots: Array<u32>,
    slot_count: usize,
    /// The first request of each variable's bucket.
    buckets: Array<u32>,
    /// The variables whose buckets are not empty.
    waiting: BinaryHeap<Reverse<Var>>,
    /// The next request of the bucket that is being expanded.
    current: u32,
    /// The request that was expanded last and is not answered yet.
    pub(crate) expanded: u32,
    monitor: Monitor,
}

impl Queue {
    pub(crate) fn new(store: &Arc<Store>) -> Self {
        Self {
            requests: Array::empty(store),
            len: 1,
            limit: 0,
            slots: Array::empty(store),
            slot_count: 0,
            buckets: Array::empty(store),
            waiting: BinaryHeap::new(),
            current: 0,
            expanded: 0,
            monitor: store.monitor.clone(),
        }
    }

    /// Forgets all requests. No array will grow past `bytes`.
    pub(crate) fn reset(&mut self, bytes: usize) {
        for Reverse(var) in self.waiting.drain() {
            self.buckets[var as usize] = 0;
        }
        (self.len, self.slot_count, self.current, self.expanded) = (1, 0, 0, 0);
        self.limit = bytes.min(1 << 34);
    }

    /// The size of its largest array.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.requests).max(size_of_val(&*self.buckets))
    }

    pub(crate) fn count(&self) -> u64 {
        self.len as u64 - 1
    }

    #[inline(always)]
    fn slot(&self, [f, g]: [u32; 2]) -> usize {
        let sum = f.wrapping_mul(0x9E37_79B1).wrapping_add(g.wrapping_mul(0x85EB_CA77));
        ((u64::from(sum) * self.slot_count as u64) >> 32) as usize
    }

    /// The child that stands for `pair`, which is to be expanded on the level of `var`.
    #[inline(always)]
    pub(crate) fn request(&mut self, var: Var, pair: [u32; 2]) -> Outcome<u32> {
        if 4 * self.len > self.slot_count || var as usize >= self.buckets.len() {
            self.grow(var)?;
        }
        let mut slot = self.slot(pair);
        while self.slots[slot] != 0 {
            if self.requests[self.slots[slot] as usize].pair == pair {
                return Ok(PENDING | self.slots[slot]);
            }
            slot = (slot + 1) & (self.slot_count - 1);
        }
        let number = self.len as u32;
        let link = std::mem::replace(&mut self.buckets[var as usize], number);
        if link == 0 {
            self.waiting.push(Reverse(var));
            self.monitor.poll()?;
        }
        self.slots[slot] = number;
        self.requests[self.len] = Request { pair, children: [0; 4], value: var, link };
        self.len += 1;
        Ok(PENDING | number)
    }

    #[cold]
    fn grow(&mut self, var: Var) -> Outcome<()> {
        let known = self.buckets.len();
        if var as usize >= known {
            if var as usize * size_of::<u32>() >= self.limit {
                return Err(Stop::Outgrown);
            }
            self.buckets.reserve(var as usize + 1, known)?;
            self.buckets[known..].fill(0);
        }
        if 4 * self.len <= self.slot_count {
            return Ok(());
        }
        let slot_count: usize = (4 * self.slot_count).max(FIRST_SLOTS);
        let slot_count = slot_count.min(self.limit / size_of::<Request>() * 2);
        if 4 * self.len > slot_count {
            return Err(Stop::Outgrown);
        }
        self.requests.reserve(slot_count / 4 + 1, self.len.min(self.requests.len()))?;
        self.slots.zero(slot_count)?;
        self.slot_count = slot_count;
        for number in 1..self.len {
            let mut slot = self.slot(self.requests[number].pair);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (slot_count - 1);
            }
            self.slots[slot] = number as u32;
        }
        Ok(())
    }

    /// The number of the next request to expand, from the top level down.
    #[inline(always)]
    pub(crate) fn descend(&mut self) -> Option<usize> {
        if self.current == 0 {
            let Reverse(var) = self.waiting.pop()?;
            self.current = std::mem::take(&mut self.buckets[var as usize]);
        }
        let number = self.current;
        self.current = std::mem::replace(&mut self.requests[number as usize].link, self.expanded);
        self.expanded = number;
        Some(number as usize)
    }

    /// The number of the next request to answer, from the bottom level up.
    #[inline(always)]
    pub(crate) fn ascend(&mut self) -> Option<usize> {
        let number = Some(self.expanded as usize).filter(|&number| number != 0)?;
        self.expanded = self.requests[number].link;
        Some(number)
    }

    /// The pair that a child returned by [`Queue::request`] stands for.
    #[inline(always)]
    pub(crate) fn pair(&self, child: u32) -> [u32; 2] {
        self.requests[(child - PENDING) as usize].pair
    }

    /// The node of a child that has been answered.
    #[inline(always)]
    pub(crate) fn node(&self, child: u32) -> u32 {
        if child < PENDING { child } else { self.requests[(child - PENDING) as usize].value }
    }
}
