//! Immutable blocks, which move to disk when their memory is needed.

use std::sync::{Arc, Mutex};

use smallvec::SmallVec;

use super::background::{Spillable, Transfer};
use super::disk::Extent;
use super::{Buffer, Store, lock};
use crate::error::{Outcome, Stop};

/// The heap memory that a block needs even while it is on disk.
const BOOKKEEPING: usize = 208;

/// What a part of a common block is charged, for its place in a list of levels.
const PART_BYTES: usize = 48;

/// Most sequences have one block, which then needs no list on the heap.
pub(super) type Blocks = SmallVec<[Block; 1]>;

pub(crate) enum Block {
    /// A block and its length in bytes. It is never spilled, since it is no larger than the
    /// bookkeeping of a spilled block.
    Tiny(Arc<Buffer>, u32),
    Movable(Arc<Cell>),
    /// A part of a [common block](super::packing), with its first byte and its length.
    Part(Arc<Cell>, u16, u16),
}

impl Clone for Block {
    fn clone(&self) -> Self {
        match self {
            Block::Tiny(buffer, bytes) => Block::Tiny(Arc::clone(buffer), *bytes),
            Block::Movable(cell) => Block::Movable(Arc::clone(cell)),
            Block::Part(cell, start, bytes) => {
                cell.store.owe_heap(PART_BYTES);
                Block::Part(Arc::clone(cell), *start, *bytes)
            }
        }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if let Block::Part(cell, ..) = self {
            cell.store.refund_heap(PART_BYTES);
        }
    }
}

/// A block that is in RAM, on disk, or both.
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

impl Block {
    /// Makes a block of the first `bytes` of a buffer.
    pub(crate) fn new(buffer: Buffer, bytes: usize) -> Outcome<Self> {
        if buffer.bytes().len() <= (buffer.store().block_bytes / 64).min(128) {
            return Ok(Block::Tiny(Arc::new(buffer), bytes as u32));
        }
        Self::movable(buffer, bytes)
    }

    /// Like [`Block::new`], but even a tiny block can be spilled. Use it if there may be very many.
    pub(crate) fn movable(buffer: Buffer, bytes: usize) -> Outcome<Self> {
        Cell::new(buffer, bytes).map(Block::Movable)
    }

    pub(super) fn part(cell: Arc<Cell>, start: u16, bytes: u16) -> Outcome<Self> {
        cell.store.charge_heap(PART_BYTES)?;
        Ok(Block::Part(cell, start, bytes))
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Block::Tiny(_, bytes) => *bytes as usize,
            Block::Movable(cell) => cell.bytes,
            Block::Part(_, _, bytes) => (*bytes).into(),
        }
    }

    /// The contents, for reading them once. A spilled block is not kept in RAM afterwards.
    pub(crate) fn read(&self) -> Outcome<Arc<Buffer>> {
        self.fetch(false)
    }

    /// The contents, for a caller that will read them again. A spilled block stays in RAM afterwards.
    pub(crate) fn read_and_keep(&self) -> Outcome<Arc<Buffer>> {
        self.fetch(true)
    }

    fn fetch(&self, keep: bool) -> Outcome<Arc<Buffer>> {
        match self {
            Block::Tiny(buffer, _) => Ok(Arc::clone(buffer)),
            Block::Movable(cell) => cell.fetch(keep),
            Block::Part(cell, start, bytes) => {
                let (start, bytes) = (usize::from(*start), usize::from(*bytes));
                let mut copy = cell.store.allocate(bytes)?;
                // The common block stays in RAM, since its other parts are likely to be read next.
                let common = cell.fetch(true)?;
                copy.bytes_mut()[..bytes].copy_from_slice(&common.bytes()[start..][..bytes]);
                Ok(Arc::new(copy))
            }
        }
    }

    /// Starts to load the block from disk in the background, since it will be read soon.
    pub(super) fn read_ahead(&self) {
        if let Block::Movable(cell) = self
            && cell.store.disk.is_direct()
            && cell.place.try_lock().is_ok_and(|place| place.memory.is_none())
        {
            cell.store.residents.background.request(Transfer::Read, Arc::<Cell>::downgrade(cell));
        }
    }
}

impl Cell {
    pub(super) fn new(buffer: Buffer, bytes: usize) -> Outcome<Arc<Self>> {
        let store = Arc::clone(buffer.store());
        store.charge_heap(BOOKKEEPING)?;
        let size = buffer.bytes().len();
        let place = Mutex::new(Place { memory: Some(Arc::new(buffer)), disk: None });
        let cell = Arc::new(Cell { store, bytes, place });
        cell.store.residents.add(Arc::<Cell>::downgrade(&cell), size);
        Ok(cell)
    }

    /// Fills an unused part of a common block, and says whether it could. It cannot if the part is
    /// beyond the end, if the block has a copy on disk, or if another thread is reading it.
    pub(super) fn try_write(&self, start: usize, bytes: &[u8]) -> bool {
        let Place { memory: Some(buffer), disk: None } = &mut *lock(&self.place) else {
            return false;
        };
        let room =
            Arc::get_mut(buffer).and_then(|b| b.bytes_mut().get_mut(start..start + bytes.len()));
        room.map(|room| room.copy_from_slice(bytes)).is_some()
    }

    fn fetch(self: &Arc<Self>, keep: bool) -> Outcome<Arc<Buffer>> {
        self.store.monitor.poll()?;
        if self.place.is_poisoned() {
            return Err(Stop::bug("a thread panicked while it moved a block"));
        }
        if let Some(buffer) = &lock(&self.place).memory {
            return Ok(Arc::clone(buffer));
        }
        // Allocating may evict other blocks, so no lock is held meanwhile.
        let mut buffer = self.store.allocate(self.bytes)?;
        let mut place = lock(&self.place);
        match (&place.memory, &place.disk) {
            (None, Some(extent)) => self.store.disk.read(extent, buffer.bytes_mut(), self.bytes)?,
            (memory, _) => return memory.clone().ok_or_else(|| Stop::bug("a block is lost")),
        }
        let buffer = Arc::new(buffer);
        if keep {
            place.memory = Some(Arc::clone(&buffer));
            drop(place);
            self.store.residents.add(Arc::<Cell>::downgrade(self), buffer.bytes().len());
        }
        Ok(buffer)
    }

    /// Drops the copy in RAM, if there is one.
    fn forget(&self, memory: Option<Arc<Buffer>>) {
        if let Some(buffer) = memory {
            self.store.residents.remove(buffer.bytes().len());
        }
    }
}

impl Spillable for Cell {
    fn load(self: Arc<Self>) -> Outcome<()> {
        self.fetch(true).map(drop)
    }

    fn write_back(&self) -> Outcome<()> {
        let mut place = lock(&self.place);
        if let (Some(buffer), None) = (&place.memory, &place.disk) {
            place.disk = Some(self.store.disk.write(buffer.bytes(), self.bytes)?);
        }
        Ok(())
    }

    fn evict(&self) -> Outcome<bool> {
        let is_read =
            |place: &Place| place.memory.as_ref().is_some_and(|b| Arc::strong_count(b) > 1);
        if is_read(&lock(&self.place)) {
            return Ok(false);
        }
        self.write_back()?;
        self.forget(lock(&self.place).memory.take());
        Ok(true)
    }
}

impl Drop for Cell {
    fn drop(&mut self) {
        let mut place = lock(&self.place);
        self.forget(place.memory.take());
        if let Some(extent) = place.disk.take() {
            self.store.disk.free(extent);
        }
        self.store.refund_heap(BOOKKEEPING);
    }
}
