//! The last few orders of a model search side by side, on one backend, until one of them finishes.
//!
//! The states found so far are a poor guide to whether an order or its reverse is better: if the
//! first firings are near the root, saturation finds few states until it is almost done. So the
//! direction that is behind stays in the race. The task then goes on from the winner's states,
//! so the race costs only the steps of the others.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use strata_api::{BddBackend, Error, FixedPoint, Result};
use strata_models::Order;

use crate::encode::{Causality, EncodedModel};
use crate::environment::Environment;

/// Each stage doubles the steps that a search has had in all. A large model starts with more.
const FIRST_STEPS: u64 = 1 << 20;
const FIRST_STEPS_PER_VARIABLE: u64 = 128;
/// The race ends after this many steps for each variable, within these bounds. The fewer variables a
/// model has, the sooner its counts show which order is better.
const LAST_STEPS_PER_VARIABLE: u64 = 1 << 16;
const LAST_STEPS: [u64; 2] = [1 << 21, 1 << 25];
/// Only two searches go on after this many steps.
const STEPS_OF_A_THIRD: u64 = 1 << 22;
/// Two searches keep pace if the logarithms of their counts differ by less than one part in this many.
const PARTS_OF_A_TIE: u64 = 12;
/// They then tend to take a similar time, so the one behind gets only one part in this many of the steps.
const PARTS_IN_A_TIE: u64 = 4;

/// What the search of the winning order has done.
pub struct HeadStart<Bdd> {
    pub states: Bdd,
    pub is_complete: bool,
    pub time: Duration,
}

/// The search under one order.
struct Runner<'a, Bdd> {
    /// Its position among the finalists.
    index: usize,
    order: Order,
    search: Box<dyn FixedPoint<Bdd> + 'a>,
    steps: u64,
    states: BigUint,
    time: Duration,
}

/// Races the `finalists`, of which the first is the most promising. Returns the position of the one
/// that finishes first, or else of the one that has found the most states.
pub fn race<B: BddBackend>(
    backend: &B,
    finalists: Vec<(&EncodedModel, Causality)>,
    environment: &dyn Environment,
) -> Result<(usize, Option<HeadStart<B::Bdd>>)> {
    environment.phase("racing the best orders");
    let variables = finalists[0].0.model().variables.len() as u64;
    let mut systems = Vec::new();
    for (index, (encoded, causality)) in finalists.into_iter().enumerate() {
        let system = unless_out_of_memory(encoded.system(backend, causality))?;
        systems.extend(system.map(|system| (index, encoded, system)));
    }
    let mut runners: Vec<Runner<B::Bdd>> = Vec::new();
    for &(index, encoded, ref system) in &systems {
        let search = encoded.initial(backend).and_then(|initial| system.fixed_point(&initial));
        runners.extend(unless_out_of_memory(search)?.flatten().map(|search| {
            let (order, states, time) = (encoded.order().0, BigUint::ZERO, Duration::ZERO);
            Runner { index, order, search, steps: 0, states, time }
        }));
    }
    let mut steps = FIRST_STEPS.max(FIRST_STEPS_PER_VARIABLE * variables);
    let last = (LAST_STEPS_PER_VARIABLE * variables).clamp(LAST_STEPS[0], LAST_STEPS[1]);
    let (last, mut is_complete) = (last.next_power_of_two().max(steps), false);
    while runners.len() > 1 && steps <= last && !is_complete {
        is_complete = stage(backend, &mut runners, steps, environment)?;
        if steps >= STEPS_OF_A_THIRD {
            keep_two(&mut runners);
        }
        steps *= 2;
    }
    Ok(runners.first().map_or((0, None), |&Runner { index, ref search, time, .. }| {
        (index, Some(HeadStart { states: search.states(), is_complete, time }))
    }))
}

/// Lets the searches go on until they have had so many `steps`, and sorts them with the best first.
/// Says whether that one has finished. A search that runs out of memory is dropped.
fn stage<B: BddBackend>(
    backend: &B,
    runners: &mut Vec<Runner<B::Bdd>>,
    steps: u64,
    environment: &dyn Environment,
) -> Result<bool> {
    let leading = runners[0].states.bits();
    let mut position: usize = 0;
    while let Some(runner) = runners.get_mut(position) {
        let is_tied = position > 0
            && PARTS_OF_A_TIE * (leading - runner.states.bits().min(leading)) < leading;
        let goal = if is_tied { steps / PARTS_IN_A_TIE } else { steps };
        environment.progress(&|| Ok(format!("{} for {goal} steps", runner.order)))?;
        match unless_out_of_memory(runner.advance(backend, goal))? {
            Some(true) => {
                runners.swap(0, position);
                return Ok(true);
            }
            Some(false) => position += 1,
            None => drop(runners.remove(position)),
        }
    }
    runners.sort_by_cached_key(|runner| Reverse(runner.states.clone()));
    Ok(false)
}

/// Keeps the best search, and the one among `cuts` and its reverse that is furthest behind.
fn keep_two<Bdd>(runners: &mut Vec<Runner<Bdd>>) {
    if runners.len() > 2 {
        let last = runners.iter().rposition(|runner| is_cuts(runner.order));
        runners.swap(1, last.unwrap_or(1).max(1));
        runners.truncate(2);
    }
}

pub(super) fn is_cuts(order: Order) -> bool {
    matches!(order, Order::Cuts | Order::CutsReversed)
}

impl<Bdd> Runner<'_, Bdd> {
    /// Searches until it has had `goal` steps in all, and says whether its set is complete.
    fn advance<B: BddBackend<Bdd = Bdd>>(&mut self, backend: &B, goal: u64) -> Result<bool> {
        if goal <= self.steps {
            return Ok(false);
        }
        let start = Instant::now();
        let is_complete = self.search.advance(goal - std::mem::replace(&mut self.steps, goal))?;
        self.time += start.elapsed();
        if !is_complete {
            self.states = backend.count(&self.search.states())?.states;
        }
        Ok(is_complete)
    }
}

/// The result of work that may be left undone if it runs out of memory.
pub fn unless_out_of_memory<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::OutOfMemory) => Ok(None),
        outcome => outcome.map(Some),
    }
}
