//! The reachable states of a model, together with its transitions.

use strata_api::{BddBackend, Result};

use super::states::States;
use crate::encode::TransitionSystem;
use crate::environment::Environment;
use crate::search::{PreparedModel, explore};

/// The reachable states of a model and its transitions, as BDDs of the package `B`.
///
/// It exists only inside [`Checker::explore`](crate::Checker::explore), because some packages must
/// run their caller on a thread of their own.
pub struct StateSpace<'a, B: BddBackend> {
    pub(super) system: TransitionSystem<'a, B>,
    pub(super) reachable: States<'a, B>,
    pub(super) environment: &'a dyn Environment,
}

impl<'a, B: BddBackend> StateSpace<'a, B> {
    /// The initial states, and all states that they lead to.
    pub fn reachable(&self) -> &States<'a, B> {
        &self.reachable
    }
}

/// For the `bench` program. Any release may change these.
#[doc(hidden)]
impl<'a, B: BddBackend> StateSpace<'a, B> {
    /// Finds the reachable states of `prepared`, and returns what `analyse` makes of them.
    pub fn explore<T: Send>(
        prepared: &mut PreparedModel,
        environment: &dyn Environment,
        mut analyse: impl FnMut(StateSpace<B>) -> Result<T> + Send,
    ) -> Result<T> {
        let mut answer: Option<T> = None;
        explore::<B>(prepared, environment, &mut |encoded, system, reached| {
            let reachable = States::new(system.backend, encoded, reached.clone());
            answer = Some(analyse(StateSpace { system, reachable, environment })?);
            Ok(())
        })?;
        Ok(answer.expect("a search that succeeds has run the analysis"))
    }

    pub fn backend(&self) -> &'a B {
        self.system.backend
    }

    /// The number of relational products since the last call.
    pub fn take_steps(&self) -> u64 {
        self.system.take_steps()
    }

    /// Frees the relations, and keeps the reachable states.
    pub fn into_reachable(self) -> States<'a, B> {
        self.reachable
    }
}
