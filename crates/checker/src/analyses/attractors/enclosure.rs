//! Finds all states that the candidates of an asynchronous network reach.
//!
//! From inside an attractor, that search finds only the attractor. From a transient state it can be far
//! more costly, and nothing tells us beforehand which kind a candidate is. So the walk and the search
//! take turns of growing length, and the search starts again whenever the walk has made progress.

use strata_api::{BddBackend, Direction, Result};
use strata_models::Dynamics;

use super::classes::Classes;
use super::finder::{Finder, Stage};
use super::regulation::Regulation;
use super::space::Space;
use super::walk::Walk;

/// The first walk goes on for at least this many sweeps after the last in which states met.
const LEAST_QUIET_SWEEPS: u64 = 8;
/// Where sweeps are cheap, it goes on for this many, or until they have taken this much work.
const QUIET_SWEEPS: u64 = 1024;
const QUIET_WORK: u64 = 1 << 19;
/// The steps of the first turn of the search. Each further turn is four times as long.
const FIRST_STEPS: u64 = 1 << 18;
/// For each step of the search, the walk visits this many nodes. A node takes about a sixth of the
/// time of a step.
const NODES_PER_STEP: u64 = 2;

impl<'a, B: BddBackend> Finder<'a, '_, B> {
    pub fn walk_until_few_meet(&mut self) -> Result<Stage> {
        let mut walk = self.take_walk()?;
        // The sweeps and the work that the walk had taken when its count last fell.
        let mut last = (walk.sweeps, walk.work);
        while !self.space.system.is_empty(&walk.states) {
            let (sweeps, work) = (walk.sweeps - last.0, walk.work - last.1);
            if sweeps >= QUIET_SWEEPS || sweeps >= LEAST_QUIET_SWEEPS && work >= QUIET_WORK {
                break;
            }
            let before = walk.count.clone();
            walk.advance(&self.sets.fixed_points)?;
            if walk.count < before {
                last = (walk.sweeps, walk.work);
            }
            self.sets.candidates = walk.states.clone();
            self.save_if_due();
        }
        self.walk = Some(walk);
        Ok(Stage::Enclose(FIRST_STEPS))
    }

    /// One turn of the search, and one of the walk if the search has not ended.
    pub fn enclose(&mut self, steps: u64) -> Result<Stage> {
        let (Space { backend, system, .. }, candidates) =
            (self.space, self.sets.candidates.clone());
        let all = backend.constant(true)?;
        let (reached, is_complete) =
            self.search_for(steps, Direction::Forward, &candidates, &all)?;
        let exits = system.intersection(&reached, &self.sets.fixed_points)?;
        if is_complete {
            self.settle_lone_candidates(reached, &exits)?;
            return Ok(Stage::Basin);
        }
        // The search may have found a way to a fixed point that a walk rarely takes.
        let (transient, _) = self.search_for(steps / 2, Direction::Backward, &exits, &reached)?;
        let mut walk = self.take_walk()?;
        if !system.is_empty(&system.intersection(&candidates, &transient)?) {
            self.sets.candidates = system.difference(&candidates, &transient)?;
            walk.restart(&self.sets.candidates)?;
        }
        let had_moved = std::mem::take(&mut walk.has_moved);
        for _half in 0..2 {
            walk.has_moved = vec![false; had_moved.len()];
            let end = walk.work + (steps / 2).saturating_mul(NODES_PER_STEP);
            while walk.work <= end && !system.is_empty(&walk.states) {
                walk.advance(&self.sets.fixed_points)?;
            }
        }
        // A gene that has come to rest shows that some state has left a transient.
        let has_calmed = had_moved.iter().zip(&walk.has_moved).any(|(&then, &now)| then && !now);
        if has_calmed || walk.count < self.space.count(&candidates)? {
            self.sets.candidates = walk.states.clone();
        }
        self.walk = Some(walk);
        Ok(Stage::Enclose(steps.saturating_mul(4)))
    }

    /// If a class has one candidate and reaches no fixed point, every attractor that the candidate
    /// reaches must have that very state. So what it reaches is its attractor, with no further search.
    fn settle_lone_candidates(&mut self, reached: B::Bdd, exits: &B::Bdd) -> Result<()> {
        let (space @ Space { system, .. }, sets) = (self.space, &mut self.sets);
        self.walk = None;
        let classes = Classes::within(space, &reached)?;
        let others =
            system.difference(&sets.candidates, &classes.pick(space, &sets.candidates)?)?;
        let doubtful = classes.of(space, &system.union(&others, exits)?)?;
        sets.representatives = system.difference(&sets.candidates, &doubtful)?;
        sets.cyclic = system.difference(&reached, &doubtful)?;
        sets.candidates = system.intersection(&sets.candidates, &doubtful)?;
        sets.region = system.intersection(&reached, &doubtful)?;
        (self.position.coarse_classes, self.position.classes) = (classes.clone(), classes);
        Ok(())
    }

    /// A run that goes on from a checkpoint has no walk yet.
    fn take_walk(&mut self) -> Result<Walk<'a, B>> {
        if let Some(walk) = self.walk.take() {
            return Ok(walk);
        }
        let rules = match &self.space.encoded.model().dynamics {
            Dynamics::Network(rules) => &rules[..],
            Dynamics::Net(_) => &[],
        };
        Walk::new(self.space, Regulation::new(self.space, rules)?, &self.sets.candidates)
    }
}
