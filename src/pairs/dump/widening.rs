//! Goes on with a dump whose files have more variables than the model starts with.
//!
//! A dump starts over with wider places whenever a marking overflows. To arrive at the same widths,
//! the search is repeated up to that overflow, and writes nothing. The folder may instead be of
//! another model, so the search ends as soon as it shows that, or has gone well past the folder.

use num_bigint::BigUint;
use strata_api::file::Role;
use strata_api::{BddBackend, Result};

use super::folder::{DumpFolder, size_of};
use crate::tasks::Context;
use crate::tasks::search::Search;
use crate::tasks::symbolic::Plan;

/// How many of the smallest stored sets are counted.
const COUNTED_SETS: usize = 4;
/// An overflow is looked for at least up to sets of this size, which takes seconds.
const LEAST_SIZE: u32 = 16;

/// The numbers of states in the smallest stored sets, descending. Whatever the widths and the
/// order, a breadth-first search of the same model meets each of them.
pub fn stored_counts<B: BddBackend>(backend: &B, folder: DumpFolder) -> Result<Vec<BigUint>> {
    let small = folder.sizes().into_iter().filter(|&size| size <= LEAST_SIZE).take(COUNTED_SETS);
    let count =
        |size| Ok(backend.count(&backend.load(&folder.states(size), Role::States)?)?.states);
    let mut counts: Vec<BigUint> = small.map(count).collect::<Result<_>>()?;
    counts.sort_by(|a, b| b.cmp(a));
    Ok(counts)
}

/// The marking at which the first run started over, or `None` if the folder is not of this model.
pub fn find_overflow<B: BddBackend>(
    backend: &B,
    plan: &Plan,
    mut search: Search<B>,
    folder: DumpFolder,
    mut counts: Vec<BigUint>,
    context: &Context,
) -> Result<Option<Vec<u32>>> {
    let last_size = folder.sizes().last().map_or(0, |size| size + 2).max(LEAST_SIZE);
    let (mut seen_sizes, mut is_last) = (0u64, false);
    loop {
        let size = size_of(backend.nodes(&search.reached)?);
        is_last |= size > last_size;
        if (is_last || seen_sizes & 1 << size == 0)
            && let Some(marking) = plan.overflow(backend, &search.reached)?
        {
            return Ok(Some(marking));
        }
        if is_last {
            return Ok(None);
        }
        seen_sizes |= 1 << size;
        if !counts.is_empty() {
            let states = backend.count(&search.reached)?.states;
            counts.retain(|count| *count != states);
            if counts.last().is_some_and(|count| *count < states) {
                // Only an overflow can explain that the search has missed a stored set.
                if plan.overflow(backend, &search.reached)?.is_none() {
                    return Ok(None);
                }
                counts.clear();
            }
        }
        context.progress(|| search.describe())?;
        is_last = !search.grow()?;
    }
}
