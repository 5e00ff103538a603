//! The ledger. It hands out every buffer, and frees or spills memory when the budget is reached.

use std::any::Any;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use bytemuck::Pod;

use super::eviction::Residents;
use super::pool::Pool;
use super::region::{self, HUGE_PAGE, PAGE, Region};
use super::{Disk, lock};
use crate::error::{Error, Outcome, Stop};
use crate::monitor::Monitor;

/// The bytes that a small buffer costs beyond its own: the allocator's header, and the structures
/// that point to it.
pub(crate) const OVERHEAD: usize = 192;

/// Trimming the heap frees only whole pages, so the gaps between live allocations stay resident. They
/// are taken to be one byte for every so many that are live.
const LIVE_BYTES_PER_GAP_BYTE: usize = 4;

pub(crate) struct Store {
    budget: usize,
    /// The size of a full block, a power of two.
    pub(crate) block_bytes: usize,
    pub(crate) disk: Disk,
    pub(crate) monitor: Monitor,
    pub(super) residents: Residents,
    /// The common block that short sequences are being packed into, and the bytes of it that are
    /// taken. Blocks refer to the store, so the store does not know their type.
    pub(super) packing: Mutex<(Weak<dyn Any + Send + Sync>, usize)>,
    pool: Mutex<Pool>,
    /// Invariant: all mapped bytes plus `heap_paid`, and never above `budget`.
    used: AtomicUsize,
    /// The heap bytes that are in use.
    heap_live: AtomicUsize,
    /// The heap bytes that count against the budget. That is the most that have been in use since
    /// the heap was last trimmed, since freed heap memory stays resident until then.
    heap_paid: AtomicUsize,
    /// Whether a request has failed for lack of budget, and the budget has been short ever since.
    ran_out: AtomicBool,
}

/// Bytes that count against the budget. Their first contents are arbitrary.
pub(crate) struct Buffer {
    region: Region,
    store: Arc<Store>,
}

impl Store {
    pub(crate) fn new(budget: usize, block_bytes: usize, disk: Disk) -> Arc<Self> {
        Arc::new(Self {
            budget,
            block_bytes,
            disk,
            monitor: Monitor::new(),
            residents: Residents::default(),
            packing: Mutex::new((Weak::<()>::new(), 0)),
            pool: Mutex::new(Pool::new()),
            used: AtomicUsize::new(0),
            heap_live: AtomicUsize::new(0),
            heap_paid: AtomicUsize::new(0),
            ran_out: AtomicBool::new(false),
        })
    }

    /// The bytes on the ledger, without the free pages that are kept for reuse.
    pub(crate) fn in_use(&self) -> usize {
        self.used.load(Relaxed).saturating_sub(lock(&self.pool).bytes())
    }

    /// The bytes that would be free if every block were spilled.
    pub(crate) fn available(&self) -> usize {
        let idle_heap = self.idle_heap();
        let reclaimable = lock(&self.pool).bytes() + self.residents.bytes() + idle_heap;
        self.budget.saturating_sub(self.used.load(Relaxed).saturating_sub(reclaimable))
    }

    /// Whether a thread has panicked in the middle of changing the ledger or the spill files.
    #[inline]
    pub(crate) fn is_poisoned(&self) -> bool {
        self.pool.is_poisoned() || self.residents.is_poisoned() || self.disk.is_poisoned()
    }

    /// Calls `release` if an allocation has failed for lack of budget, and little has been freed
    /// since. The caller then gives back memory that the ledger cannot free by itself.
    #[inline]
    pub(crate) fn if_short(&self, release: impl FnOnce()) {
        if self.ran_out.load(Relaxed) {
            release();
            self.ran_out.store(self.available() < self.budget / 8, Relaxed);
        }
    }

    /// A buffer of at least `bytes`. Its size is a power of two.
    pub(crate) fn allocate(self: &Arc<Self>, bytes: usize) -> Outcome<Buffer> {
        self.monitor.poll()?;
        let size = bytes.max(16).next_power_of_two();
        let region = if size < *PAGE {
            let region = Region::heap(size).ok_or_else(|| self.refused(size))?;
            self.charge_heap(size + OVERHEAD)?;
            region
        } else {
            self.pages(size)?
        };
        Ok(Buffer { region, store: Arc::clone(self) })
    }

    pub(super) fn charge_heap(&self, bytes: usize) -> Outcome<()> {
        self.heap_live.fetch_add(bytes, Relaxed);
        let step = bytes.max(self.block_bytes / 4);
        while self.heap_live.load(Relaxed) > self.heap_paid.load(Relaxed) {
            if self.try_charge(step) {
                self.heap_paid.fetch_add(step, Relaxed);
            } else {
                self.make_room().inspect_err(|_| self.refund_heap(bytes))?;
            }
        }
        Ok(())
    }

    /// Like [`Store::charge_heap`], but leaves it to the next such call to make room.
    pub(super) fn owe_heap(&self, bytes: usize) {
        self.heap_live.fetch_add(bytes, Relaxed);
    }

    /// Whether the heap takes more than one in so many `parts` of the budget.
    pub(super) fn heap_exceeds(&self, parts: usize) -> bool {
        self.heap_live.load(Relaxed) > self.budget / parts
    }

    pub(super) fn refund_heap(&self, bytes: usize) {
        self.heap_live.fetch_sub(bytes, Relaxed);
    }

