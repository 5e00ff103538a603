//! The model and its reachable states, as every step of the search for attractors reads them.

use std::cell::Cell;

use num_bigint::BigUint;
use strata_api::{BddBackend, Result};

use crate::analyses::StateSpace;
use crate::encode::{EncodedModel, TransitionSystem};
use crate::environment::Environment;

/// A view of a [`StateSpace`] that can be copied.
pub struct Space<'a, B: BddBackend> {
    pub backend: &'a B,
    pub system: &'a TransitionSystem<'a, B>,
    pub encoded: &'a EncodedModel<'a>,
    pub reachable: &'a B::Bdd,
    pub environment: &'a dyn Environment,
}

impl<'a, B: BddBackend> Space<'a, B> {
    pub fn of(space: &'a StateSpace<'a, B>) -> Self {
        let StateSpace { system, reachable, environment, .. } = space;
        let (backend, encoded) = (system.backend, reachable.encoded);
        Self { backend, system, encoded, reachable: &reachable.bdd, environment: *environment }
    }

    /// The nodes of a set. Most peers leave it to the harness to count, so it is off the clock.
    pub fn nodes(&self, states: &B::Bdd) -> Result<u64> {
        self.environment.untimed(&|| self.backend.nodes(states))
    }

    /// The states of a set, counted off the clock.
    pub fn count(&self, states: &B::Bdd) -> Result<BigUint> {
        let count = Cell::default();
        self.environment.untimed(&|| {
            count.set(self.backend.count(states)?.states);
            Ok(0)
        })?;
        Ok(count.into_inner())
    }
}

impl<B: BddBackend> Clone for Space<'_, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: BddBackend> Copy for Space<'_, B> {}
