//! Shrinks the candidates to exactly one state of each attractor.
//!
//! A candidate that reaches another one can be removed: if it is in an attractor, so is the other. Once no
//! candidate reaches another one or a fixed point, each is in an attractor of its own.
//!
//! A round of *pivots* takes one candidate in each class, which settles at most one attractor there.
//! That is enough for most models. A class can have exponentially many attractors, though. So after a few
//! rounds the candidates are compared bit by bit, which takes at most two searches for each bit.

use strata_api::{BddBackend, Direction, Result};

use super::classes::Classes;
use super::finder::{Finder, Stage};
use super::space::Space;

/// There is one round of pivots for every four open bits, but no more than this.
const MOST_ROUNDS: u32 = 16;

impl<B: BddBackend> Finder<'_, '_, B> {
    pub fn remove_basin(&mut self) -> Result<Stage> {
        let exits = self.space.system.intersection(&self.sets.region, &self.sets.fixed_points)?;
        self.remove_what_reaches(&exits)?;
        Ok(Stage::Pivots(0))
    }

    /// A pivot is in an attractor if all that it reaches can reach it again. If not, an attractor lies
    /// among the states that cannot, and the next pivot is taken there.
    pub fn settle_pivots(&mut self, rounds: u32) -> Result<Stage> {
        let space @ Space { system, .. } = self.space;
        let classes = self.position.classes.clone();
        let (pivots, reached) = self.next_pivots(rounds)?;
        self.remove_what_reaches(&pivots)?;
        let sets = &mut self.sets;
        sets.hint = system.intersection(&reached, &sets.region)?;
        let failed = classes.of(space, &sets.hint)?;
        let settle = |known: &B::Bdd, new| system.union(known, &system.difference(new, &failed)?);
        sets.representatives = settle(&sets.representatives, &pivots)?;
        sets.cyclic = settle(&sets.cyclic, &reached)?;
        if system.is_empty(&sets.candidates) {
            return Ok(Stage::Done);
        }
        // The region has shrunk, so more bits may have stopped changing in it.
        if (rounds + 1).is_power_of_two() {
            self.position.classes = Classes::within(space, &sets.region)?;
        }
        let most = MOST_ROUNDS.min(self.position.classes.open.len() as u32 / 4);
        Ok(if rounds + 1 < most { Stage::Pivots(rounds + 1) } else { Stage::Bit(true) })
    }

    /// One candidate of each class, and all that they reach.
    fn next_pivots(&mut self, rounds: u32) -> Result<(B::Bdd, B::Bdd)> {
        let space @ Space { backend, system, encoded, reachable, .. } = self.space;
        let (classes, candidates) = (&self.position.classes, &self.sets.candidates);
        // Many nets can always return to their initial marking, and what that reaches is known.
        if rounds == 0 && encoded.model().is_net() && backend.equal(candidates, reachable)? {
            return Ok((encoded.initial(backend)?, reachable.clone()));
        }
        let hinted = system.intersection(candidates, &self.sets.hint)?;
        let unhinted = system.difference(candidates, &classes.of(space, &hinted)?)?;
        let pivots = classes.pick(space, &system.union(&hinted, &unhinted)?)?;
        let reached = self.search(Direction::Forward, &pivots, &backend.constant(true)?)?;
        Ok((pivots, reached))
    }

    /// After this step for both values of a bit, no candidate reaches one that differs in that bit. The
    /// bit then divides the classes, as if no step changed it.
    pub fn compare_on_bit(&mut self, value: bool) -> Result<Stage> {
        let space @ Space { backend, system, environment, .. } = self.space;
        let classes = &self.position.classes;
        let Some(&var) = classes.open.first() else { return Ok(Stage::Complete) };
        environment.progress(&|| Ok(format!("{} bits left", classes.open.len())))?;
        let literal = backend.cube(&[(var, value)])?;
        let doubtful = system.intersection(&self.sets.candidates, &literal)?;
        let others = system.difference(&self.sets.candidates, &literal)?;
        let rivals = system.intersection(&others, &classes.of(space, &doubtful)?)?;
        let reaching = self.search(Direction::Backward, &rivals, &self.sets.region.clone())?;
        self.sets.candidates = system.union(&others, &system.difference(&doubtful, &reaching)?)?;
        if !value {
            self.position.classes.open.remove(0);
        }
        Ok(Stage::Bit(!value))
    }

    /// Settles all candidates, each of which is known to be the only one in an attractor.
    pub fn complete(&mut self) -> Result<Stage> {
        let (Space { backend, system, .. }, last) = (self.space, self.sets.candidates.clone());
        let states = self.search(Direction::Forward, &last, &backend.constant(true)?)?;
        self.sets.representatives = system.union(&self.sets.representatives, &last)?;
        self.sets.cyclic = system.union(&self.sets.cyclic, &states)?;
        self.sets.candidates = backend.constant(false)?;
        Ok(Stage::Done)
    }

    /// Removes all that reaches `states` from the candidates and the region. No step leaves the rest.
    fn remove_what_reaches(&mut self, states: &B::Bdd) -> Result<()> {
        let (system, region) = (self.space.system, self.sets.region.clone());
        let basin = self.search(Direction::Backward, states, &region)?;
        self.sets.region = system.difference(&region, &basin)?;
        self.sets.candidates = system.difference(&self.sets.candidates, &basin)?;
        Ok(())
    }
}
