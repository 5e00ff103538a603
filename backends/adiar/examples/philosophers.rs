//! A model checker for the dining philosophers: finds the reachable states and the deadlocks.

use strata_adiar::{Engine, Relation, Result, Var};

const PHILOSOPHERS: u32 = 50;
/// Each philosopher has three state bits: their left fork is taken, they hold it, they eat.
const BITS: u32 = 3 * PHILOSOPHERS;

/// A step that takes each listed bit from one value to another.
fn step(engine: &Engine, changes: &[(u32, bool, bool)]) -> Result<Relation> {
    let literals: Vec<(Var, bool)> =
        changes.iter().flat_map(|&(bit, old, new)| [(2 * bit, old), (2 * bit + 1, new)]).collect();
    Relation::with_support(&engine.cube(&literals)?, changes.iter().map(|change| change.0))
}

fn main() -> Result<()> {
    let engine = Engine::new(256 << 20)?;
    let mut steps: Vec<Relation> = Vec::new();
    for left in (0..BITS).step_by(3) {
        let (holds, eats, right) = (left + 1, left + 2, (left + 3) % BITS);
        steps.push(step(&engine, &[(left, false, true), (holds, false, true)])?);
        steps.push(step(
            &engine,
            &[(right, false, true), (holds, true, false), (eats, false, true)],
        )?);
        steps.push(step(
            &engine,
            &[(left, true, false), (right, true, false), (eats, true, false)],
        )?);
    }

    let start: Vec<(Var, bool)> = (0..BITS).map(|bit| (2 * bit, false)).collect();
    let mut reached = engine.cube(&start)?;
    loop {
        let before = reached.clone();
        for step in &steps {
            reached = reached.extend(step)?;
        }
        if reached.equals(&before)? {
            break;
        }
    }

    let mut stuck = reached.clone();
    for step in &steps {
        stuck = (stuck & !reached.relprev(step)?)?;
    }

    // A count is over the next-state variables too, on which a set of states does not depend.
    println!("states: {}", reached.count(2 * BITS)? >> BITS);
    println!("deadlocks: {}", stuck.count(2 * BITS)? >> BITS);
    Ok(())
}
