//! BuDDy's global state, behind a safe interface.
//!
//! Invariant: a [`Kernel`] exists exactly while BuDDy runs, on one thread. A [`Bdd`] owns one
//! reference. No call returns after an error, since BuDDy's results would then be garbage. The one
//! exception is reported in [`NAMES_COLLIDED`].

use std::cell::RefCell;
use std::ffi::c_int;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use strata_api::graph::{Graph, View};
use strata_api::{Config, Error, Reorder, Result, Tables, Var, tables};
use strata_buddy_sys as sys;

pub const MOST_VARIABLES: u32 = (1 << 21) - 1;
/// BuDDy doubles its size in an `int`.
const MOST_NODES: u64 = (1 << 30) - 1;
/// More than the distance between two primes of that size.
const PRIME_GAP: u64 = 512;
/// The nodes for each entry of a cache.
const CACHE_RATIO: u64 = 8;
/// A node, its index during an import or export, and its share of six caches of 24-byte entries.
const BYTES_PER_NODE: u64 = 20 + 4 + 6 * 24 / CACHE_RATIO;
/// The table doubles unless a collection frees more than this share, in percent.
///
/// BuDDy computes that share in an `int`, which overflows from 21.5 million free nodes on, and always
/// to less than this. So a table that large doubles at every collection. That is in its favour: each
/// collection empties the caches, and a larger table has fewer of them.
const LEAST_FREE: c_int = 80;

/// BuDDy first reorders when it has as many live nodes as its first table had room for.
const FIRST_REORDERING: u64 = 1 << 13;

/// The nodes that the table may grow to.
static CAPACITY: AtomicU64 = AtomicU64::new(0);
/// Set when `bdd_replace` has given two variables on one path the same name. Its result is then a
/// valid BDD of the wrong function.
pub static NAMES_COLLIDED: AtomicBool = AtomicBool::new(false);
/// The variables for which `bdd_support` last allocated its array. BuDDy frees the array when it
/// stops but remembers its size, so a later start must have more variables to get a new one.
pub static SUPPORT_VARIABLES: AtomicU64 = AtomicU64::new(0);

pub fn version() -> String {
    // SAFETY: it returns a constant.
    let number: c_int = unsafe { sys::bdd_versionnum() };
    format!("{}.{}", number / 10, number % 10)
}

/// A BDD in BuDDy's table.
#[derive(PartialEq, Eq)]
pub struct Bdd(pub(crate) sys::BDD, PhantomData<*const ()>);

/// The index of a node that some [`Bdd`] keeps alive.
pub struct Edge(sys::BDD);

impl Bdd {
    pub(crate) fn new(index: sys::BDD) -> Self {
        // SAFETY: BuDDy checks the index.
        Self(unsafe { sys::bdd_addref(index) }, PhantomData)
    }

    pub(crate) fn edge(&self) -> Edge {
        Edge(self.0)
    }

    pub(crate) fn as_constant(&self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 1)
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        // SAFETY: this releases the handle's own reference.
        unsafe { sys::bdd_delref(self.0) };
    }
}

pub struct Kernel {
    /// The variables that BuDDy was started with.
    pub(crate) variables: u64,
    /// The index of each quantified cube, by the part of it that BuDDy's cache tells apart.
    pub(crate) cubes: RefCell<FxHashMap<sys::BDD, sys::BDD>>,
    _only_one: MutexGuard<'static, ()>,
}

// SAFETY of every call below: BuDDy runs, and each operand holds a reference.
impl Kernel {
    pub fn start(config: &Config) -> Result<Self> {
        static ONLY_ONE: Mutex<()> = Mutex::new(());
        let only_one = ONLY_ONE.lock().unwrap_or_else(PoisonError::into_inner);
        let variables: u64 = u64::from(config.variables).max(SUPPORT_VARIABLES.load(Relaxed) + 1);
        let capacity: u64 = (config.table_memory() / BYTES_PER_NODE).min(MOST_NODES);
        let least: u64 = 4 * variables + 1024;
        if capacity < 2 * least {
            return Err(Error::OutOfMemory);
        }
        CAPACITY.store(capacity, Relaxed);
        // BuDDy rounds up to a prime, which must stay below the maximum.
        let most: u64 =
            if config.tables == Tables::Full { capacity - PRIME_GAP } else { capacity / 2 };
        let nodes: u64 = tables::first_nodes(config).clamp(least, most);
        let reorders: bool = config.reorder != Reorder::Off;
        let first: u64 = if reorders { FIRST_REORDERING.clamp(least, most) } else { nodes };
        unsafe {
            sys::bdd_error_hook(Some(on_error));
            sys::bdd_init(first as c_int, 16);
            // `bdd_init` has put the default handlers back.
            sys::bdd_error_hook(Some(on_error));
            sys::bdd_gbc_hook(Some(on_collection));
            sys::bdd_setmaxnodenum(capacity as c_int);
            sys::bdd_setmaxincrease(capacity as c_int);
            sys::bdd_setminfreenodes(LEAST_FREE);
            sys::bdd_setcacheratio(CACHE_RATIO as c_int);
            sys::bdd_setvarnum(variables as c_int);
        }
        let kernel = Self { variables, cubes: RefCell::default(), _only_one: only_one };
        kernel.enlarge_stack()?;
        if reorders {
            if config.tables == Tables::Full {
                kernel.reserve(nodes);
            }
            kernel.start_sifting(config, capacity);
        }
        Ok(kernel)
    }

