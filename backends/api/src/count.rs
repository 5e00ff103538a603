//! Exact counts by the engine, which needs no memory to speak of.

use strata_adiar::Bdd;

use crate::{Config, Count, Error, Result, Var};

/// Counts a set of states that the engine holds.
pub(crate) fn count(config: &Config, states: &Bdd) -> Result<Count> {
    // Each state is counted once for every value of the next-state variables.
    let next_state_variables: u32 = config.variables / 2;
    let assignments = states.count(config.variables)?;
    Ok(Count { states: assignments >> next_state_variables, nodes: states.node_count()? })
}

/// Counts the assignments to `vars`, which ascend, of a function that the engine holds.
pub(crate) fn count_over(f: &Bdd, vars: &[Var]) -> Result<Count> {
    if let Some(var) = f.support()?.into_iter().find(|var| vars.binary_search(var).is_err()) {
        return Err(Error::BadInput(format!("variable {var} is not among those that are counted")));
    }
    let end = vars.last().map_or(0, |last| last + 1);
    let others = (end as usize).saturating_sub(vars.len());
    Ok(Count { states: f.count(end)? >> others, nodes: f.node_count()? })
}

/// The count, if the engine and the simple counter have the same.
pub(crate) fn agreed(by_engine: Count, simple: Count) -> Result<Count> {
    if by_engine == simple {
        return Ok(simple);
    }
    Err(Error::Failed(format!(
        "the two counters differ: our engine finds {} solutions in {} nodes, and the simple counter \
         {} in {}; one of them is at fault, or the package's BDD is not reduced",
        by_engine.states, by_engine.nodes, simple.states, simple.nodes
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counters_that_differ_give_no_count() {
        let count = |states: u8, nodes: u64| Count { states: states.into(), nodes };
        assert_eq!(agreed(count(7, 3), count(7, 3)).unwrap(), count(7, 3));
        assert!(agreed(count(7, 3), count(8, 3)).is_err());
        assert!(agreed(count(7, 3), count(7, 4)).is_err());
    }
}
