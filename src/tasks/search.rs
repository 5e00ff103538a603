//! Reachability, by chaining, breadth-first search or saturation.

use std::ops::Range;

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
    /// The ranges of groups that saturation is yet to bring to their fixpoint, the next one last.
    unsaturated: Vec<Range<usize>>,
    pass: u64,
    pub reached: B::Bdd,
}

impl<'a, B: BddBackend> Search<'a, B> {
    pub fn new(system: &'a System<'a, B>, initial: B::Bdd, strategy: Strategy) -> Self {
        let (agenda, unsaturated) = (system.agenda(Direction::Forward), vec![system.relations()]);
        Self { system, strategy, agenda, layer: None, unsaturated, pass: 0, reached: initial }
    }

    /// Goes on until the set has grown, and returns false if it is complete instead.
    pub fn grow(&mut self) -> Result<bool> {
        if self.system.backend.as_constant(&self.reached).is_some() {
            return Ok(false);
        }
        loop {
            let next = match self.strategy {
                Strategy::Bfs => return self.add_layer(),
                Strategy::Chaining => self.next_in_chain(),
                Strategy::Saturation => self.next_to_saturate(),
            };
            let Some(relation) = next else { return Ok(false) };
            if self.system.extend(&mut self.reached, relation)? {
                self.agenda.fired(relation);
                return Ok(true);
            }
        }
    }

    /// The set that it has reached.
    pub fn finish(self) -> B::Bdd {
        self.reached
    }

    /// The pass and the size of the set, for a terminal.
    pub fn describe(&self) -> Result<String> {
        let pass = self.pass + u64::from(self.strategy == Strategy::Chaining);
        Ok(format!("pass {pass}, {} nodes", self.system.backend.nodes(&self.reached)?))
    }

    fn next_in_chain(&mut self) -> Option<usize> {
        self.agenda.take().or_else(|| {
            self.pass += 1;
            self.agenda.rewind();
            self.agenda.take()
        })
    }

    /// A range is saturated by saturating its lower half and then its upper half, until neither
    /// adds a state. To go back to the lowest group after every firing would take far more steps.
    fn next_to_saturate(&mut self) -> Option<usize> {
        loop {
            let range = self.unsaturated.last()?.clone();
            match self.agenda.first_in(range.clone()) {
                None => drop(self.unsaturated.pop()),
                Some(group) if range.len() == 1 => {
                    self.agenda.remove(group);
                    return Some(group);
                }
                Some(_) => {
                    self.pass += u64::from(self.unsaturated.len() == 1);
                    let middle = range.start.midpoint(range.end);
                    self.unsaturated.extend([middle..range.end, range.start..middle]);
                }
            }
        }
    }

    fn add_layer(&mut self) -> Result<bool> {
        let system = self.system;
        let layer = self.layer.as_ref().unwrap_or(&self.reached);
        let successors = system.joined_image(layer, system.relations(), Direction::Forward)?;
        let layer = self.layer.insert(system.difference(&successors, &self.reached)?);
        self.reached = system.union(&self.reached, layer)?;
        self.pass += 1;
        Ok(!system.is_empty(layer))
    }
}
