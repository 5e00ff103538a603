//! Immutable blocks, which move to disk when their memory is needed.
//!
//! The oldest goes first. That suits a sweep: what it wrote first it reads last.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use super::disk::Extent;
use super::{Buffer, Store, lock};
use crate::error::Outcome;

/// The heap memory that a block needs even while it is on disk.
const BOOKKEEPING: usize = 208;

#[derive(Clone)]
pub(crate) enum Block {
    /// No larger than its bookkeeping would be, so never spilled. Holds its length in bytes.
    Tiny(Arc<Buffer>, usize),
    Movable(Arc<Cell>),
}

pub(crate) struct Cell {
    store: Arc<Store>,
    bytes: usize,
    place: Mutex<Place>,
}

/// Invariant: at least one of the two is present.
struct Place {
    memory: Option<Arc<Buffer>>,
    disk: Option<Extent>,
}

/// The blocks in RAM, oldest first.
#[derive(Default)]
pub(super) struct Residents {
    queue: Mutex<VecDeque<Weak<Cell>>>,
    bytes: AtomicUsize,
    count: AtomicUsize,
}

impl Block {
    /// Freezes the first `bytes` of a buffer.
    pub(crate) fn new(buffer: Buffer, bytes: usize) -> Outcome<Self> {
        if buffer.bytes().len() <= (buffer.store().block_bytes / 64).min(128) {
            return Ok(Block::Tiny(Arc::new(buffer), bytes));
        }
        Self::movable(buffer, bytes)
    }

    /// Like [`Block::new`], for blocks that may be too many to keep even if they are tiny.
    pub(crate) fn movable(buffer: Buffer, bytes: usize) -> Outcome<Self> {
        let store: Arc<Store> = Arc::clone(buffer.store());
        store.charge_heap(BOOKKEEPING)?;
        let size: usize = buffer.bytes().len();
        let place = Mutex::new(Place { memory: Some(Arc::new(buffer)), disk: None });
        let cell = Arc::new(Cell { store, bytes, place });
        cell.store.residents.admit(&cell, size);
        Ok(Block::Movable(cell))
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Block::Tiny(_, bytes) => *bytes,
            Block::Movable(cell) => cell.bytes,
        }
    }

    /// The contents, for one pass over them. A spilled block stays spilled.
    pub(crate) fn read(&self) -> Outcome<Arc<Buffer>> {
        self.fetch(false)
    }

    /// The contents, which will be wanted again. A spilled block returns to RAM.
    pub(crate) fn read_and_keep(&self) -> Outcome<Arc<Buffer>> {
        self.fetch(true)
    }

    fn fetch(&self, keep: bool) -> Outcome<Arc<Buffer>> {
        let cell: &Arc<Cell> = match self {
            Block::Tiny(buffer, _) => return Ok(Arc::clone(buffer)),
            Block::Movable(cell) => cell,
        };
        if let Some(buffer) = &lock(&cell.place).memory {
            return Ok(Arc::clone(buffer));
        }
        // Allocating may evict other blocks, so no lock is held meanwhile.
        let mut buffer: Buffer = cell.store.allocate(cell.bytes)?;
        let mut place = lock(&cell.place);
        if let Some(extent) = &place.disk {
            cell.store.disk.read(extent, buffer.bytes_mut(), cell.bytes)?;
        }
        let buffer: Arc<Buffer> = Arc::new(buffer);
        if keep && place.memory.is_none() {
            place.memory = Some(Arc::clone(&buffer));
            drop(place);
            cell.store.residents.admit(cell, buffer.bytes().len());
        }
        Ok(buffer)
    }
}

impl Cell {
    /// Gives up the memory, unless somebody is reading it.
    fn evict(&self) -> Outcome<bool> {
        let mut guard = lock(&self.place);
        let place: &mut Place = &mut guard;
        if let Some(buffer) = &place.memory {
            if Arc::strong_count(buffer) > 1 {
                return Ok(false);
            }
            if place.disk.is_none() {
                place.disk = Some(self.store.disk.write(buffer.bytes(), self.bytes)?);
            }
        }
        self.store.residents.forget(place.memory.take());
        Ok(true)
    }
}

impl Drop for Cell {
    fn drop(&mut self) {
        let mut place = lock(&self.place);
        self.store.residents.forget(place.memory.take());
        if let Some(extent) = place.disk.take() {
            self.store.disk.free(extent);
        }
        self.store.refund_heap(BOOKKEEPING);
    }
}

impl Residents {
    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    fn admit(&self, cell: &Arc<Cell>, size: usize) {
        self.bytes.fetch_add(size, Relaxed);
        let count: usize = self.count.fetch_add(1, Relaxed);
        let mut queue = lock(&self.queue);
        if queue.len() > count + count / 2 + 64 {
            queue.retain(|cell| cell.strong_count() > 0);
        }
        queue.push_back(Arc::downgrade(cell));
    }

    fn forget(&self, memory: Option<Arc<Buffer>>) {
        if let Some(buffer) = memory {
            self.bytes.fetch_sub(buffer.bytes().len(), Relaxed);
            self.count.fetch_sub(1, Relaxed);
        }
    }

    /// Returns whether any block could go.
    pub(super) fn evict_oldest(&self) -> Outcome<bool> {
        let candidates: usize = lock(&self.queue).len();
        for _ in 0..candidates {
            let Some(oldest) = lock(&self.queue).pop_front() else { break };
            let Some(cell) = oldest.upgrade() else { continue };
            match cell.evict() {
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
