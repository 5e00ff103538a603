//! Drives the searches of the steps. A search can be given a limit, and is saved as it goes.

use strata_api::{BddBackend, Direction, Result};

use super::finder::Finder;

/// A search can be saved only while it pauses, and it repeats some work after each pause. So with a
/// checkpoint it pauses after this many steps, or after an eighth of its steps so far if that is more.
const SAVED_STEPS: (u64, u64) = (1 << 24, 8);
/// A search on whole BDDs is charged the nodes of its set for each time that the set grows. The nodes
/// are counted only once in this many times.
const GROWTHS_PER_MEASURE: u64 = 8;

impl<B: BddBackend> Finder<'_, '_, B> {
    /// The states of `within` that are joined to `from`, which must be a part of it.
    pub fn search(
        &mut self,
        direction: Direction,
        from: &B::Bdd,
        within: &B::Bdd,
    ) -> Result<B::Bdd> {
        Ok(self.search_for(u64::MAX, direction, from, within)?.0)
    }

    /// What about `steps` more steps find of those states, and whether that is all of them. If the
    /// last search in this direction had the same sets, it goes on.
    pub fn search_for(
        &mut self,
        steps: u64,
        direction: Direction,
        from: &B::Bdd,
        within: &B::Bdd,
    ) -> Result<(B::Bdd, bool)> {
        let space = self.space;
        if space.system.is_empty(from) || space.backend.equal(from, within)? {
            return Ok((from.clone(), true));
        }
        self.start_search(direction, from, within)?;
        let (is_saved, monitor) = (self.is_saved(), space.backend.monitor());
        let taken = || monitor.as_ref().map_or(0, |monitor| monitor.progress().depth_first_steps);
        let (mut left, mut nodes, mut calls) = (steps, 0, 0u64);
        loop {
            let (search, before) = (self.searches.of(direction), taken());
            let pause = SAVED_STEPS.0.max(search.steps / SAVED_STEPS.1);
            let stretch = if is_saved { left.min(pause) } else { left };
            let is_native = search.explorer.is_native();
            let mut advance = || search.explorer.advance(stretch);
            let is_complete = match is_native {
                true => space.environment.watched(monitor.clone(), None, &mut advance)?,
                false => advance()?,
            };
            let found = search.explorer.states();
            search.sets = [from.clone(), within.clone(), found.clone()];
            if is_complete {
                search.is_running = false;
                return Ok((found, true));
            }
            if steps < u64::MAX && calls.is_multiple_of(GROWTHS_PER_MEASURE) {
                nodes = space.nodes(&found)?;
            }
            let own_steps = if is_native { taken() - before } else { 0 };
            let work = own_steps.max(nodes);
            (search.steps, left, calls) =
                (search.steps + work, left.saturating_sub(work), calls + 1);
            let describe = || Ok(format!("{} nodes", space.backend.nodes(&found)?));
            space.environment.progress(&describe)?;
            self.save_if_due();
            if left == 0 {
                return Ok((found, false));
            }
        }
    }

    fn start_search(&mut self, direction: Direction, from: &B::Bdd, within: &B::Bdd) -> Result<()> {
        let (backend, search) = (self.space.backend, self.searches.of(direction));
        let [last_from, last_within, found] = &search.sets;
        let is_same = backend.equal(last_from, from)? && backend.equal(last_within, within)?;
        if !(is_same && search.is_running) {
            (search.is_running, search.steps) = (true, 0);
            search.explorer.start(if is_same { found } else { from }, within)?;
        }
        Ok(())
    }
}
