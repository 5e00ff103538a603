//! Searches inside a *convex* set of states, which is a set that no path leaves and later returns to.
//! Such a set has either all or none of the states of each strongly connected component.

use std::rc::Rc;

use strata_api::{BddBackend, Result};

use crate::encode::{Direction, TransitionSystem};
use crate::environment::Environment;
use crate::search::Schedule;

/// A convex set, and the relations that are still worth trying in it.
pub struct Region<'a, B: BddBackend> {
    system: &'a TransitionSystem<'a, B>,
    environment: &'a dyn Environment,
    pub states: B::Bdd,
    /// For each relation, false if it is known to lead from no state of the region to another. That
    /// then holds for every subset too, so the parts of a region share this list.
    live: Rc<[bool]>,
}

impl<'a, B: BddBackend> Region<'a, B> {
    pub fn new(
        system: &'a TransitionSystem<'a, B>,
        states: B::Bdd,
        environment: &'a dyn Environment,
    ) -> Self {
        Self { system, environment, states, live: system.relations().map(|_| true).collect() }
    }

    /// The region of a subset, which must be convex too.
    pub fn part(&self, states: B::Bdd) -> Self {
        Self { states, live: Rc::clone(&self.live), ..*self }
    }

    /// Removes states that lie on no cycle. Forward, it removes those with no predecessor in the
    /// region, until there are none. Backward, it removes those with no successor in the region.
    pub fn trim(&mut self, direction: Direction) -> Result<()> {
        let system = self.system;
        while !system.is_empty(&self.states) {
            let mut loose = self.states.clone();
            for relation in system.relations() {
                if !self.live[relation] {
                    continue;
                }
                let image = system.image(&self.states, relation, direction)?;
                let inner = system.intersection(&image, &self.states)?;
                if system.is_empty(&inner) {
                    Rc::make_mut(&mut self.live)[relation] = false;
                }
                loose = system.difference(&loose, &inner)?;
                if system.is_empty(&loose) {
                    return Ok(());
                }
            }
            self.states = system.difference(&self.states, &loose)?;
            self.show("removing single states", &self.states)?;
        }
        Ok(())
    }

    /// The predecessors of the region, by the relations that are still worth trying.
    pub fn predecessors(&self) -> Result<B::Bdd> {
        let live = self.system.relations().filter(|&relation| self.live[relation]);
        self.system.joined_image(&self.states, live, Direction::Backward)
    }

    /// The states of the region that `pivot` reaches, and those of them that the last pass added.
    ///
    /// A path that has left the region never returns. So it is enough to remove the states outside
    /// the region once in each pass over the relations.
    pub fn forward(&self, pivot: &B::Bdd) -> Result<(B::Bdd, B::Bdd)> {
        let (system, backend) = (self.system, self.system.backend);
        let mut schedule = Schedule::new(system.causality(), Direction::Forward);
        let (mut earlier, mut reached) = (backend.constant(false)?, pivot.clone());
        while schedule.start_pass() && !backend.equal(&reached, &self.states)? {
            let mut grown = reached.clone();
            while let Some(relation) = schedule.take_in_pass() {
                if self.live[relation] && system.extend(&mut grown, relation)? {
                    schedule.fired(relation);
                }
            }
            grown = system.intersection(&grown, &self.states)?;
            if backend.equal(&grown, &reached)? {
                break;
            }
            earlier = std::mem::replace(&mut reached, grown);
            self.show("searching forward", &reached)?;
        }
        let last = system.difference(&reached, &earlier)?;
        Ok((reached, last))
    }

    /// The states of the region that reach `pivot`, and the rest of the region.
    pub fn backward(&self, pivot: B::Bdd) -> Result<(B::Bdd, B::Bdd)> {
        let system = self.system;
        let mut schedule = Schedule::new(system.causality(), Direction::Backward);
        let (mut rest, mut reached) = (system.difference(&self.states, &pivot)?, pivot);
        while schedule.start_pass() && !system.is_empty(&rest) {
            while let Some(relation) = schedule.take_in_pass() {
                if !self.live[relation] || system.is_empty(&rest) {
                    continue;
                }
                let image = system.image(&reached, relation, Direction::Backward)?;
                let new = system.intersection(&image, &rest)?;
                if !system.is_empty(&new) {
                    reached = system.union(&reached, &new)?;
                    rest = system.difference(&rest, &new)?;
                    schedule.fired(relation);
                }
            }
            self.show("searching backward", &reached)?;
        }
        Ok((reached, rest))
    }

    fn show(&self, work: &str, states: &B::Bdd) -> Result<()> {
        self.environment
            .progress(&|| Ok(format!("{work}, {} nodes", self.system.backend.nodes(states)?)))
    }
}
