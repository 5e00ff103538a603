//! The nodes that a collection must keep.
//!
//! Sylvan's own table of references spawns a task for each one, which overflows a worker's deque
//! when a file is read. We keep the roots here, and mark them one after the other.

use std::marker::PhantomData;
use std::sync::{Mutex, MutexGuard, PoisonError};

use strata_sylvan_sys::Edge;

pub struct Roots {
    /// The edge of each handle. An unused slot holds false.
    slots: Vec<Edge>,
    unused: Vec<usize>,
    /// Nodes of the running import, among them all that have no parent yet.
    pub imported: Vec<Edge>,
}

impl Roots {
    /// No call into Sylvan that may collect is made under this lock, but for the marking itself.
    pub fn lock() -> MutexGuard<'static, Self> {
        static ROOTS: Mutex<Roots> =
            Mutex::new(Roots { slots: Vec::new(), unused: Vec::new(), imported: Vec::new() });
        ROOTS.lock().unwrap_or_else(PoisonError::into_inner)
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
        let mut roots = Roots::lock();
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
        let mut roots = Roots::lock();
        roots.slots[self.slot] = 0;
        roots.unused.push(self.slot);
    }
}
