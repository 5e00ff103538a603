//! Searches that keep the sets that they pass through, and then follow them back from an end.

use strata_api::{BddBackend, Direction, Error, Result};

use super::{Goal, Path};
use crate::analyses::context::Context;

/// The breadth-first search is given up when its layers have this many nodes in all.
const MOST_NODES: u64 = 1 << 21;
/// It is also given up when the budget has fewer than this many bytes for each of them.
const BUDGET_BYTES_PER_NODE: u64 = 256;

impl<B: BddBackend> Goal<'_, '_, B> {
    /// A shortest path, unless that is too costly or there is none.
    pub fn shortest(&self) -> Result<Option<Path>> {
        let context @ &Context { backend, system, .. } = self.reached.context;
        let most_nodes = MOST_NODES.min(backend.config().memory / BUDGET_BYTES_PER_NODE);
        let (mut visited, mut last) = (context.initial.clone(), context.initial.clone());
        let (mut layers, mut nodes): (Vec<B::Bdd>, u64) = (Vec::new(), 0);
        let ends = loop {
            context.poll()?;
            let ends = (self.ends_among)(&last)?;
            if !system.is_empty(&ends) {
                break ends;
            }
            nodes += context.nodes(&last)?;
            if nodes > most_nodes || system.is_empty(&last) {
                return Ok(None);
            }
            let layer = self.passable(&last)?;
            last = system
                .difference(&context.clusters()?.image(&layer, Direction::Forward)?, &visited)?;
            visited = system.union(&visited, &last)?;
            layers.push(layer);
        };
        let mut path = Path { start: context.pick(&ends)?, steps: Vec::new(), is_shortest: true };
        while let Some(layer) = layers.pop() {
            let before =
                context.clusters()?.image(&context.singleton(&path.start)?, Direction::Backward)?;
            step_back(&mut path, &system.intersection(&before, &layer)?, context)?;
        }
        path.steps.reverse();
        // Until the search has ended, a shorter path may be missing because a place has too few bits.
        if !self.reached.is_complete {
            path.is_shortest =
                context.encoded.overflow(backend, &system.difference(&visited, &last)?)?.is_none();
        }
        Ok(Some(path))
    }

    /// A path that is found by applying one relation after another to the growing set.
    pub fn chained(&self) -> Result<Option<Path>> {
        let context @ &Context { steps: system, .. } = self.reached.context;
        // Each set has the states that the relation beside it has added to the one before.
        let mut sets: Vec<(usize, B::Bdd)> = vec![(0, context.initial.clone())];
        let mut ends = (self.ends_among)(&context.initial)?;
        let (mut relations, mut idle) = (system.relations().cycle(), 0);
        while system.is_empty(&ends) {
            context.poll()?;
            let Some(relation) = relations.next().filter(|_| idle < system.relations().len())
            else {
                return Ok(None);
            };
            let known = &sets[sets.len() - 1].1;
            let image = system.image(&self.passable(known)?, relation, Direction::Forward)?;
            let new = system.difference(&image, known)?;
            idle += 1;
            if !system.is_empty(&new) {
                (ends, idle) = ((self.ends_among)(&new)?, 0);
                sets.push((relation, system.union(known, &new)?));
            }
        }
        let mut path = Path { start: context.pick(&ends)?, steps: Vec::new(), is_shortest: false };
        loop {
            let (mut first, mut last) = (0, sets.len() - 1);
            while first < last {
                match context.contains(&sets[first.midpoint(last)].1, &path.start)? {
                    true => last = first.midpoint(last),
                    false => first = first.midpoint(last) + 1,
                }
            }
            let relation = sets[first].0;
            sets.truncate(first);
            let Some((_, earlier)) = sets.last() else { break };
            let before =
                system.image(&context.singleton(&path.start)?, relation, Direction::Backward)?;
            step_back(
                &mut path,
                &self.passable(&system.intersection(&before, earlier)?)?,
                context,
            )?;
        }
        path.steps.reverse();
        Ok(Some(path))
    }
}

/// Lets a path start one step earlier, in one of `predecessors`. Its steps are listed from the last.
fn step_back<B: BddBackend>(
    path: &mut Path,
    predecessors: &B::Bdd,
    context: &Context<B>,
) -> Result<()> {
    context.poll()?;
    let before = context.pick(predecessors)?;
    let transition = (context.explicit.between(&before, &path.start)).ok_or_else(|| {
        Error::Failed("the backend found a step that the model does not have".into())
    })?;
    path.steps.push(transition as u32);
    path.start = before;
    Ok(())
}
