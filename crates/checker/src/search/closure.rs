//! Searches that go forward or backward, and stay inside a given set. An analysis makes many of them
//! with the same relations.

use strata_api::{BddBackend, FixedPoint, Result};

use super::schedule::Schedule;
use crate::encode::{Direction, TransitionSystem};
use crate::environment::Environment;

/// [`Closure::finish`] lets a backend's own search first pause after this many steps. Each further stretch
/// is four times as long, because the search repeats some work after a pause.
const FIRST_STEPS: u64 = 1 << 25;

/// Closes sets under some relations: by the backend's own search if it has one, and otherwise by
/// saturation on whole BDDs. Keep one for many searches, since the backend may reuse what it prepares.
///
/// The extra relations of the order `sliced` jump over states. A system that has them may only be
/// searched inside a set that no path leaves and later returns to.
pub struct Closure<'a, B: BddBackend> {
    system: &'a TransitionSystem<'a, B>,
    direction: Direction,
    /// For each relation of the system, whether the search follows it.
    is_followed: Vec<bool>,
    native: Option<Box<dyn FixedPoint<B::Bdd> + 'a>>,
    whole: Option<WholeSearch<'a, B>>,
}

/// A saturation on whole BDDs.
struct WholeSearch<'a, B: BddBackend> {
    states: B::Bdd,
    /// The allowed states that have not been found.
    rest: B::Bdd,
    schedule: Schedule<'a>,
    /// Whether the set has grown since all relations were last made pending.
    has_grown: bool,
}

impl<'a, B: BddBackend> Closure<'a, B> {
    /// Follows all relations of `system`.
    pub fn new(system: &'a TransitionSystem<'a, B>, direction: Direction) -> Self {
        Self::over(system, system.relations(), direction)
    }

    /// Follows only `relations`.
    pub fn over(
        system: &'a TransitionSystem<'a, B>,
        relations: impl IntoIterator<Item = usize>,
        direction: Direction,
    ) -> Self {
        let mut is_followed: Vec<bool> = vec![false; system.relations().len()];
        relations.into_iter().for_each(|relation| is_followed[relation] = true);
        Self { system, direction, is_followed, native: None, whole: None }
    }

    /// The states of `within` that are joined to `from` by a path inside `within`.
    pub fn run(
        &mut self,
        from: &B::Bdd,
        within: &B::Bdd,
        environment: &dyn Environment,
    ) -> Result<B::Bdd> {
        self.start(from, within)?;
        let way = if self.direction == Direction::Forward { "forward" } else { "backward" };
        self.finish(&|closure| {
            let nodes = || closure.system.backend.nodes(&closure.states());
            environment.progress(&|| Ok(format!("searching {way}, {} nodes", nodes()?)))
        })
    }

    /// Searches to the end, and calls `pause` now and then.
    pub fn finish(&mut self, pause: &dyn Fn(&Self) -> Result<()>) -> Result<B::Bdd> {
        let mut steps = FIRST_STEPS;
        while !self.advance(steps)? {
            steps = steps.saturating_mul(4);
            pause(self)?;
        }
        Ok(self.states())
    }

    /// Starts a search from the states of `from` that are in `within`, and forgets the last one.
    pub fn start(&mut self, from: &B::Bdd, within: &B::Bdd) -> Result<()> {
        let system = self.system;
        if let Some(native) = &mut self.native
            && native.restart(from, within)?
        {
            return Ok(());
        }
        (self.native, self.whole) = (None, None);
        let followed = system.relations().filter(|&relation| self.is_followed[relation]);
        self.native = system.fixed_point_within(from, followed, self.direction, within)?;
        if self.native.is_none() {
            let (states, rest) =
                (system.intersection(from, within)?, system.difference(within, from)?);
            let schedule = Schedule::new(system.causality(), self.direction);
            self.whole = Some(WholeSearch { states, rest, schedule, has_grown: false });
        }
        Ok(())
    }

    /// Searches on, and says whether the set is complete. A backend's own search takes about `steps`
    /// steps, which must grow from call to call. Any other goes on until the set has grown.
    pub fn advance(&mut self, steps: u64) -> Result<bool> {
        if let Some(native) = &mut self.native {
            return native.advance(steps);
        }
        let (system, search) = (self.system, self.whole.as_mut().expect("a search has started"));
        while !system.is_empty(&search.rest) && !system.is_empty(&search.states) {
            let Some(relation) = search.schedule.take_to_saturate() else {
                // The schedule skips a relation that commutes with those that have fired. Inside a
                // set, the state between two swapped firings may be outside, so all are tried again.
                if !std::mem::take(&mut search.has_grown) {
                    break;
                }
                search.schedule = Schedule::new(system.causality(), self.direction);
                continue;
            };
            if !self.is_followed[relation] {
                continue;
            }
            let image = system.image(&search.states, relation, self.direction)?;
            let new = system.intersection(&image, &search.rest)?;
            if !system.is_empty(&new) {
                search.states = system.union(&search.states, &new)?;
                search.rest = system.difference(&search.rest, &new)?;
                search.schedule.fired(relation);
                search.has_grown = true;
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The states that the search has found so far.
    pub fn states(&self) -> B::Bdd {
        match &self.native {
            Some(native) => native.states(),
            None => self.whole.as_ref().expect("a search has started").states.clone(),
        }
    }
}
