//! Draws satisfying assignments uniformly. A seed gives the same ones on every tier.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use super::branches::{Branches, CERTAIN};
use super::weight::Weight;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::memory::{Charge, Store};
use crate::tiers::Dispatcher;

/// A batch has at most so many samples for each block of branches. More would save no reading.
const SAMPLES_PER_BLOCK: usize = 64;
/// The memory of a sample that is being drawn, apart from its values: a generator, and its places in
/// two lists.
const BYTES_PER_SAMPLE: usize = size_of::<ChaCha8Rng>() + 80;

const TERMINALS: [Weight; 2] = [Weight::ZERO, Weight::ONE];

/// A toss of a coin for each variable. Those that a path does not test keep it.
fn tosses(random: &mut ChaCha8Rng, variables: u32) -> Vec<bool> {
    (0..variables).map(|_| random.next_u32() & 1 == 1).collect()
}

/// One choice among the assignments to the variables `0..variables` that satisfy `f`.
///
/// A path meets at most one node of a variable, so all its nodes decide by the same random number.
/// A seed must keep the result that it has had in the releases. That is why the last variable gets the
/// first number, and why a variable that the path skips is decided by its number and not by its toss.
pub(crate) fn sample(
    dispatcher: &mut Dispatcher,
    f: &Handle,
    variables: u32,
    seed: u64,
) -> Outcome<Option<Vec<bool>>> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut assignment = tosses(&mut random, variables);
    let support = dispatcher.support(f)?;
    let mut draws: Vec<u64> = support.iter().map(|_| random.next_u64()).collect();
    draws.reverse();
    let branches = Branches::new(dispatcher, (f, variables), TERMINALS, |var, both| {
        let draw = draws[support.partition_point(|&other| other < var)];
        let (weight, takes_high) = Weight::choose(both, draw);
        (weight, u64::from(takes_high) * CERTAIN)
    })?;
    let mut levels = support.iter().zip(&draws);
    branches.only_path(|var, value| {
        // This also takes `var` itself off the list.
        for (&skipped, &draw) in levels.by_ref().take_while(|&(&other, _)| other < var) {
            assignment[skipped as usize] = Weight::choose([Weight::ONE; 2], draw).1;
        }
        assignment[var as usize] = value;
    })?;
    Ok((!branches.is_false()).then_some(assignment))
}

/// Draws any number of samples after one count. It needs no lock on the engine.
///
/// The samples are drawn in batches that double in size, so that a BDD on disk is read once for
/// many of them. Each has a stream of random numbers of its own, and so does not depend on its batch.
pub(crate) struct Sampler {
    store: Arc<Store>,
    branches: Branches,
    variables: u32,
    random: ChaCha8Rng,
    drawn: u64,
    largest_batch: usize,
    /// The rest of the current batch, with the next sample last.
    ready: Vec<Vec<bool>>,
    charge: Charge,
}

impl Sampler {
    pub(crate) fn new(
        dispatcher: &mut Dispatcher,
        f: &Handle,
        variables: u32,
        seed: u64,
    ) -> Outcome<Self> {
        let branches = Branches::new(dispatcher, (f, variables), TERMINALS, |_, both| {
            (Weight::choose(both, 0).0, Weight::odds(both, CERTAIN))
        })?;
        let context = dispatcher.context();
        let fitting = context.quota / 2 / (variables as usize + BYTES_PER_SAMPLE);
        Ok(Self {
            store: Arc::clone(context.store),
            largest_batch: fitting.min(SAMPLES_PER_BLOCK * branches.block_count()).max(1),
            branches,
            variables,
            random: ChaCha8Rng::seed_from_u64(seed),
            drawn: 0,
            ready: Vec::new(),
            charge: Charge::new(context.store),
        })
    }

    /// The next sample, or `None` if the function is false. After an error it can be tried again.
    pub(crate) fn draw(&mut self) -> Outcome<Option<Vec<bool>>> {
        self.store.monitor.poll()?;
        if self.ready.is_empty() && !self.branches.is_false() {
            self.ready = self.batch((self.drawn + 1).min(self.largest_batch as u64))?;
            self.drawn += self.ready.len() as u64;
        }
        Ok(self.ready.pop())
    }

    fn batch(&mut self, size: u64) -> Outcome<Vec<Vec<bool>>> {
        // A batch of one is no more than the answer itself, which is the caller's memory.
        self.charge.raise_to((size as usize - 1) * (self.variables as usize + BYTES_PER_SAMPLE))?;
        let start = |stream: u64| {
            let mut random = self.random.clone();
            random.set_stream(stream);
            (tosses(&mut random, self.variables), random)
        };
        let mut samples: Vec<_> = (self.drawn..self.drawn + size).rev().map(start).collect();
        self.branches.follow(samples.len(), |path, var, odds| {
            let (assignment, random) = &mut samples[path];
            assignment[var as usize] = random.next_u64() % CERTAIN < odds;
            assignment[var as usize]
        })?;
        Ok(samples.into_iter().map(|(assignment, _)| assignment).collect())
    }
}
