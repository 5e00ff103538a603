//! Divides a worker's cap between the backend and the rest of the process.

use super::system::{self, ROOMY_FROM};
use super::{Heap, Limits, code, heap};

/// The room for the pages of shared libraries that are first used after the backend has started.
const LIBRARY_BYTES: u64 = 1 << 20;

/// Under a small cap, the room for the pieces of our own code that run from then on.
const CODE_BYTES: u64 = 2 << 20;

/// One part in this many of the cap may be held in freed chunks of the heap. Twice as much is left
/// for stacks, and for the small allocations that no backend counts.
const CAP_PER_SLACK: u64 = 128;

/// Makes the process take no more memory than it uses. Call it before any thread starts.
pub fn set_up_process(limits: &Limits) {
    let is_small = limits.memory < ROOMY_FROM;
    Heap::configure(limits.memory, is_small || limits.threads == 1);
    code::divide_for(limits.memory);
    if is_small && system::gives_huge_pages_unasked() {
        system::forbid_huge_pages();
    }
}

/// The bytes that a backend may take if it starts now, or `None` if too few are left under `cap`.
pub fn for_backend(cap: u64) -> Option<u64> {
    heap::trim();
    code::prepare_for_backend();
    let held = system::resident_memory().unwrap_or(0);
    let slack = cap / CAP_PER_SLACK;
    let code = if cap < ROOMY_FROM { CODE_BYTES } else { 0 };
    let budget = cap.checked_sub(held + code + LIBRARY_BYTES + 3 * slack)?;
    Heap::limit(budget, slack);
    (budget >= strata_adiar::MIN_BUDGET as u64).then_some(budget)
}
