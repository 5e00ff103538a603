//! Draws a satisfying assignment. Like counting, it is always a sweep in external memory.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::tiers::{Dispatcher, Input, sweep};
use crate::{Error, Var};

/// A uniform choice among the assignments to the variables `0..variables` that satisfy `f`.
pub(crate) fn sample(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    variables: u32,
    seed: u64,
) -> Outcome<Option<Vec<bool>>> {
    let input = dispatcher.input(f)?;
    let last = input.stored.form.support()?.last().map(|&var| f.shifted(var));
    if let Some(last) = last.filter(|&last| last >= variables) {
        let cause = format!("variable {last} is not among the first {variables}");
        return Err(Error::Invalid(cause).into());
    }
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    // A variable that the path does not test keeps this toss of a coin.
    let mut assignment: Vec<bool> = (0..variables).map(|_| random.next_u32() & 1 == 1).collect();
    if let Some(value) = f.as_constant() {
        return Ok(value.then_some(assignment));
    }
    let context = dispatcher.context();
    for (var, value) in narrow_or_wide!(path(&context, &input, random.clone()))? {
        assignment[var as usize] = value;
    }
    Ok(Some(assignment))
}

fn path<W: Width>(
    context: &Context,
    input: &Input,
    mut random: ChaCha8Rng,
) -> Outcome<Vec<(Var, bool)>> {
    sweep::sample(context, input.operand(&*input.levels::<W>(context)?), || random.next_u64())
}
