//! Random walks through a net, which collect a few reachable markings that may decide a question.
//!
//! The first states that saturation finds differ only in the lowest places. A walk soon reaches
//! markings that are far from the initial one, even if the whole state space is out of reach.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_models::Dynamics;

use crate::analyses::explicit::Explicit;

/// A walk has from 2 to 2 to this power steps for each place.
const LONGEST_WALK: u32 = 6;
/// No walk has more steps.
const MOST_STEPS: usize = 1 << 16;
/// [`wander`] tests about this many transitions.
const WANDERING_WORK: u64 = 1 << 18;

/// A reachable marking, and the transitions that lead to it from the initial one.
pub struct Sample {
    pub marking: Vec<u32>,
    pub trail: Vec<u32>,
}

/// A marking on a walk, with its enabled transitions kept up to date.
pub struct Walker<'a> {
    explicit: Explicit<'a>,
    random: ChaCha8Rng,
    /// For each place, the transitions that test it.
    readers: Vec<Vec<u32>>,
    pub marking: Vec<u32>,
    pub enabled: Vec<u32>,
    /// Where each transition stands in `enabled`, if it does.
    slots: Vec<Option<u32>>,
    pub trail: Vec<u32>,
    /// The transitions tested so far, to which the caller adds its own work.
    pub work: u64,
}

impl<'a> Walker<'a> {
    pub fn new(explicit: Explicit<'a>, seed: u64) -> Self {
        let mut readers: Vec<Vec<u32>> = vec![Vec::new(); explicit.model.variables.len()];
        for (effects, transition) in explicit.model.transitions().zip(0..) {
            for effect in effects.iter().filter(|e| e.take > 0 || e.inhibit.is_some()) {
                readers[effect.place as usize].push(transition);
            }
        }
        let (random, slots) = (ChaCha8Rng::seed_from_u64(seed), vec![None; explicit.transitions()]);
        let (marking, enabled, trail) = Default::default();
        Self { explicit, random, readers, marking, enabled, slots, trail, work: 0 }
    }

    /// Walks from `start`, and shows `visit` each marking until it returns false. Each walk prefers
    /// some transitions to others, because uniform choices would seldom lead far.
    pub fn walk(&mut self, start: &[u32], visit: &mut dyn FnMut(&mut Self) -> bool) {
        start.clone_into(&mut self.marking);
        self.trail.clear();
        (0..self.slots.len() as u32).for_each(|transition| self.test(transition));
        let taste: u64 = self.random.random::<u64>() | 1;
        let draws: u32 = 1 << self.random.random_range(0..4);
        let length = (start.len() << self.random.random_range(1..=LONGEST_WALK)).min(MOST_STEPS);
        while visit(self) && self.trail.len() < length && !self.enabled.is_empty() {
            let drawn =
                (0..draws).map(|_| self.enabled[self.random.random_range(0..self.enabled.len())]);
            let chosen = drawn.max_by_key(|&it| (u64::from(it) + 1).wrapping_mul(taste));
            if !chosen.is_some_and(|transition| self.fire(transition)) {
                return;
            }
        }
    }

    fn fire(&mut self, transition: u32) -> bool {
        let Dynamics::Net(net) = &self.explicit.model.dynamics else { return false };
        if !self.explicit.fire(&mut self.marking, transition as usize) {
            return false;
        }
        self.trail.push(transition);
        self.work += 8;
        for effect in net[transition as usize].iter().filter(|effect| effect.change() != 0) {
            for at in 0..self.readers[effect.place as usize].len() {
                self.test(self.readers[effect.place as usize][at]);
            }
        }
        true
    }

    fn test(&mut self, transition: u32) {
        self.work += 1;
        let slot = &mut self.slots[transition as usize];
        match (self.explicit.is_enabled(&self.marking, transition as usize), *slot) {
            (true, None) => {
                *slot = Some(self.enabled.len() as u32);
                self.enabled.push(transition);
            }
            (false, Some(at)) => {
                *slot = None;
                self.enabled.swap_remove(at as usize);
                if let Some(&moved) = self.enabled.get(at as usize) {
                    self.slots[moved as usize] = Some(at);
                }
            }
            _ => {}
        }
    }
}

/// A state that `start` reaches by a random walk. In a network it is `start` itself.
pub fn wander(explicit: Explicit, start: Vec<u32>, seed: u64) -> Vec<u32> {
    let mut walker = Walker::new(explicit, seed);
    walker.walk(&start, &mut |walker| walker.work < WANDERING_WORK);
    walker.marking
}
