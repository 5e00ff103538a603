//! The sizes of Sylvan's tables, and our part in its collections.
//!
//! Invariant: every function here runs inside a Lace task, whose worker and head it is given.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use strata_api::tables::{self, power_of_two_below};
use strata_api::{Config, Tables};
use strata_sylvan_sys::{Head, Sylvan, Table, Worker};

use crate::roots::Roots;
use crate::{library, pages};

/// A node, its hash bucket, its share of the bitmaps, and 8 bytes during an import or export.
const BYTES_PER_NODE: u64 = 16 + 8 + 1 + 8;
const CACHE_ENTRY_BYTES: u64 = 36;
/// A code in the cache above all of Sylvan's own, and below those that it hands out to users.
const UNUSED_OPERATION: u64 = 511 << 40;

/// The nodes that the table may grow to.
static CAPACITY: AtomicU64 = AtomicU64::new(0);
/// The nodes that the next collection makes room for.
static WANTED: AtomicU64 = AtomicU64::new(0);

/// The largest tables that fit. Both are powers of two, so the cache takes what the nodes leave.
#[derive(Clone, Copy)]
pub struct Sizes {
    nodes: u64,
    cache: u64,
}

impl Sizes {
    pub fn fitting(memory: u64, threads: usize) -> Option<Self> {
        let nodes: u64 = power_of_two_below(memory / (BYTES_PER_NODE + CACHE_ENTRY_BYTES / 8));
        let left: u64 = memory.checked_sub(nodes * BYTES_PER_NODE)?;
        let cache: u64 = power_of_two_below(left / CACHE_ENTRY_BYTES).min(nodes);
        // Each worker claims nodes 512 at a time.
        (nodes >= 8192 * threads as u64).then_some(Self { nodes, cache })
    }
}

/// Creates the tables.
pub unsafe fn start(sylvan: &Sylvan, sizes: Sizes, config: &Config) {
    CAPACITY.store(sizes.nodes, Relaxed);
    WANTED.store(0, Relaxed);
    let first: u64 = tables::first_nodes(config);
    let [nodes, cache] =
        [sizes.nodes, sizes.cache].map(|most| (most.min(first) as usize, most as usize));
    // SAFETY: Lace runs, Sylvan does not, and the sizes are powers of two.
    unsafe {
        (sylvan.sylvan_set_sizes)(nodes.0, nodes.1, cache.0, cache.1);
        (sylvan.sylvan_init_package)();
        (sylvan.sylvan_init_mtbdd)();
        (sylvan.sylvan_gc_add_mark)(mark);
        (sylvan.sylvan_gc_hook_main)(resize);
        (sylvan.sylvan_gc_hook_postgc)(after_collection);
    }
    pages::advise_large_mappings();
    if config.tables == Tables::Full {
        // SAFETY: Sylvan runs now, so its table exists.
        unsafe {
            let table: &Table = &**sylvan.nodes.0;
            pages::touch(table.hashes, 8 * nodes.0);
            pages::touch(table.data, 16 * nodes.0);
            // Sylvan hides where its cache is. This puts 16 entries on a small page, on average.
            for key in 0..cache.0 as u64 / 8 {
                (sylvan.cache_put)(UNUSED_OPERATION, key, 0, 0);
            }
        }
    }
}

/// Grows the tables to `nodes`, as far as the budget allows.
pub unsafe fn reserve(sylvan: &Sylvan, worker: Worker, head: Head, nodes: u64) {
    let nodes: u64 = nodes.min(CAPACITY.load(Relaxed));
    // SAFETY: the module's invariant.
    unsafe {
        if size(sylvan, worker, head) < nodes {
            WANTED.store(nodes, Relaxed);
            (sylvan.sylvan_gc_CALL)(worker, head);
            // Other packages fill their caches when they size them. A few entries for each huge
            // page spare Sylvan, too, from paying for those pages in its first operation.
            for key in 0..nodes / 512 {
                (sylvan.cache_put)(UNUSED_OPERATION, key, 0, 0);
            }
        }
    }
}

unsafe fn size(sylvan: &Sylvan, worker: Worker, head: Head) -> u64 {
    let mut size: usize = 0;
    // SAFETY: the module's invariant.
    unsafe { (sylvan.sylvan_table_usage_CALL)(worker, head, null_mut(), &mut size) };
    size as u64
}

unsafe extern "C" fn mark(worker: Worker, head: Head) {
    let Ok(sylvan) = library::load() else { return };
    // SAFETY: one worker runs this hook, while the session's thread is inside a call to Sylvan.
    for edge in unsafe { Roots::get() }.edges() {
        // SAFETY: every root has survived all collections since it was made.
        unsafe { (sylvan.mtbdd_gc_mark_rec_CALL)(worker, head, edge) };
    }
}

/// Doubles both tables at every collection, as Sylvan does by default, and further if wanted.
unsafe extern "C" fn resize(worker: Worker, head: Head) {
    let Ok(sylvan) = library::load() else { return };
    let (mut live, mut nodes): (usize, usize) = (0, 0);
    // SAFETY: the module's invariant. This is the step of a collection that may resize.
    unsafe {
        (sylvan.sylvan_table_usage_CALL)(worker, head, &mut live, &mut nodes);
        if tables::is_full(live as u64, CAPACITY.load(Relaxed)) {
            tables::exit_out_of_memory("Sylvan");
        }
        (sylvan.sylvan_gc_aggressive_resize_CALL)(worker, head);
        while size(sylvan, worker, head) < WANTED.load(Relaxed) {
            (sylvan.sylvan_gc_aggressive_resize_CALL)(worker, head);
        }
    }
}

/// Sylvan clears a table by mapping it anew, which loses the advice.
unsafe extern "C" fn after_collection(worker: Worker, head: Head) {
    let Ok(sylvan) = library::load() else { return };
    pages::advise_large_mappings();
    // SAFETY: the module's invariant. The table exists while Sylvan runs.
    let (hashes, nodes) = unsafe { ((**sylvan.nodes.0).hashes, size(sylvan, worker, head)) };
    pages::collapse(hashes, 8 * nodes as usize);
}
