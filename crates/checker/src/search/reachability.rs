//! Reachability, by chaining, breadth-first search, saturation or the backend's own algorithm.

use std::ops::Range;

use strata_api::{BddBackend, Error, FixedPoint, Result};

use super::options::Strategy;
use super::symbolic::{Agenda, Direction, System};
use super::{Context, watching};
use crate::units::{format_count, format_size};

/// A backend's own search first pauses after so many steps, which take a few seconds, and then
/// after four times as many again and again. Each pause makes it repeat some work.
const FIRST_STEPS: u64 = 1 << 25;

/// A search that its caller drives, and so can time, watch and interrupt.
pub struct Search<'a, B: BddBackend> {
    system: &'a System<'a, B>,
    strategy: Strategy,
    agenda: Agenda<'a>,
    /// The last layer of a breadth-first search.
    layer: Option<B::Bdd>,
    /// The ranges of groups that saturation is yet to bring to their fixpoint, the next one last.
    unsaturated: Vec<Range<usize>>,
    /// The backend's own search, once it has started.
    native: Option<Box<dyn FixedPoint<B::Bdd> + 'a>>,
    /// What the last pause of that search had found, for a terminal.
    found: String,
    pass: u64,
    pub reached: B::Bdd,
}

impl<'a, B: BddBackend> Search<'a, B> {
    pub fn new(system: &'a System<'a, B>, initial: B::Bdd, strategy: Strategy) -> Self {
        let (agenda, unsaturated) = (system.agenda(Direction::Forward), vec![system.relations()]);
        let (layer, native, found) = (None, None, String::new());
        Self {
            system,
            strategy,
            agenda,
            layer,
            unsaturated,
            native,
            found,
            pass: 0,
            reached: initial,
        }
    }

    /// Like [`grow`](Self::grow), and shows how far a long step of the backend's own search is.
    pub fn grow_watched(&mut self, context: &Context) -> Result<bool> {
        if self.strategy != Strategy::Native {
            return self.grow();
        }
        let found = self.found.clone();
        watching::watch_after(&found, self.system.backend, context, || self.grow())
    }

    /// Goes on until the set has grown, and returns false if it is complete instead.
    pub fn grow(&mut self) -> Result<bool> {
        if self.system.backend.as_constant(&self.reached).is_some() {
            return Ok(false);
        }
        loop {
            let next = match self.strategy {
                Strategy::Bfs => return self.add_layer(),
                Strategy::Native => return self.advance_native(),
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

    /// The size of the set and the use of the disk, for a terminal.
    pub fn describe(&mut self) -> Result<String> {
        let backend = self.system.backend;
        let mut text = match backend.count(&self.reached) {
            Ok(count) => {
                format!("{} states so far, {} nodes", format_count(&count.states), count.nodes)
            }
            // Progress must not fail a task that fits.
            Err(Error::OutOfMemory) => format!("{} nodes", backend.nodes(&self.reached)?),
            Err(error) => return Err(error),
        };
        if let bytes @ 1.. = backend.statistics().peak_disk_bytes {
            text += &format!(", up to {} on disk", format_size(bytes));
        }
        if self.strategy == Strategy::Native {
            self.found = format!("{text}, ");
            return Ok(text);
        }
        Ok(format!("pass {}, {text}", self.pass + u64::from(self.strategy == Strategy::Chaining)))
    }

    fn advance_native(&mut self) -> Result<bool> {
        if self.native.is_none() {
            self.native = self.system.fixed_point(&self.reached)?;
        }
        let Some(native) = &mut self.native else {
            return Err(Error::Failed("the backend did not start its own search".into()));
        };
        let is_complete = native.advance(FIRST_STEPS << (2 * self.pass.min(16)))?;
        self.reached = native.states();
        self.pass += 1;
        Ok(!is_complete)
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