    fn pages(&self, size: usize) -> Outcome<Region> {
        loop {
            if let Some(region) = lock(&self.pool).take(size) {
                return Ok(region);
            }
            if size < HUGE_PAGE && self.budget >= 8 * HUGE_PAGE && self.try_charge(HUGE_PAGE) {
                let slab = self.map(HUGE_PAGE)?;
                lock(&self.pool).put_slab(slab);
            } else if self.try_charge(size) {
                return self.map(size);
            } else {
                self.make_room()?;
            }
        }
    }

    /// Enlarges a large region to `size` where it is, unless the pool has pages for a new one. A
    /// copy would touch fresh pages for the old bytes too, and would need room for both.
    fn enlarge(&self, region: &mut Region, size: usize) -> Outcome<bool> {
        let len = region.bytes().len();
        if len < HUGE_PAGE || size <= len || lock(&self.pool).has(size) {
            return Ok(false);
        }
        self.monitor.poll()?;
        while !self.try_charge(size - len) {
            self.make_room()?;
        }
        let is_enlarged = region.enlarge(size);
        if !is_enlarged {
            self.used.fetch_sub(size - len, Relaxed);
        }
        Ok(is_enlarged)
    }

    fn map(&self, charged: usize) -> Outcome<Region> {
        Region::map(charged).ok_or_else(|| {
            self.used.fetch_sub(charged, Relaxed);
            self.refused(charged)
        })
    }

    fn try_charge(&self, bytes: usize) -> bool {
        let add = |used: usize| used.checked_add(bytes).filter(|&sum| sum <= self.budget);
        self.used.fetch_update(Relaxed, Relaxed, add).is_ok()
    }

    /// Frees some memory, or fails if none can be freed. It prefers spilling a block to unmapping the
    /// last sixth of the budget in unused regions, since the next level of a sweep will ask for
    /// tables of the same sizes again.
    fn make_room(&self) -> Outcome<()> {
        let freed = self.release_idle(self.budget / 6)
            || self.residents.evict_oldest(self.disk.is_direct())?
            || self.release_idle(0);
        if freed { Ok(()) } else { Err(self.exhausted()) }
    }

    fn release_idle(&self, keep: usize) -> bool {
        let mut pool = lock(&self.pool);
        let idle_heap = self.idle_heap();
        let released = if pool.bytes() > keep {
            pool.release()
        } else if idle_heap > keep.max(self.block_bytes) {
            region::trim_heap();
            self.heap_paid.fetch_sub(idle_heap, Relaxed);
            idle_heap
        } else {
            0
        };
        self.used.fetch_sub(released, Relaxed);
        released > 0
    }

    /// The bytes that trimming the heap would give back.
    fn idle_heap(&self) -> usize {
        let live = self.heap_live.load(Relaxed);
        self.heap_paid.load(Relaxed).saturating_sub(live + live / LIVE_BYTES_PER_GAP_BYTE)
    }

    /// The error for an allocation that the system has just refused.
    fn refused(&self, bytes: usize) -> Stop {
        let source = io::Error::last_os_error();
        Error::MemoryRefused { bytes, budget: self.budget, source }.into()
    }

    fn exhausted(&self) -> Stop {
        self.ran_out.store(true, Relaxed);
        Error::OutOfMemory { budget: self.budget }.into()
    }
}

impl Buffer {
    pub(super) fn store(&self) -> &Arc<Store> {
        &self.store
    }

    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        self.region.bytes()
    }

    #[inline]
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        self.region.bytes_mut()
    }

    #[inline(always)]
    pub(crate) fn items<T: Pod>(&self) -> &[T] {
        self.region.items()
    }

    #[inline(always)]
    pub(crate) fn items_mut<T: Pod>(&mut self) -> &mut [T] {
        self.region.items_mut()
    }

    /// An empty buffer, which takes nothing from the budget.
    pub(super) fn empty(store: &Arc<Store>) -> Self {
        Self { region: Region::EMPTY, store: Arc::clone(store) }
    }

    /// Moves the first `kept` bytes to a new buffer of at least `bytes`.
    pub(super) fn resize(&mut self, bytes: usize, kept: usize) -> Outcome<()> {
        if kept == 0 {
            self.release();
        } else if self.store.enlarge(&mut self.region, bytes.next_power_of_two())? {
            return Ok(());
        }
        let mut other = self.store.allocate(bytes)?;
        other.bytes_mut()[..kept].copy_from_slice(&self.bytes()[..kept]);
        *self = other;
        Ok(())
    }

    /// Halves the buffer for as long as it keeps `bytes` and a whole page. Nothing is moved.
    pub(super) fn shrink(&mut self, bytes: usize) {
        while self.region.is_mapped() && self.bytes().len() / 2 >= bytes.max(*PAGE) {
            let front = self.region.split_front(self.bytes().len() / 2);
            lock(&self.store.pool).put(std::mem::replace(&mut self.region, front));
        }
    }

    pub(super) fn release(&mut self) {
        let region = std::mem::replace(&mut self.region, Region::EMPTY);
        if region.is_mapped() {
            lock(&self.store.pool).put(region);
        } else if !region.bytes().is_empty() {
            self.store.refund_heap(region.bytes().len() + OVERHEAD);
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        self.release();
    }
}
