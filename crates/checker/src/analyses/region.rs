//! Searches within a convex set of states: one that no path leaves and comes back to.

use std::rc::Rc;

use strata_api::{BddBackend, Result};

use super::Context;
use super::symbolic::{Direction, System};

/// A convex set, and the relations that are still worth trying in it.
pub struct Region<'a, B: BddBackend> {
    system: &'a System<'a, B>,
    context: &'a Context<'a>,
    pub states: B::Bdd,
    /// False for a relation that is known to join no two of the states. Parts share it.
    live: Rc<[bool]>,
}

impl<'a, B: BddBackend> Region<'a, B> {
    pub fn new(system: &'a System<'a, B>, states: B::Bdd, context: &'a Context<'a>) -> Self {
        Self { system, context, states, live: system.relations().map(|_| true).collect() }
    }

    /// A convex subset.
    pub fn part(&self, states: B::Bdd) -> Self {
        Self { states, live: Rc::clone(&self.live), ..*self }
    }

    /// Shrinks to the largest subset that lies within its own image.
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

    /// The predecessors by the live relations.
    pub fn predecessors(&self) -> Result<B::Bdd> {
        let live = self.system.relations().filter(|&relation| self.live[relation]);
        self.system.joined_image(&self.states, live, Direction::Backward)
    }

    /// What `pivot` reaches, and the part of it that the last pass added.
    ///
    /// A path that has left the region stays out, so it is enough to cut the set back once a pass.
    pub fn forward(&self, pivot: &B::Bdd) -> Result<(B::Bdd, B::Bdd)> {
        let (system, backend) = (self.system, self.system.backend);
        let mut agenda = system.agenda(Direction::Forward);
        let (mut earlier, mut reached) = (backend.constant(false)?, pivot.clone());
        while agenda.rewind() && !backend.equal(&reached, &self.states)? {
            let mut grown = reached.clone();
            while let Some(relation) = agenda.take() {
                if self.live[relation] && system.extend(&mut grown, relation)? {
                    agenda.fired(relation);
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

    /// What reaches `pivot`, and the rest of the region.
    pub fn backward(&self, pivot: B::Bdd) -> Result<(B::Bdd, B::Bdd)> {
        let system = self.system;
        let mut agenda = system.agenda(Direction::Backward);
        let (mut rest, mut reached) = (system.difference(&self.states, &pivot)?, pivot);
        while agenda.rewind() && !system.is_empty(&rest) {
            while let Some(relation) = agenda.take() {
                if !self.live[relation] || system.is_empty(&rest) {
                    continue;
                }
                let image = system.image(&reached, relation, Direction::Backward)?;
                let new = system.intersection(&image, &rest)?;
                if !system.is_empty(&new) {
                    reached = system.union(&reached, &new)?;
                    rest = system.difference(&rest, &new)?;
                    agenda.fired(relation);
                }
            }
            self.show("searching backward", &reached)?;
        }
        Ok((reached, rest))
    }

    fn show(&self, work: &str, states: &B::Bdd) -> Result<()> {
        self.context
            .progress(|| Ok(format!("{work}, {} nodes", self.system.backend.nodes(states)?)))
    }
}
