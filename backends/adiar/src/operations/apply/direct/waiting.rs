//! The requests whose nodes both lie further down than the next level. Each waits for its own level,
//! so that it is not passed through all those in between.

use crate::batch::Context;
use crate::batch::pair_table::Pair;
use crate::error::{Outcome, Stop};
use crate::memory::Array;

pub(super) struct Waiting<'a> {
    context: &'a Context<'a>,
    /// For each level and each operand, the lowest index on that level or above it.
    pub(super) lowest_nodes: Vec<Pair>,
    /// For each level, its requests with their tickets.
    queues: Vec<Option<Queue>>,
    /// The requests in all queues.
    pub(super) len: usize,
    pub(super) tickets: u32,
}

pub(super) struct Queue {
    pub(super) entries: Array<[u32; 3]>,
    pub(super) len: usize,
}

impl<'a> Waiting<'a> {
    pub(super) fn new(context: &'a Context<'a>, lowest_nodes: Vec<Pair>) -> Self {
        Self { context, lowest_nodes, queues: Vec::new(), len: 0, tickets: 0 }
    }

    pub(super) fn len_of(&self, level: usize) -> usize {
        self.queues.get(level).and_then(Option::as_ref).map_or(0, |queue| queue.len)
    }

    pub(super) fn take(&mut self, level: usize) -> Option<Queue> {
        self.len -= self.len_of(level);
        self.queues.get_mut(level)?.take()
    }

    /// Adds a request that belongs to the level `first` or a later one, and returns its ticket.
    #[inline]
    pub(super) fn add(&mut self, [f, g]: Pair, first: usize) -> Outcome<u32> {
        let is_below = |lowest: &Pair| (f < lowest[0]) & (g < lowest[1]);
        let level = first + self.lowest_nodes[first..].partition_point(is_below);
        if level >= self.queues.len() {
            self.queues.resize_with(level + 1, || None);
        }
        let Queue { entries, len } = self.queues[level]
            .get_or_insert_with(|| Queue { entries: Array::empty(self.context.store), len: 0 });
        if *len == entries.len() {
            // The sweep up needs a word for each ticket.
            let bytes = (self.len * size_of::<[u32; 3]>()).max(self.tickets as usize * 4);
            if bytes > self.context.quota / 2 {
                return Err(Stop::Outgrown);
            }
            entries.reserve(*len + 16, *len)?;
        }
        entries[*len] = [f, g, self.tickets];
        (*len, self.len, self.tickets) = (*len + 1, self.len + 1, self.tickets + 1);
        Ok(self.tickets - 1)
    }
}
