//! Exact counts, the same for every backend.

use num_bigint::BigUint;

use crate::{BddBackend, Count, Result};

pub(crate) fn count<B: BddBackend>(backend: &B, states: &B::Bdd) -> Result<Count> {
    let all = BigUint::from(1u8) << (backend.config().variables / 2);
    let mut counts: Vec<BigUint> = vec![BigUint::ZERO, all];
    backend.export(states, |node| {
        counts.push((&counts[node.low as usize] + &counts[node.high as usize]) >> 1);
        Ok(())
    })?;
    let root = backend.as_constant(states).map_or(counts.len() - 1, usize::from);
    Ok(Count { nodes: counts.len() as u64 - 2, states: counts.swap_remove(root) })
}
