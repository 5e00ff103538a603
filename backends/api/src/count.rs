//! Exact counts, by one routine for every backend: the engine's, which needs no memory to speak of.

use strata_adiar::Bdd;

use crate::{Config, Count, Result};

/// Counts a set of states that the engine holds.
pub(crate) fn count(config: &Config, states: &Bdd) -> Result<Count> {
    // Each state is counted once for every value of the next-state variables.
    let next_state_variables: u32 = config.variables / 2;
    let assignments = states.count(config.variables)?;
    Ok(Count { states: assignments >> next_state_variables, nodes: states.node_count()? })
}
