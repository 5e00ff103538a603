//! A best-first search on single states, toward one state in which the path may end.
//!
//! A backward saturation first finds all states that lead to that end, and the search never leaves
//! them. It always goes on from the state whose values differ least from those of the end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::rc::Rc;

use strata_api::{BddBackend, Direction, Result};

use super::{Goal, Path};
use crate::analyses::context::{Context, Jumps};

/// The search is given up after it has tried this many states.
const MOST_STATES: usize = 1 << 17;
/// The memory for a state beside its values, and for a step that waits to be tried.
const BYTES_PER_STATE: usize = 96;
const BYTES_PER_STEP: usize = 32;

/// A state that the search has come to, the position of the one before it, and the step between them.
type Visit = (Rc<[u32]>, u32, u32);

impl<B: BddBackend> Goal<'_, '_, B> {
    /// A path, unless the search is given up.
    pub fn guided(&self) -> Result<Option<Path>> {
        let context @ &Context { system, explicit, .. } = self.reached.context;
        let Some((end, leading)) = self.aim()? else { return Ok(None) };
        let start: Rc<[u32]> =
            context.pick(&system.intersection(&leading, &context.initial)?)?.into();
        let mut seen: HashSet<Rc<[u32]>> = HashSet::from([Rc::clone(&start)]);
        let mut visits: Vec<Visit> = vec![(start, 0, 0)];
        // Of two steps that come equally near the end, the one from the later visit is tried first.
        let mut waiting: BinaryHeap<(Reverse<i64>, u32, u32)> = BinaryHeap::new();
        while *visits[visits.len() - 1].0 != *end {
            let (state, at) = (&visits[visits.len() - 1].0, visits.len() as u32 - 1);
            let gap = |variable: usize, value: i64| (value - i64::from(end[variable])).abs();
            let distance: i64 = (0..end.len()).map(|it| gap(it, state[it].into())).sum();
            for transition in explicit.enabled(state) {
                let changes = explicit.changes(state, transition).into_iter();
                let growth: i64 =
                    changes.map(|(it, new)| gap(it, new) - gap(it, state[it].into())).sum();
                waiting.push((Reverse(distance + growth), at, transition as u32));
            }
            loop {
                context.poll()?;
                let bytes =
                    seen.len() * (BYTES_PER_STATE + 4 * end.len()) + waiting.len() * BYTES_PER_STEP;
                let may_go_on = seen.len() < MOST_STATES && bytes < context.spare_bytes / 2;
                let Some((_, from, transition)) = waiting.pop().filter(|_| may_go_on) else {
                    return Ok(None);
                };
                let mut next = visits[from as usize].0.to_vec();
                explicit.fire(&mut next, transition as usize);
                let next: Rc<[u32]> = next.into();
                if seen.insert(Rc::clone(&next)) && context.contains(&leading, &next)? {
                    visits.push((next, from, transition));
                    break;
                }
            }
        }
        let (mut steps, mut at) = (Vec::new(), visits.len() - 1);
        while at > 0 {
            steps.push(visits[at].2);
            at = visits[at].1 as usize;
        }
        steps.reverse();
        Ok(Some(Path { start: visits[0].0.to_vec(), steps, is_shortest: false }))
    }

    /// An end that a path from an initial state can reach, and the states that lead to it.
    fn aim(&self) -> Result<Option<(Vec<u32>, B::Bdd)>> {
        let context @ Context { system, initial, .. } = self.reached.context;
        let (mut candidates, mut within) =
            (self.reached.states.clone(), self.reached.states.clone());
        if let Some(through) = self.through {
            within = context.close(initial, through, Direction::Forward, Jumps::Forbidden)?;
            candidates =
                system.union(initial, &context.clusters()?.image(&within, Direction::Forward)?)?;
        }
        let Some(end) = context.encoded.pick(context.backend, &(self.ends_among)(&candidates)?)?
        else {
            return Ok(None);
        };
        let last = context.singleton(&end)?;
        let jumps = if self.through.is_some() { Jumps::Forbidden } else { Jumps::Allowed };
        let leading =
            context.close(&last, &system.union(&within, &last)?, Direction::Backward, jumps)?;
        // In a part of the reachable states, the states on the way may be missing.
        let is_joined = !system.is_empty(&system.intersection(&leading, initial)?);
        Ok(is_joined.then_some((end, leading)))
    }
}
