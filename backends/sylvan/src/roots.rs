//! The nodes that a collection must keep.
//!
//! Sylvan's own table of references spawns a task for each one, which overflows a worker's deque
//! when a file is read. We keep the roots here, and mark them one after the other.
//!
//! Invariant: only the thread of the one running session makes and drops handles, since they cannot
//! leave it. A collection reads the roots only while that thread is inside a call to Sylvan. So the
//! roots need no lock, which would cost as much as a call that is found in the cache.

use std::marker::PhantomData;

use strata_sylvan_sys::Edge;

pub struct Roots {
    /// The edge of each handle. An unused slot holds false.
    slots: Vec<Edge>,
    unused: Vec<usize>,
    /// Nodes of the running import, among them all that have no parent yet.
    pub imported: Vec<Edge>,
}

impl Roots {
    /// # Safety
    /// The caller is the session's thread or its collection, and lets go of the roots before any
    /// call that may make a handle, drop one, or start a collection.
    #[inline]
    pub unsafe fn get() -> &'static mut Self {
        static mut ROOTS: Roots =
            Roots { slots: Vec::new(), unused: Vec::new(), imported: Vec::new() };
        let roots: *mut Roots = &raw mut ROOTS;
        // SAFETY: by the caller's promise, no other reference exists.
        unsafe { &mut *roots }
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.slots.iter().chain(&self.imported).copied()
    }
}

/// A BDD in Sylvan's table.
pub struct Bdd {
    edge: Edge,
    slot: usize,
    on_one_thread: PhantomData<*const ()>,
}

impl Bdd {
    pub(crate) fn new(edge: Edge) -> Self {
        // SAFETY: see the module's invariant.
        let roots = unsafe { Roots::get() };
        let slot: usize = roots.unused.pop().unwrap_or_else(|| {
            roots.slots.push(0);
            roots.slots.len() - 1
        });
        roots.slots[slot] = edge;
        Self { edge, slot, on_one_thread: PhantomData }
    }

    pub(crate) fn edge(&self) -> Edge {
        self.edge
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        Self::new(self.edge)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        // SAFETY: see the module's invariant.
        let roots = unsafe { Roots::get() };
        roots.slots[self.slot] = 0;
        roots.unused.push(self.slot);
    }
}
