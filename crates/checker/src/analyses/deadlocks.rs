//! Deadlocks: the reachable states that have no successor. For the reachable set S, they are
//! S \ Prev(S).
//!
//! Every successor of a state of S is in S. So a state of S is in Prev(S) exactly if it enables some
//! relation, which means that it is in Prev(true). With many relations we take Prev(true), since its
//! cost does not depend on S. With one joint relation we take Prev(S), as the paper does.

use strata_api::{BddBackend, Result};

use super::state_space::StateSpace;
use super::states::States;
use crate::encode::Direction;

impl<'a, B: BddBackend> StateSpace<'a, B> {
    /// The reachable states that have no successor. In a network, these are the fixed points.
    pub fn deadlocks(&self) -> Result<States<'a, B>> {
        let (system, reached) = (&self.system, &self.reachable.bdd);
        let (backend, relations) = (system.backend, system.relations().len());
        let targets = if relations == 1 { reached.clone() } else { backend.constant(true)? };
        let mut stuck = reached.clone();
        for relation in system.relations() {
            if system.is_empty(&stuck) {
                break;
            }
            let enabling = system.image(&targets, relation, Direction::Backward)?;
            stuck = system.difference(&stuck, &enabling)?;
            self.environment.progress(&|| {
                let nodes = backend.nodes(&stuck)?;
                Ok(format!("relation {} of {relations}, {nodes} nodes", relation + 1))
            })?;
        }
        Ok(self.reachable.with_bdd(stuck))
    }
}
