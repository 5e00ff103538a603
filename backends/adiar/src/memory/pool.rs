//! Mapped regions that are waiting to be used again, since fresh pages are slow to touch.

use super::region::Region;

/// Free regions by size. Every size is a power of two.
pub(super) struct Pool {
    free: [Vec<Region>; usize::BITS as usize],
    /// The unused end of the last huge page.
    slab: Region,
    bytes: usize,
}

impl Pool {
    pub(super) fn new() -> Self {
        Self { free: std::array::from_fn(|_| Vec::new()), slab: Region::EMPTY, bytes: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether [`Pool::take`] would find a region of a huge page or more.
    pub(super) fn has(&self, size: usize) -> bool {
        self.free[size.ilog2() as usize..].iter().any(|regions| !regions.is_empty())
    }

    pub(super) fn take(&mut self, size: usize) -> Option<Region> {
        let region: Region = match self.free[size.ilog2() as usize].pop() {
            Some(region) => region,
            None if self.slab.bytes().len() >= size => self.slab.split_front(size),
            None => {
                // Halve a larger region until it fits.
                let (class, larger) = (size.ilog2() as usize, self.free.iter().map(Vec::len));
                let from = class + larger.skip(class).position(|count| count > 0)?;
                let mut region = self.free[from].pop()?;
                for half in (class..from).rev() {
                    self.free[half].push(region.split_front(1 << half));
                }
                region
            }
        };
        self.bytes -= size;
        Some(region)
    }

    pub(super) fn put(&mut self, region: Region) {
        let size = region.bytes().len();
        self.bytes += size;
        self.free[size.ilog2() as usize].push(region);
    }

    /// Adds a huge page, to be cut into smaller regions.
    pub(super) fn put_slab(&mut self, slab: Region) {
        while let Some(class) = self.slab.bytes().len().checked_ilog2() {
            self.free[class as usize].push(self.slab.split_front(1 << class));
        }
        self.bytes += slab.bytes().len();
        self.slab = slab;
    }

    /// Unmaps a region of the size that holds the most idle bytes, and returns that size.
    pub(super) fn release(&mut self) -> usize {
        let idle = |class: &usize| self.free[*class].len() << class;
        let class: usize = (0..self.free.len()).max_by_key(idle).unwrap_or(0);
        let region = self.free[class]
            .pop()
            .unwrap_or_else(|| std::mem::replace(&mut self.slab, Region::EMPTY));
        self.bytes -= region.bytes().len();
        region.bytes().len()
    }
}
