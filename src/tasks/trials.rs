//! Chooses a variable order for `--auto`, by starting the task under each one.
//!
//! Each round gives the orders the same number of steps of our engine, and keeps the half that got
//! furthest. Steps are counted and not timed, so every backend and every machine gets the same order.

use std::cmp::Reverse;

use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{Result, Var};

use super::options::{Options, Order};
use super::{Context, Notice};
use crate::models::positions;

/// The steps that an order gets in each round. The last round takes a few tenths of a second.
const ROUNDS: [u64; 4] = [1 << 13, 1 << 16, 1 << 19, 1 << 22];

/// Does a task with these variables for its inputs, and calls the last argument at each of its steps.
pub type Attempt<'a> =
    &'a dyn Fn(&Strata<Hybrid>, &[Var], &mut dyn FnMut() -> Result<()>) -> Result<()>;

/// The variable of each input, in the one of `orders` that the options name or that does best.
pub fn variables(
    (options, orders): (&Options, &[Order]),
    context: &Context,
    arrange: &dyn Fn(Order) -> Vec<u32>,
    attempt: Attempt,
) -> Result<Vec<Var>> {
    context.phase("ordering the variables");
    if options.order.is_some() || !options.auto {
        return Ok(positions(&arrange(options.order.unwrap_or(orders[0]))));
    }
    let mut candidates: Vec<(Order, Vec<Var>)> = Vec::new();
    for &order in orders.iter().filter(|&&order| order != Order::Random) {
        let vars = positions(&arrange(order));
        if candidates.iter().all(|(_, known)| *known != vars) {
            candidates.push((order, vars));
        }
    }
    for steps in ROUNDS {
        if candidates.len() == 1 {
            break;
        }
        let mut scored = Vec::new();
        for (order, vars) in candidates {
            let (config, mut progress) = (context.trial_config(vars.len() as u32), 0u64);
            let mut step = || {
                progress += 1;
                Ok(())
            };
            let taken =
                engine::trial(&config, steps, |backend| attempt(backend, &vars, &mut step))?;
            // An order that finishes beats any that does not.
            scored.push((taken.ok_or(Reverse(progress)), order, vars));
        }
        scored.sort_by_key(|&(score, ..)| score);
        let kept = if scored[0].0.is_ok() { 1 } else { (scored.len() / 2 + 1).min(scored.len()) };
        candidates = scored.into_iter().take(kept).map(|(_, order, vars)| (order, vars)).collect();
    }
    let (order, vars) = candidates.swap_remove(0);
    context.notify(Notice::Chose(Options { order: Some(order), ..options.clone() }));
    Ok(vars)
}
