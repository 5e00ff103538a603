//! Immutable blocks, which move to disk when their memory is needed.
//!
//! The oldest goes first. That suits a sweep: what it wrote first it reads last.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use super::courier::{Courier, Errand};
use super::disk::Extent;
use super::{Buffer, Store, lock};
use crate::error::{Outcome, Stop};

/// The heap memory that a block needs even while it is on disk.
const BOOKKEEPING: usize = 208;

/// How many of the oldest blocks are written ahead of their eviction.
const WRITE_AHEAD: usize = 48;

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
    /// With each, whether the courier has been asked to write it.
    queue: Mutex<VecDeque<(Weak<Cell>, bool)>>,
    courier: Courier,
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
        match self {
            Block::Tiny(buffer, _) => Ok(Arc::clone(buffer)),
            Block::Movable(cell) => cell.fetch(keep),
        }
    }

    /// Says that the block will be read soon.
    pub(super) fn announce(&self) {
        if let Block::Movable(cell) = self
            && cell.store.disk.is_direct()
            && cell.place.try_lock().is_ok_and(|place| place.memory.is_none())
        {
            cell.store.residents.courier.send(Errand::Read, Arc::downgrade(cell));
        }
    }
}

impl Cell {
    pub(super) fn fetch(self: &Arc<Self>, keep: bool) -> Outcome<Arc<Buffer>> {
        if let Some(buffer) = &lock(&self.place).memory {
            return Ok(Arc::clone(buffer));
        }
        // Allocating may evict other blocks, so no lock is held meanwhile.
        let mut buffer: Buffer = self.store.allocate(self.bytes)?;
        let mut place = lock(&self.place);
        match (&place.memory, &place.disk) {
            (None, Some(extent)) => self.store.disk.read(extent, buffer.bytes_mut(), self.bytes)?,
            (memory, _) => return memory.clone().ok_or(Stop::Interrupted),
        }
        let buffer: Arc<Buffer> = Arc::new(buffer);
        if keep {
            place.memory = Some(Arc::clone(&buffer));
            drop(place);
            self.store.residents.admit(self, buffer.bytes().len());
        }
        Ok(buffer)
    }

    pub(super) fn write_back(&self) -> Outcome<()> {
        let mut place = lock(&self.place);
        if let (Some(buffer), None) = (&place.memory, &place.disk) {
            place.disk = Some(self.store.disk.write(buffer.bytes(), self.bytes)?);
        }
        Ok(())
    }

    /// Gives up the memory, unless somebody is reading it.
    fn evict(&self) -> Outcome<bool> {
        let is_read =
            |place: &Place| place.memory.as_ref().is_some_and(|b| Arc::strong_count(b) > 1);
        if is_read(&lock(&self.place)) {
            return Ok(false);
        }
        self.write_back()?;
        self.store.residents.forget(lock(&self.place).memory.take());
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
            queue.retain(|(cell, _)| cell.strong_count() > 0);
        }
        queue.push_back((Arc::downgrade(cell), false));
    }

    fn forget(&self, memory: Option<Arc<Buffer>>) {
        if let Some(buffer) = memory {
            self.bytes.fetch_sub(buffer.bytes().len(), Relaxed);
            self.count.fetch_sub(1, Relaxed);
        }
    }

    fn write_ahead(&self) {
        let mut queue = lock(&self.queue);
        let live = queue.iter_mut().filter(|(cell, _)| cell.strong_count() > 0);
        for (cell, asked) in live.take(WRITE_AHEAD).filter(|(_, asked)| !asked) {
            self.courier.send(Errand::Write, cell.clone());
            *asked = true;
        }
    }

    /// Returns whether any block could go.
    pub(super) fn evict_oldest(&self) -> Outcome<bool> {
        let candidates: usize = lock(&self.queue).len();
        for _ in 0..candidates {
            let Some(oldest) = lock(&self.queue).pop_front() else { break };
            let Some(cell) = oldest.0.upgrade() else { continue };
            if cell.store.disk.is_direct() {
                self.write_ahead();
            }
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
