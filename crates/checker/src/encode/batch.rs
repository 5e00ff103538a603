//! Joins many small conditions on a state into a few *batches*.
//!
//! To apply each condition to a large set on its own would take one pass over the set for each. Their
//! union needs one pass, but its BDD can be exponential. So conditions are joined only for as long as
//! the BDD stays narrow. If each touches only nearby bits, there are few batches however many
//! conditions there are.

use std::ops::Range;

use strata_api::{BddBackend, Operator, Result};

use super::encoding::hull;
use super::merge;

/// A batch may always have this many nodes.
const BATCH_NODES: u64 = 256;
/// A larger batch may have this many nodes for each state bit that it spans.
const BATCH_NODES_PER_BIT: u64 = 16;

/// The states that satisfy any of several conditions.
pub struct Batch<B: BddBackend> {
    pub states: B::Bdd,
    /// The state bits from the first to the last that the conditions touch.
    bits: Range<u32>,
    nodes: u64,
}

/// Joins neighbours among the conditions that touch the bits `spans`, which should be sorted.
/// `condition` builds the one with an index. `nodes` measures a BDD, and no batch that is larger than
/// [`BATCH_NODES`] gets more than `most_nodes`.
pub fn batches<B: BddBackend>(
    backend: &B,
    spans: &[Range<u32>],
    condition: &dyn Fn(usize) -> Result<B::Bdd>,
    nodes: &dyn Fn(&B::Bdd) -> Result<u64>,
    most_nodes: u64,
) -> Result<Vec<Batch<B>>> {
    let batch = |states: B::Bdd, bits| Ok(Batch::<B> { nodes: nodes(&states)?, states, bits });
    let is_narrow = |Batch { bits, nodes, .. }: &Batch<B>| {
        *nodes <= (BATCH_NODES_PER_BIT * bits.len() as u64).min(most_nodes).max(BATCH_NODES)
    };
    let join = |a: &Batch<B>, b: &Batch<B>| {
        // The union of two wide BDDs could take far longer to build than the passes that it saves.
        if !is_narrow(a) || !is_narrow(b) {
            return Ok(None);
        }
        let bits = hull(a.bits.clone(), b.bits.clone());
        Ok(Some(batch(backend.apply(Operator::Or, &a.states, &b.states)?, bits)?).filter(is_narrow))
    };
    let runs = merge::runs(0..spans.len(), &|at| batch(condition(at)?, spans[at].clone()), &join)?;
    Ok(runs.into_iter().map(|(_, batch)| batch).collect())
}
