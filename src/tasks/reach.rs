//! Reachability, by chaining, breadth-first search or saturation.

use strata_api::{BddBackend, Result};

use super::options::Strategy;
use super::symbolic::{Agenda, Direction, System};

/// A search that its caller drives, and so can time, watch and interrupt.
pub struct Search<'a, B: BddBackend> {
    system: &'a System<'a, B>,
    strategy: Strategy,
    agenda: Agenda<'a>,
    /// The last layer of a breadth-first search.
    layer: Option<B::Bdd>,
    pass: u64,
    pub reached: B::Bdd,
}

impl<'a, B: BddBackend> Search<'a, B> {
    pub fn new(system: &'a System<'a, B>, initial: B::Bdd, strategy: Strategy) -> Self {
        let agenda = system.agenda(Direction::Forward);
        Self { system, strategy, agenda, layer: None, pass: 1, reached: initial }
    }

    /// Goes on until the set has grown, and returns false if it is complete instead.
    pub fn grow(&mut self) -> Result<bool> {
        if self.system.backend.as_constant(&self.reached).is_some() {
            return Ok(false);
        }
        if self.strategy == Strategy::Bfs {
            return self.add_layer();
        }
        loop {
            while let Some(relation) = self.agenda.take() {
                if self.system.extend(&mut self.reached, relation)? {
                    self.agenda.fired(relation);
                    // Saturation goes on only once all lower groups are at their fixpoint again.
                    if self.strategy == Strategy::Saturation {
                        self.next_pass();
                    }
                    return Ok(true);
                }
            }
            if !self.next_pass() {
                return Ok(false);
            }
        }
    }

    /// The pass and the size of the set, for a terminal.
    pub fn describe(&self) -> Result<String> {
        Ok(format!("pass {}, {} nodes", self.pass, self.system.backend.nodes(&self.reached)?))
    }

    fn next_pass(&mut self) -> bool {
        self.pass += 1;
        self.agenda.rewind()
    }

    fn add_layer(&mut self) -> Result<bool> {
        let system = self.system;
        let successors =
            system.whole_image(self.layer.as_ref().unwrap_or(&self.reached), Direction::Forward)?;
        let layer = self.layer.insert(system.difference(&successors, &self.reached)?);
        self.reached = system.union(&self.reached, layer)?;
        self.pass += 1;
        Ok(!system.is_empty(layer))
    }
}
