//! Takes the pages of OxiDD's array of nodes from the system, which it would otherwise do by need.
//!
//! Invariant: the advice given here changes how memory is backed, and never what it holds.

use oxidd::bcdd::BCDDFunction as Bdd;
use oxidd::{Function, Manager};

const PAGE: usize = 4096;

/// `first` is the first node that the manager made, and so marks the start of its `nodes` nodes.
pub fn touch_nodes(first: &Bdd, nodes: usize) {
    first.with_manager_shared(|manager, root| {
        if let oxidd::Node::Inner(node) = manager.get_node(root) {
            let start: usize = std::ptr::from_ref(node).addr() / PAGE * PAGE;
            let bytes: usize = nodes * size_of_val(node);
            // SAFETY: see the module's invariant. Linux before 5.14 refuses, which does no harm.
            unsafe { libc::madvise(start as *mut libc::c_void, bytes, libc::MADV_POPULATE_WRITE) };
        }
    });
}
