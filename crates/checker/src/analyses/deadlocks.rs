//! Deadlocks: the reachable states that have no successor. For the reachable set S, they are
//! S \ Prev(S).
//!
//! Every successor of a state of S is in S. So a state of S is in Prev(S) exactly if it enables some
//! relation, which means that it is in Prev(true). With many relations we take Prev(true), since its
//! cost does not depend on S. With one joint relation we take Prev(S), as the paper does.
//!
//! Each subtraction is a pass over the set, so one for each relation would take quadratic time. So in
//! a large model only the first few relations get a pass of their own, and the others are joined into
//! batches.

use std::cmp::Reverse;
use std::ops::Range;

use strata_api::{BddBackend, Result};

use super::state_space::StateSpace;
use super::states::States;
use crate::encode::{Direction, batches};

/// Up to this many relations are all subtracted one by one.
const FEW_RELATIONS: usize = 128;
/// Of more relations, the first so many are. They often leave no state, and then the others need no
/// product at all.
const SINGLE_RELATIONS: usize = 16;

impl<'a, B: BddBackend> StateSpace<'a, B> {
    /// The reachable states that have no successor. In a network, these are the fixed points.
    pub fn deadlocks(&self) -> Result<States<'a, B>> {
        let (system, reached) = (&self.system, &self.reachable.bdd);
        let (backend, relations) = (system.backend, system.relations().len());
        let targets = if relations == 1 { reached.clone() } else { backend.constant(true)? };
        let enabling = |relation: usize| system.image(&targets, relation, Direction::Backward);
        let singles = if relations <= FEW_RELATIONS { relations } else { SINGLE_RELATIONS };
        let mut stuck = self.subtract(reached.clone(), "relation", singles, &enabling)?;
        if singles < relations && !system.is_empty(&stuck) {
            let batches = self.in_batches(singles..relations, &enabling)?;
            stuck = self.subtract(stuck, "batch", batches.len(), &|at| Ok(batches[at].clone()))?;
        }
        Ok(self.reachable.with_bdd(stuck))
    }

    /// Takes `count` sets from `states`, and stops early if none are left. `noun` is what the progress
    /// calls such a set.
    fn subtract(
        &self,
        mut states: B::Bdd,
        noun: &str,
        count: usize,
        set: &dyn Fn(usize) -> Result<B::Bdd>,
    ) -> Result<B::Bdd> {
        for at in 0..count {
            if self.system.is_empty(&states) {
                break;
            }
            states = self.system.difference(&states, &set(at)?)?;
            self.environment.progress(&|| {
                let nodes = self.backend().nodes(&states)?;
                Ok(format!("{noun} {} of {count}, {nodes} nodes", at + 1))
            })?;
        }
        Ok(states)
    }

    /// A few sets whose union is the states that enable any of `relations`, the lowest first.
    fn in_batches(
        &self,
        relations: Range<usize>,
        enabling: &dyn Fn(usize) -> Result<B::Bdd>,
    ) -> Result<Vec<B::Bdd>> {
        let (system, backend) = (&self.system, self.backend());
        let mut relations: Vec<usize> = relations.collect();
        relations.sort_by_key(|&at| Reverse((system.span(at).start, system.span(at).end)));
        let spans: Vec<Range<u32>> = relations.iter().map(|&at| system.span(at)).collect();
        // Most peers leave it to the harness to count nodes, which must not make them look slow.
        let nodes = |f: &B::Bdd| self.environment.untimed(&|| backend.nodes(f));
        // The budget sets no limit here, so that every backend makes the same batches.
        let batches = batches(backend, &spans, &|at| enabling(relations[at]), &nodes, u64::MAX)?;
        Ok(batches.into_iter().map(|batch| batch.states).collect())
    }
}
