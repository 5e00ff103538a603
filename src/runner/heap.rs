//! Keeps memory that was freed from counting against the cap.
//!
//! glibc keeps freed chunks resident for reuse. That is fast, but a backend that frees its many
//! blocks and then asks for one large table would hold both. So this allocator counts large
//! chunks, and hands the freed ones back to the kernel only when they could break the budget.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Smaller chunks free no whole page, and are too frequent to count.
const LEAST_COUNTED: usize = 4096;

static LIVE: AtomicUsize = AtomicUsize::new(0);
/// The bytes freed since the last trim. glibc holds at most this many for reuse.
static FREED: AtomicUsize = AtomicUsize::new(0);
static BUDGET: AtomicUsize = AtomicUsize::new(usize::MAX);
/// Freed bytes that are not worth a trim.
static SLACK: AtomicUsize = AtomicUsize::new(0);

/// The system's allocator, with the trimming described above.
pub struct Heap;

impl Heap {
    /// From now on, the heap is trimmed whenever live and freed chunks together have grown by more
    /// than `budget` bytes, and more than `slack` of them are freed ones.
    pub(super) fn limit(budget: u64, slack: u64) {
        trim();
        BUDGET.store(LIVE.load(Relaxed).saturating_add(budget as usize), Relaxed);
        SLACK.store(slack as usize, Relaxed);
    }

    /// Sets glibc up for a process of `memory` bytes. Call it before any thread starts.
    ///
    /// glibc gives each thread a heap of its own unless there is to be `one_heap`. That spares the
    /// threads a lock, but a chunk that is freed in one heap cannot be used again in another.
    pub(super) fn configure(memory: u64, one_heap: bool) {
        // A mapped chunk can grow without a copy, and is returned as soon as it is freed. The upper
        // limit is the one that glibc's own threshold rises to.
        let mapped_from = (memory / 64).clamp(256 << 10, 32 << 20) as libc::c_int;
        // SAFETY: these calls take no pointer, and no other thread allocates.
        #[cfg(target_env = "gnu")]
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, mapped_from);
            libc::mallopt(libc::M_TRIM_THRESHOLD, mapped_from);
            if one_heap {
                libc::mallopt(libc::M_ARENA_MAX, 1);
            }
        }
    }
}

/// Hands freed pages back to the kernel.
pub(super) fn trim() {
    FREED.store(0, Relaxed);
    // SAFETY: the call takes no pointer and is thread-safe.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::malloc_trim(0);
    }
}

#[inline]
fn taken(size: usize) {
    if size >= LEAST_COUNTED {
        let (live, freed) = (LIVE.fetch_add(size, Relaxed).wrapping_add(size), FREED.load(Relaxed));
        if freed > SLACK.load(Relaxed) && live.saturating_add(freed) > BUDGET.load(Relaxed) {
            trim();
        }
    }
}

#[inline]
fn released(size: usize) {
    if size >= LEAST_COUNTED {
        LIVE.fetch_sub(size, Relaxed);
        FREED.fetch_add(size, Relaxed);
    }
}

// SAFETY: every call goes to `System` with the caller's own arguments. Trimming comes after a
// chunk is chosen, so that a reused one keeps its pages.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let chunk = unsafe { System.alloc(layout) };
        taken(if chunk.is_null() { 0 } else { layout.size() });
        chunk
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let chunk = unsafe { System.alloc_zeroed(layout) };
        taken(if chunk.is_null() { 0 } else { layout.size() });
        chunk
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let chunk = unsafe { System.realloc(old, layout, size) };
        if !chunk.is_null() {
            released(layout.size());
            taken(size);
        }
        chunk
    }

    unsafe fn dealloc(&self, chunk: *mut u8, layout: Layout) {
        unsafe { System.dealloc(chunk, layout) };
        released(layout.size());
    }
}

#[cfg(all(test, target_env = "gnu"))]
mod tests {
    use std::hint::black_box;
    use std::process::Command;

    use super::*;
    use crate::runner::system;

    const ALONE: &str = "STRATA_HEAP_TEST";

    #[test]
    fn freed_blocks_make_room_for_a_large_table() {
        // The peak is the whole process's, so the test runs again in one of its own.
        if std::env::var_os(ALONE).is_none() {
            let mut again = Command::new(std::env::current_exe().unwrap());
            let output = again.arg("freed_blocks_make_room").env(ALONE, "1").output().unwrap();
            let text = String::from_utf8_lossy(&output.stdout);
            assert!(text.contains("ok. 1 passed"), "{text}");
            return;
        }
        let budget: usize = 64 << 20;
        Heap::configure(budget as u64, true);
        Heap::limit(budget as u64, 1 << 20);
        let held = system::resident_memory().unwrap();
        let mut blocks: Vec<Vec<u8>> = (0..1000).map(|_| vec![1; 64 << 10]).collect();
        // The last block pins the end of the heap, so glibc gives back nothing by itself.
        black_box(&mut blocks).drain(..999);
        black_box(vec![1u8; budget - (1 << 20)]);
        let growth = system::peak_memory(std::process::id()).unwrap() - held;
        assert!(growth < budget as u64 + (4 << 20), "grew by {growth} bytes");
    }
}
