//! Finds the least and the greatest value of each variable in a set of states.

use strata_api::{BddBackend, Result, Var};

use super::space::Space;

/// The least and the greatest value of each variable, in the order of the model. The set must not be
/// empty.
pub fn ranges<B: BddBackend>(space: Space<B>, states: &B::Bdd) -> Result<Vec<(u32, u32)>> {
    let count = space.encoded.model().variables.len();
    let mut variables: Vec<u32> = (0..count as u32).collect();
    variables.sort_by_key(|&variable| space.encoded.field(variable).start);
    let mut ranges: Vec<(u32, u32)> = vec![(0, 0); count];
    fill(space, states, &variables, &mut ranges)?;
    Ok(ranges)
}

/// `states` depends only on `variables`. It is projected on each half of them in turn, since one pass
/// over the whole set for each variable would take quadratic time.
fn fill<B: BddBackend>(
    space: Space<B>,
    states: &B::Bdd,
    variables: &[u32],
    ranges: &mut [(u32, u32)],
) -> Result<()> {
    let Space { backend, encoded, .. } = space;
    if variables.len() <= 1 || backend.as_constant(states).is_some() {
        for &variable in variables {
            let extreme = |is_greatest| extreme(space, states, variable, is_greatest);
            ranges[variable as usize] = (extreme(false)?, extreme(true)?);
        }
        return Ok(());
    }
    let (upper, lower) = variables.split_at(variables.len() / 2);
    for (kept, others) in [(upper, lower), (lower, upper)] {
        let mut vars: Vec<Var> = others.iter().flat_map(|&other| encoded.digits(other)).collect();
        vars.sort_unstable();
        fill(space, &backend.exists(states, &vars)?, kept, ranges)?;
    }
    Ok(())
}

fn extreme<B: BddBackend>(
    Space { backend, system, encoded, .. }: Space<B>,
    states: &B::Bdd,
    variable: u32,
    is_greatest: bool,
) -> Result<u32> {
    let (mut states, mut value) = (states.clone(), 0);
    for var in encoded.digits(variable) {
        let preferred = system.intersection(&states, &backend.cube(&[(var, is_greatest)])?)?;
        let is_possible = !system.is_empty(&preferred);
        if is_possible {
            states = preferred;
        }
        value = value << 1 | u32::from(is_possible == is_greatest);
    }
    Ok(value)
}
