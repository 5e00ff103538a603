//! Chooses a variable order for `--auto`, by starting the task under each one.
//!
//! Each round gives the orders the same number of steps of our engine, and keeps the half that got
//! furthest. Steps are counted and not timed, so every backend and every machine gets the same order.

use std::cmp::Reverse;

use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{Result, Var};
use strata_models::positions;

use super::options::{Options, Order};
use super::{Context, Notice};

/// The steps that an order gets in each round, for each step of the task. With fewer, no order would
/// get far enough to tell them apart.
const ROUNDS: [u64; 4] = [8, 64, 512, 4096];
/// An order that leads twice in a row wins, if it had at least this many steps the second time.
const TELLING_STEPS: u64 = 1 << 20;
/// No round gives an order more steps than this, which take about a second.
const MOST_STEPS: u64 = 1 << 23;

/// Does a task with these variables for its inputs, and calls the last argument at each of its steps.
pub type Attempt<'a> =
    &'a dyn Fn(&Strata<Hybrid>, &[Var], &mut dyn FnMut() -> Result<()>) -> Result<()>;

/// The variable of each input, in the one of `orders` that the options name or that does best.
pub fn variables(
    (options, orders): (&Options, &[Order]),
    context: &Context,
    arrange: &dyn Fn(Order) -> Vec<u32>,
    (attempt, task_steps): (Attempt, usize),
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
    let mut rounds = ROUNDS.map(|each| (each * task_steps as u64).min(MOST_STEPS)).to_vec();
    rounds.dedup();
    let mut leader = None;
    for steps in rounds {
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
        let is_decided = scored[0].0.is_ok()
            || leader.replace(scored[0].1) == Some(scored[0].1) && steps >= TELLING_STEPS;
        let kept = if is_decided { 1 } else { scored.len() / 2 + 1 };
        candidates = scored.into_iter().take(kept).map(|(_, order, vars)| (order, vars)).collect();
    }
    let (order, vars) = candidates.swap_remove(0);
    context.notify(Notice::Chose(Options { order: Some(order), ..options.clone() }));
    Ok(vars)
}
