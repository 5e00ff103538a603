//! Counts satisfying assignments. It is always a sweep in external memory, since the counts of a
//! BDD's nodes can take far more room than the nodes do.

use num_bigint::BigUint;

use crate::Error;
use crate::batch::Context;
use crate::diagram::{Handle, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::tiers::{Dispatcher, Input, sweep};

/// The assignments to the variables `0..variables` that satisfy `f`.
pub(crate) fn count(dispatcher: &mut Dispatcher, f: &Handle, variables: u32) -> Outcome<BigUint> {
    let input = dispatcher.input(f)?;
    let support = input.stored.form.support()?;
    if let Some(last) = support.last().map(|&var| f.shifted(var)).filter(|&last| last >= variables)
    {
        let cause = format!("variable {last} is not among the first {variables}");
        return Err(Error::Invalid(cause).into());
    }
    let context = dispatcher.context();
    let count = narrow_or_wide!(over_support(&context, &input))?;
    Ok(count << (variables as usize - support.len()))
}

fn over_support<W: Width>(context: &Context, input: &Input) -> Outcome<BigUint> {
    sweep::count(context, input.operand(&*input.levels::<W>(context)?))
}
