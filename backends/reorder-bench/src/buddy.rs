//! `bdd_replace`, with a table that is at its full size before the clock starts.
//!
//! Invariant: BuDDy is started once in a process and never stopped, and every node that is used
//! holds a reference. Its default handler ends the process on any error.

use std::ffi::c_int;

use anyhow::Result;
use strata_adiar::Var;
use strata_api::graph::{self, Graph, View};
use strata_buddy_sys as sys;

use crate::clock::timed;
use crate::fingerprint::Fingerprinter;
use crate::input::Input;
use crate::row::Answer;

/// The table's size, as a multiple of the nodes of the input and the result.
const ROOM: u64 = 12;
/// BuDDy doubles its size in an `int`.
const MOST_NODES: u64 = (1 << 30) - 1;
/// The nodes for each entry of a cache.
const CACHE_RATIO: u64 = 8;

struct Buddy;

pub fn replace(input: &Input, targets: &[Var], expected_nodes: u64, limit: f64) -> Result<Answer> {
    // BuDDy keeps two intermediate results for each variable, but `bdd_replace` nests two
    // recursions that each need as many.
    let variables: c_int = 2 * input.variables as c_int;
    let needed: u64 = input.nodes.len() as u64 + expected_nodes + variables as u64;
    let nodes: u64 = (ROOM * needed).clamp(1 << 16, MOST_NODES / 2);
    // SAFETY: by the invariant. The stack of intermediate results has `2 * variables + 4` slots.
    let (renamed, cost) = unsafe {
        sys::bdd_init(nodes as c_int, (nodes / CACHE_RATIO) as c_int);
        sys::bdd_gbc_hook(None);
        sys::bdd_setmaxincrease(MOST_NODES as c_int);
        sys::bdd_setminfreenodes(50);
        sys::bdd_setvarnum(variables);
        // BuDDy may claim a slot before it has the value, and a collection then reads it.
        sys::bddrefstack.write_bytes(0, 2 * variables as usize + 4);
        let f: sys::BDD = graph::import(input.nodes.iter().copied().map(Ok), [0, 1], |v, l, h| {
            Ok(sys::bdd_addref(sys::bdd_ite(sys::bdd_ithvar(v as c_int), *h, *l)))
        })?;
        let pairs: *mut sys::bddPair = sys::bdd_newpair();
        for (old, &new) in (0..).zip(targets) {
            sys::bdd_setpair(pairs, old, new as c_int);
        }
        timed(limit, || sys::bdd_addref(sys::bdd_replace(f, pairs)))?
    };
    let result = Fingerprinter::new(targets).walk(&Buddy, renamed)?;
    Ok(Answer { result, cost, budget_and_spilled: None })
}

impl Graph for Buddy {
    type Edge = sys::BDD;

    fn view(&self, &node: &sys::BDD) -> View<sys::BDD> {
        if node < 2 {
            return View::Constant(node == 1);
        }
        // SAFETY: BuDDy checks the index.
        unsafe { View::Inner(sys::bdd_var(node) as Var, sys::bdd_low(node), sys::bdd_high(node)) }
    }

    fn key(&self, &node: &sys::BDD) -> u64 {
        node as u64
    }
}
