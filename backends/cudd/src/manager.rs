//! A CUDD manager, behind a safe interface.
//!
//! Invariant: a [`Bdd`] owns one reference to its node, and is dropped before the manager of its
//! thread. It is one pointer wide, since an import holds one for every node.

use std::cell::Cell;
use std::ffi::{c_int, c_uint};
use std::ptr::null_mut;

use strata_api::graph::{Graph, View};
use strata_api::{Config, Error, Reorder, Result, Tables, tables};
use strata_cudd_link::{self as sys, DdManager, DdNode, InnerNode};

const CACHE_ENTRY_BYTES: u64 = 32;

thread_local! {
    static CURRENT: Cell<*mut DdManager> = const { Cell::new(null_mut()) };
}

/// A BDD in CUDD's tables.
#[derive(PartialEq, Eq)]
pub struct Bdd(pub(crate) *mut DdNode);

/// A pointer, with its complement mark, to a node that some [`Bdd`] keeps alive.
pub struct Edge(*mut DdNode);

pub fn complement(node: *mut DdNode, mark: usize) -> *mut DdNode {
    node.map_addr(|address| address ^ mark)
}

impl Bdd {
    /// With no limit on time, CUDD returns null only for lack of memory.
    pub(crate) fn new(node: *mut DdNode) -> Result<Self> {
        if node.is_null() { Err(Error::OutOfMemory) } else { Ok(Self::retain(node)) }
    }

    fn retain(node: *mut DdNode) -> Self {
        // SAFETY: the node is alive, or is the result of the latest operation.
        unsafe { sys::Cudd_Ref(node) };
        Self(node)
    }

    pub(crate) fn edge(&self) -> Edge {
        Edge(self.0)
    }
}

impl Clone for Bdd {
    fn clone(&self) -> Self {
        Self::retain(self.0)
    }
}

impl Drop for Bdd {
    fn drop(&mut self) {
        // SAFETY: this releases the handle's own reference.
        unsafe { sys::Cudd_IterDerefBdd(CURRENT.get(), self.0) };
    }
}

pub struct Manager {
    pub(crate) raw: *mut DdManager,
    pub(crate) one: *mut DdNode,
    pub(crate) variables: u32,
}

// SAFETY of every call below: the manager is alive, and each operand holds a reference.
impl Manager {
    pub fn start(config: &Config) -> Result<Self> {
        if !CURRENT.get().is_null() {
            return Err(Error::Failed("CUDD already runs on this thread".into()));
        }
        // The rest is for what CUDD leaves out of its limit: the doubling of its cache, or
        // eight bytes for each 32-byte node during an import or export.
        let limit: u64 = config.table_memory() / 4 * 3;
        let most_cache: u64 =
            tables::power_of_two_below(limit / 3 / CACHE_ENTRY_BYTES).min(1 << 30);
        let (first_nodes, variables) = (tables::first_nodes(config), config.variables.max(1));
        // The first buckets of all variables, at eight bytes each, take about a 32nd of the limit
        // at most. CUDD doubles a variable's buckets once each has four nodes.
        let per_variable = |slots: u64| (slots / u64::from(variables)).max(2);
        let wanted: u64 =
            if config.tables == Tables::Full { per_variable(first_nodes / 4) } else { 256 };
        let slots: u64 = per_variable(limit / 256).min(wanted);
        let first_cache: u64 = first_nodes.min(most_cache);
        if limit < 1 << 20 {
            return Err(Error::OutOfMemory);
        }
        let raw: *mut DdManager = unsafe {
            sys::Cudd_Init(
                config.variables,
                0,
                slots as c_uint,
                first_cache as c_uint,
                limit as usize,
            )
        };
        if raw.is_null() {
            return Err(Error::OutOfMemory);
        }
        CURRENT.set(raw);
        unsafe {
            sys::Cudd_AutodynDisable(raw);
            sys::Cudd_SetMaxMemory(raw, limit as usize);
            sys::Cudd_SetMaxCacheHard(raw, most_cache as c_uint);
            // By default the cache grows only while 30% of look-ups hit, which a small one prevents.
            sys::Cudd_SetMinHit(raw, 5);
        }
        let manager =
            Self { raw, one: unsafe { sys::Cudd_ReadOne(raw) }, variables: config.variables };
        if config.reorder != Reorder::Off {
            manager.start_sifting(config)?;
        }
        Ok(manager)
    }

    fn start_sifting(&self, config: &Config) -> Result<()> {
        // A new group is looked for from the first one on, so the last goes in first.
        for group in config.groups().rev().filter(|group| group.len() > 1) {
            let size = group.len() as c_uint;
            if unsafe { sys::Cudd_MakeTreeNode(self.raw, group.start, size, sys::MTR_FIXED) }
                .is_null()
            {
                return Err(Error::OutOfMemory);
            }
        }
        // Group sifting also keeps variables together that turn out to belong together.
        let method = sys::Cudd_ReorderingType::CUDD_REORDER_GROUP_SIFT;
        unsafe { sys::Cudd_AutodynEnable(self.raw, method) };
        Ok(())
    }

    /// The level of each variable.
    pub fn levels(&self) -> Vec<u32> {
        let level = |var: u32| unsafe { sys::Cudd_ReadPerm(self.raw, var as c_int) } as u32;
        (0..self.variables).map(level).collect()
    }
}

impl Graph for Manager {
    type Edge = Edge;

    fn view(&self, edge: &Edge) -> View<Edge> {
        let mark: usize = edge.0.addr() & 1;
        let regular: *mut DdNode = complement(edge.0, mark);
        if regular == self.one {
            return View::Constant(mark == 0);
        }
        // SAFETY: the node is alive, and `one` is the only constant in a BDD.
        let node: &InnerNode = unsafe { &*regular.cast() };
        View::Inner(node.index, Edge(complement(node.low, mark)), Edge(complement(node.high, mark)))
    }

    fn key(&self, edge: &Edge) -> u64 {
        (edge.0.addr() / size_of::<InnerNode>() * 2 + (edge.0.addr() & 1)) as u64
    }
}

impl Drop for Manager {
    fn drop(&mut self) {
        // SAFETY: no handle is left.
        unsafe { sys::Cudd_Quit(CURRENT.replace(null_mut())) };
    }
}
