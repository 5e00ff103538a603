//! The list of all live functions. `len(bdd)`, the numbers of functions and the outputs of a trace
//! need it.
//!
//! Every operation adds an entry, and a lock for that would cost a tenth of a small operation. The
//! list relies on the GIL instead.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ops::Deref;

use pyo3::Python;
use strata_adiar::Bdd;

use crate::label::Label;

/// What a Python function stands for.
#[derive(Clone)]
pub struct Entry {
    pub bdd: Bdd,
    pub label: Label,
    /// The number of its manager.
    pub manager: u32,
}

/// A value that is changed only by a thread that has the GIL.
struct UnderGil<T>(UnsafeCell<T>);

// SAFETY: the lists are used only with the GIL. A slot is written only with the GIL and while no
// `Registered` refers to it, so it may be read without.
unsafe impl<T: Send> Sync for UnderGil<T> {}

type Slot = UnderGil<Option<Entry>>;

/// Slots are never freed, but are used again.
struct Slots {
    all: Vec<&'static Slot>,
    free: Vec<&'static Slot>,
}

static SLOTS: UnderGil<Slots> =
    UnderGil(UnsafeCell::new(Slots { all: Vec::new(), free: Vec::new() }));

/// An entry that is in the list until this is dropped. It must be a field of a Python object, since
/// those are dropped with the GIL.
pub struct Registered(&'static Slot);

impl Registered {
    #[inline(always)]
    pub fn new(_gil: Python<'_>, entry: Entry) -> Self {
        // SAFETY: the thread has the GIL, and calls nothing here that could release it.
        let slots = unsafe { &mut *SLOTS.0.get() };
        let slot = slots.free.pop().unwrap_or_else(|| slots.add());
        // SAFETY: nothing refers to a free slot, and it holds nothing that has to be dropped.
        unsafe { slot.0.get().write(Some(entry)) };
        Self(slot)
    }
}

impl Slots {
    #[cold]
    fn add(&mut self) -> &'static Slot {
        let slot: &'static Slot = Box::leak(Box::new(UnderGil(UnsafeCell::new(None))));
        self.all.push(slot);
        slot
    }
}

impl Deref for Registered {
    type Target = Entry;

    #[inline(always)]
    fn deref(&self) -> &Entry {
        // SAFETY: the slot was filled when this was made, and does not change until this is dropped.
        unsafe { (*self.0.0.get()).as_ref().unwrap_unchecked() }
    }
}

impl Drop for Registered {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the thread has the GIL, and dropping a BDD does not release it.
        unsafe {
            *self.0.0.get() = None;
            (*SLOTS.0.get()).free.push(self.0);
        }
    }
}

/// A copy of the entries that `is_wanted` accepts.
pub fn live(_gil: Python<'_>, is_wanted: impl Fn(&Entry) -> bool + Send) -> Vec<Entry> {
    // SAFETY: the thread has the GIL, and `is_wanted` has no token with which to run Python.
    let entries =
        unsafe { (*SLOTS.0.get()).all.iter().filter_map(|slot| (*slot.0.get()).as_ref()) };
    entries.filter(|entry| is_wanted(entry)).cloned().collect()
}
