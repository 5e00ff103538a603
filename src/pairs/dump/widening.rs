//! Resumes a dump whose files have more variables than the model starts with.
//!
//! A dump starts over with wider places whenever a marking overflows. To arrive at the same widths as
//! the earlier run, we repeat its search up to that overflow, and write nothing meanwhile. But the
//! folder may also belong to another model, which never overflows. So the search gives up when it
//! misses a stored set, or when its sets are well larger than the stored ones.

use num_bigint::BigUint;
use strata_api::file::Role;
use strata_api::{BddBackend, Result};
use strata_checker::internal::{EncodedModel, Environment, Search};

use super::folder::{DumpFolder, size_of};

/// How many of the smallest stored sets are counted.
const COUNTED_SETS: usize = 4;
/// The search for an overflow goes on at least until a set has this size, which takes seconds.
const LEAST_SIZE: u32 = 16;

/// The numbers of states in the smallest stored sets, descending. A breadth-first search of the same
/// model passes through sets with exactly these counts, whatever its widths and its order.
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
    encoded: &EncodedModel,
    mut search: Search<B>,
    folder: DumpFolder,
    mut counts: Vec<BigUint>,
    environment: &dyn Environment,
) -> Result<Option<Vec<u32>>> {
    let last_size = folder.sizes().last().map_or(0, |size| size + 2).max(LEAST_SIZE);
    let (mut seen_sizes, mut is_last) = (0u64, false);
    loop {
        let size = size_of(backend.nodes(&search.reached)?);
        is_last |= size > last_size;
        if (is_last || seen_sizes & 1 << size == 0)
            && let Some(marking) = encoded.overflow(backend, &search.reached)?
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
                if encoded.overflow(backend, &search.reached)?.is_none() {
                    return Ok(None);
                }
                counts.clear();
            }
        }
        search.report(environment)?;
        is_last = !search.grow()?;
    }
}
