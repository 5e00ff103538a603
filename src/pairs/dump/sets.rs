//! Writes the first state set of each size, and passes over those that are stored already. A set of
//! 2^K nodes or more, but fewer than 2^(K+1), has the *size* K.
//!
//! The search always starts from the initial states, and compares its first sets with the stored
//! ones. That shows that the folder was made with the same initial states and strategy. What a
//! breadth-first search does next depends only on the set that it has reached, so it can then skip
//! ahead to the last stored set. The other strategies also depend on which transitions they have
//! tried, so they repeat every step.

use std::time::{Duration, Instant};

use strata_api::file::Role;
use strata_api::{BddBackend, Count, Result};
use strata_checker::Strategy;
use strata_checker::internal::{Attempt, EncodedModel, Environment, Search, TransitionSystem};

use super::folder::{DumpFolder, foreign, size_of};

/// A search may skip ahead once this many of its sets have been equal to the stored ones.
const SETS_TO_MATCH: u32 = 4;
/// It may also skip ahead once it has a set of this size.
const SIZE_TO_MATCH: u32 = 16;
/// A step that writes no file is reported if the last report is this old.
const REPORT_INTERVAL: Duration = Duration::from_secs(10);
const NOT_MET: &str = "holds a set that this search does not meet";

pub struct Sets<'a, B: BddBackend> {
    pub encoded: &'a EncodedModel<'a>,
    pub system: &'a TransitionSystem<'a, B>,
    pub strategy: Strategy,
    pub folder: DumpFolder<'a>,
    pub max_nodes: Option<u64>,
    pub environment: &'a dyn Environment,
}

impl<B: BddBackend> Sets<'_, B> {
    /// Searches until a set has `max_nodes` or all states are reached. Returns the count of the last
    /// set, and the number of relational products.
    pub fn write(&self) -> Result<Attempt<(Count, u64)>> {
        let Self { encoded, system, strategy, folder, environment, .. } = *self;
        let backend = system.backend;
        // With one relation, every strategy passes through the sets of a breadth-first search. Chaining
        // is then the fastest: a step is one operation, and not a product, a difference and a union.
        let is_joint = system.relations().len() == 1;
        let is_breadth_first = is_joint || strategy == Strategy::Bfs;
        let strategy = if is_joint { Strategy::Chaining } else { strategy };
        let mut search = Search::new(system, encoded.initial(backend)?, strategy);
        let (mut seen_sizes, mut matched) = (0u64, 0);
        let (mut has_skipped, mut is_complete) = (false, false);
        let mut reported = Instant::now();
        loop {
            let nodes = backend.nodes(&search.reached)?;
            let size = size_of(nodes);
            let file = folder.states(size);
            let is_first = seen_sizes & 1 << size == 0;
            seen_sizes |= 1 << size;
            let is_last = is_complete || self.is_enough(nodes);
            let is_new = is_first && !file.exists();
            // A stored set was checked for overflows before it was written.
            if (is_new || is_last && !is_first)
                && let Some(marking) = encoded.overflow(backend, &search.reached)?
            {
                return Ok(Attempt::Overflow(marking));
            }
            if is_new {
                backend.save(&search.reached, &file)?;
                environment.milestone(&format!("wrote {}, of {nodes} nodes", file.display()));
                reported = Instant::now();
            } else if is_first && !has_skipped {
                if !backend.equal(&search.reached, &backend.load(&file, Role::States)?)? {
                    return Err(foreign(&file, NOT_MET));
                }
                matched += 1;
            } else if reported.elapsed() > REPORT_INTERVAL {
                environment.milestone(&format!("the reached set has {nodes} nodes"));
                reported = Instant::now();
            }
            if is_last {
                let count = backend.count(&search.reached)?;
                return Ok(Attempt::Done((count, system.take_steps())));
            }
            if is_breadth_first
                && is_first
                && (matched >= SETS_TO_MATCH || size >= SIZE_TO_MATCH)
                && let Some(target) = self.last_in_a_row(size)?
                && seen_sizes & 1 << target == 0
                && let Some(states) = self.load_superset(target, &search.reached)?
            {
                environment
                    .milestone(&format!("going on from {}", folder.states(target).display()));
                (search, has_skipped) = (Search::new(system, states, strategy), true);
                continue;
            }
            search.report(environment)?;
            let mut step = || environment.timed(&|| backend.statistics(), &mut || search.grow());
            is_complete = !environment.watched(backend.monitor(), None, &mut step)?;
        }
    }

    fn is_enough(&self, nodes: u64) -> bool {
        self.max_nodes.is_some_and(|most| nodes >= most)
    }

    /// How far a search at `size` may skip: to the last of the consecutive sizes that have a file, or
    /// to the first set that ends the dump. It never skips a gap, since a file may have been lost there.
    fn last_in_a_row(&self, size: u32) -> Result<Option<u32>> {
        let mut last = None;
        for next in (size + 1..u64::BITS).take_while(|&next| self.folder.states(next).exists()) {
            last = Some(next);
            if self.is_enough(self.folder.nodes(next)?) {
                break;
            }
        }
        Ok(last)
    }

    /// The stored set of `size`, unless the search has passed it already. The sets of one search only
    /// grow, so a stored set that neither contains `reached` nor lies within it is refused.
    fn load_superset(&self, size: u32, reached: &B::Bdd) -> Result<Option<B::Bdd>> {
        let (system, file) = (self.system, self.folder.states(size));
        let stored = system.backend.load(&file, Role::States)?;
        if system.is_empty(&system.difference(reached, &stored)?) {
            Ok(Some(stored))
        } else if system.is_empty(&system.difference(&stored, reached)?) {
            Ok(None)
        } else {
            Err(foreign(&file, NOT_MET))
        }
    }
}