    /// BuDDy moves only the variables that are in a block.
    fn start_sifting(&self, config: &Config, capacity: u64) {
        unsafe {
            // A new block is looked for from the first one on, so the last goes in first.
            for group in config.groups().rev() {
                let (first, last) = (group.start as c_int, group.end as c_int - 1);
                sys::bdd_intaddvarblock(first, last, sys::BDD_REORDER_FIXED as c_int);
            }
            // Sifting stops moving a variable once one more increase would pass the maximum. If an
            // increase could be the whole capacity, no variable would move more than one level.
            sys::bdd_setmaxincrease((capacity / 4) as c_int);
            sys::bdd_autoreorder(sys::BDD_REORDER_SIFT as c_int);
        }
    }

    pub fn level(&self, var: Var) -> u32 {
        unsafe { sys::bdd_var2level(var as c_int) as u32 }
    }

    /// BuDDy's stack of intermediate results has room for one recursion over all variables, but a
    /// substitution runs a second one from inside the first. The new stack is zeroed, since BuDDy
    /// may claim a slot before it has the value, and a collection then reads it.
    fn enlarge_stack(&self) -> Result<()> {
        unsafe {
            let stack = libc::calloc(4 * self.variables as usize + 8, size_of::<c_int>());
            if stack.is_null() {
                return Err(Error::OutOfMemory);
            }
            libc::free(sys::bddrefstack.cast());
            (sys::bddrefstack, sys::bddrefstacktop) = (stack.cast(), stack.cast());
        }
        Ok(())
    }

    /// Grows the table and its caches to `nodes`, as far as the budget allows.
    pub fn reserve(&self, nodes: u64) {
        let size = || unsafe { sys::bdd_getallocnum() } as u64;
        if size() < nodes && can_grow(size()) {
            while size() < nodes && can_grow(size()) {
                unsafe { sys::bdd_noderesize(1) };
            }
            // The caches follow the table at the end of an operation.
            unsafe { sys::bdd_not(0) };
        }
    }
}

impl Graph for Kernel {
    type Edge = Edge;

    fn view(&self, &Edge(node): &Edge) -> View<Edge> {
        if node < 2 {
            return View::Constant(node == 1);
        }
        // SAFETY: BuDDy checks the index.
        unsafe {
            View::Inner(
                sys::bdd_var(node) as Var,
                Edge(sys::bdd_low(node)),
                Edge(sys::bdd_high(node)),
            )
        }
    }

    fn key(&self, edge: &Edge) -> u64 {
        edge.0 as u64
    }
}

impl Drop for Kernel {
    fn drop(&mut self) {
        // SAFETY: BuDDy runs, and ignores the release of a handle once it has stopped.
        unsafe { sys::bdd_done() };
    }
}

/// Sizes are primes, so the largest lies a little below the capacity.
fn can_grow(size: u64) -> bool {
    size + PRIME_GAP < CAPACITY.load(Relaxed)
}

unsafe extern "C" fn on_collection(is_before: c_int, statistics: *mut sys::bddGbcStat) {
    // SAFETY: BuDDy passes a local variable.
    let (size, free) = unsafe { ((*statistics).nodes as u64, (*statistics).freenodes as u64) };
    if is_before == 0 && !can_grow(size) {
        if tables::is_full(size - free, size) {
            tables::exit_out_of_memory("BuDDy");
        }
        // The size is a prime a little below the maximum, so BuDDy would "grow" to the same size
        // after this collection, and hash every node again.
        // SAFETY: only BuDDy's one thread uses the variable, and it is in this call.
        unsafe { sys::bddmaxnodesize = size as c_int };
    }
}

unsafe extern "C" fn on_error(code: c_int) {
    if code == sys::BDD_REPLACE {
        return NAMES_COLLIDED.store(true, Relaxed);
    }
    if [sys::BDD_MEMORY, sys::BDD_NODENUM].contains(&code) {
        tables::exit_out_of_memory("BuDDy");
    }
    eprintln!("BuDDy failed with its error {code}");
    std::process::exit(1);
}
