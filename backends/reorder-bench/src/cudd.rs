//! `Cudd_bddPermute` and CUDD's sifting, with tables that are large before the clock starts.
//!
//! Invariant: the manager is never freed, and every node that is used holds a reference.

use std::ffi::{c_int, c_uint};

use anyhow::{Result, ensure};
use strata_adiar::Var;
use strata_api::graph::{self, Graph, View};
use strata_cudd_link::{self as sys, DdManager, DdNode, InnerNode};

use crate::clock::timed;
use crate::fingerprint::Fingerprinter;
use crate::input::Input;
use crate::row::Answer;

/// The slots of the unique tables, and the entries of the cache, for each node of the input and the
/// result. A permutation makes many intermediate nodes, and sifting scans all slots of a level.
const PERMUTING_SLOTS: u64 = 16;
const SIFTING_SLOTS: u64 = 2;
const CACHE_ENTRIES: u64 = 4;
const MOST_ENTRIES: u64 = 1 << 26;
/// CUDD grows its tables less readily as it nears this size, but may pass it.
const TARGET_BYTES: usize = 16 << 30;

struct Cudd {
    one: *mut DdNode,
}

/// Renames the input's variables to `targets`, or sifts if there are none.
pub fn run(
    input: &Input,
    targets: Option<&[Var]>,
    expected_nodes: u64,
    limit: f64,
) -> Result<Answer> {
    let nodes: u64 = input.nodes.len() as u64 + expected_nodes;
    let slots_per_node: u64 = if targets.is_some() { PERMUTING_SLOTS } else { SIFTING_SLOTS };
    let slots: u64 = (slots_per_node * nodes / u64::from(input.variables)).clamp(256, MOST_ENTRIES);
    let cache: u64 = (CACHE_ENTRIES * nodes).clamp(1 << 10, MOST_ENTRIES);
    // SAFETY: by the invariant. `permutation` has an entry for each variable.
    let (cudd, (root, cost)) = unsafe {
        let manager: *mut DdManager =
            sys::Cudd_Init(input.variables, 0, slots as c_uint, cache as c_uint, TARGET_BYTES);
        ensure!(!manager.is_null(), "CUDD is out of memory");
        // The cache grows only at this rate of hits, in percent. Growing costs more than it saves.
        sys::Cudd_SetMinHit(manager, 99);
        let cudd = Cudd { one: sys::Cudd_ReadOne(manager) };
        let f: *mut DdNode = cudd.import(manager, input)?;
        let timed = match targets {
            Some(targets) => {
                // A dead intermediate result is often needed again.
                sys::Cudd_DisableGarbageCollection(manager);
                let mut permutation: Vec<c_int> = targets.iter().map(|&v| v as c_int).collect();
                timed(limit, || sys::Cudd_bddPermute(manager, f, permutation.as_mut_ptr()))?
            }
            None => {
                // By default it would stop after 1,000 variables or two million exchanges.
                sys::Cudd_SetSiftMaxVar(manager, c_int::MAX);
                sys::Cudd_SetSiftMaxSwap(manager, c_int::MAX);
                let sifting = sys::Cudd_ReorderingType::CUDD_REORDER_SIFT;
                let (done, cost) = timed(limit, || sys::Cudd_ReduceHeap(manager, sifting, 0))?;
                (if done == 1 { f } else { std::ptr::null_mut() }, cost)
            }
        };
        (cudd, timed)
    };
    ensure!(!root.is_null(), "CUDD is out of memory");
    // CUDD's sifting moves the variables, and keeps their names.
    let same: Vec<Var> = (0..input.variables).collect();
    let result = Fingerprinter::new(targets.unwrap_or(&same)).walk(&cudd, root)?;
    Ok(Answer { result, cost, budget_and_spilled: None })
}

impl Cudd {
    /// Builds the input, and leaves a reference to its root alone. Sifting would count any other
    /// node that has one as a BDD to keep.
    ///
    /// # Safety
    /// `manager` must be the one that `self.one` belongs to, and have the input's variables.
    unsafe fn import(&self, manager: *mut DdManager, input: &Input) -> Result<*mut DdNode> {
        let mut made: Vec<*mut DdNode> = Vec::new();
        let constants: [*mut DdNode; 2] = [complement(self.one, 1), self.one];
        let nodes = input.nodes.iter().copied().map(Ok);
        // SAFETY: the children hold references until the root has its own.
        let root: *mut DdNode = graph::import(nodes, constants, |var, &low, &high| unsafe {
            let variable: *mut DdNode = sys::Cudd_bddIthVar(manager, var as c_int);
            let node: *mut DdNode = sys::Cudd_bddIte(manager, variable, high, low);
            if node.is_null() {
                return Err(strata_api::Error::OutOfMemory);
            }
            sys::Cudd_Ref(node);
            made.push(node);
            Ok(node)
        })?;
        made.pop();
        for node in made {
            // SAFETY: this releases the reference that was taken above.
            unsafe { sys::Cudd_IterDerefBdd(manager, node) };
        }
        Ok(root)
    }
}

fn complement(node: *mut DdNode, mark: usize) -> *mut DdNode {
    node.map_addr(|address| address ^ mark)
}

impl Graph for Cudd {
    type Edge = *mut DdNode;

    fn view(&self, &edge: &*mut DdNode) -> View<*mut DdNode> {
        let mark: usize = edge.addr() & 1;
        let regular: *mut DdNode = complement(edge, mark);
        if regular == self.one {
            return View::Constant(mark == 0);
        }
        // SAFETY: no operation runs during a walk, and `one` is the only constant in a BDD.
        let node: &InnerNode = unsafe { &*regular.cast() };
        View::Inner(node.index, complement(node.low, mark), complement(node.high, mark))
    }

    fn key(&self, edge: &*mut DdNode) -> u64 {
        (edge.addr() / size_of::<InnerNode>() * 2 + (edge.addr() & 1)) as u64
    }
}
