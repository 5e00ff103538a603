//! Repeats one small call, so that `scripts/call-costs` can count its instructions.
//!
//! The arguments are the name of the call and the number of repetitions. The operands have 23 and
//! 47 nodes, and every result is in the cache after the first call.

use std::hint::black_box;

use strata_adiar::{Bdd, Engine, Result, Substitution};

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [call, repetitions] = &arguments[..] else {
        return Err("usage: call_costs CALL REPETITIONS".into());
    };
    let repetitions: u32 = repetitions.parse()?;
    let engine = Engine::new(64 << 20)?;
    let parity = |first: u32| -> Result<Bdd> {
        (0..12).try_fold(engine.constant(false), |sum, at| sum ^ engine.var(first + 2 * at)?)
    };
    let (even, odd) = (parity(0)?, parity(1)?);
    let (all, negated) = ((&even ^ &odd)?, !&odd);
    let reversal = Substitution::renaming(&engine, (0..24).map(|var| (var, 23 - var)))?;
    let (f, g) = (|| black_box(&even), || black_box(&odd));
    match call.as_str() {
        "and" => repeat(repetitions, || f() & g()),
        "exists" => repeat(repetitions, || f().exists(black_box([4, 8, 12, 16]))),
        "equals" => repeat(repetitions, || f().equals(g())),
        "equals-negated" => repeat(repetitions, || f().equals(black_box(&negated))),
        "not" => repeat(repetitions, || Ok(!f())),
        "var" => repeat(repetitions, || engine.var(black_box(3))),
        "rename" => repeat(repetitions, || f().substitute(&reversal)),
        "support" => repeat(repetitions, || black_box(&all).support()),
        "count" => repeat(repetitions, || black_box(&all).count(24)),
        "sample" => repeat(repetitions, || black_box(&all).random_solution(24, 1)),
        _ => return Err(format!("there is no call named {call}").into()),
    }?;
    Ok(())
}

/// Makes a call, and drops its result, so many times.
fn repeat<T>(repetitions: u32, call: impl Fn() -> Result<T>) -> Result<()> {
    (0..repetitions).try_for_each(|_| call().map(|result| drop(black_box(result))))
}
