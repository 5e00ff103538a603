//! Writes the first state set of each size, and passes over those that are stored already.
//!
//! The search always starts from the initial states, and compares its first sets with the stored
//! ones. That shows that the folder has the same initial states and strategy. The future of a
//! breadth-first search depends only on the set that it has reached, so it then skips ahead to the
//! last stored set. The other strategies have more state than that, and repeat every step.

use std::time::{Duration, Instant};

use strata_api::file::Role;
use strata_api::{BddBackend, Result};

use super::folder::{DumpFolder, foreign, size_of};
use crate::tasks::options::Strategy;
use crate::tasks::search::Search;
use crate::tasks::subject::Attempt;
use crate::tasks::symbolic::{Plan, System};
use crate::tasks::watching::watch;
use crate::tasks::{Answer, Context};

/// A search skips ahead once it has matched so many stored sets, or has a set of this size.
const SETS_TO_MATCH: u32 = 4;
const SIZE_TO_MATCH: u32 = 16;
/// A step that writes no file is reported if the last report is this old.
const REPORT_INTERVAL: Duration = Duration::from_secs(10);
const NOT_MET: &str = "holds a set that this search does not meet";

pub struct Sets<'a, B: BddBackend> {
    pub plan: &'a Plan<'a>,
    pub system: &'a System<'a, B>,
    pub strategy: Strategy,
    pub folder: DumpFolder<'a>,
    pub max_nodes: Option<u64>,
    pub context: &'a Context<'a>,
}

impl<B: BddBackend> Sets<'_, B> {
    /// Searches until a set has `max_nodes` or all states are reached.
    pub fn write(&self) -> Result<Attempt<Answer>> {
        let Self { plan, system, strategy, folder, context, .. } = *self;
        let backend = system.backend;
        // With one relation, every strategy meets the sets of a breadth-first search. Chaining gets
        // each in one fused operation, where that search takes a product, a difference and a union.
        let is_joint = system.relations().len() == 1;
        let is_breadth_first = is_joint || strategy == Strategy::Bfs;
        let strategy = if is_joint { Strategy::Chaining } else { strategy };
        let mut search = Search::new(system, plan.initial(backend)?, strategy);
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
                && let Some(marking) = plan.overflow(backend, &search.reached)?
            {
                return Ok(Attempt::Overflow(marking));
            }
            if is_new {
                backend.save(&search.reached, &file)?;
                context.milestone(format!("wrote {}, of {nodes} nodes", file.display()));
                reported = Instant::now();
            } else if is_first && !has_skipped {
                if !backend.equal(&search.reached, &backend.load(&file, Role::States)?)? {
                    return Err(foreign(&file, NOT_MET));
                }
                matched += 1;
            } else if reported.elapsed() > REPORT_INTERVAL {
                context.milestone(format!("the reached set has {nodes} nodes"));
                reported = Instant::now();
            }
            if is_last {
                let count = backend.count(&search.reached)?;
                return Ok(Attempt::Done(Answer::of_states(count, system.take_steps())));
            }
            if is_breadth_first
                && is_first
                && (matched >= SETS_TO_MATCH || size >= SIZE_TO_MATCH)
                && let Some(target) = self.last_in_a_row(size)?
                && seen_sizes & 1 << target == 0
                && let Some(states) = self.load_superset(target, &search.reached)?
            {
                context.milestone(format!("going on from {}", folder.states(target).display()));
                (search, has_skipped) = (Search::new(system, states, strategy), true);
                continue;
            }
            context.progress(|| search.describe())?;
            is_complete = !watch(backend, context, || context.timed(backend, || search.grow()))?;
        }
    }

    fn is_enough(&self, nodes: u64) -> bool {
        self.max_nodes.is_some_and(|most| nodes >= most)
    }

    /// The last of the sizes that follow `size` with no file missing, and with no set before it
    /// that ends the dump. The search takes the steps over a gap, since a file may be lost there.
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

    /// The stored set of `size`, unless the search has passed it already. Of two sets of one search
    /// the later contains the earlier, so any other set is refused.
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
