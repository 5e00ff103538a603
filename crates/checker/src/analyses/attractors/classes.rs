//! Divides states into *classes* by the bits that no step changes, such as the inputs of a network.
//!
//! No path leads from one class to another. So one search can work on all classes at once, with a pivot
//! of its own in each.

use serde::{Deserialize, Serialize};
use strata_api::{BddBackend, Result, Var};

use super::space::Space;
use crate::encode::EncodedModel;

/// Two states are in one class if they differ only in *open* bits.
#[derive(Clone, Serialize, Deserialize)]
pub struct Classes {
    /// The BDD variables of those bits, ascending.
    pub open: Vec<Var>,
}

impl Classes {
    /// All states are in one class.
    pub fn one(encoded: &EncodedModel) -> Self {
        Self { open: (0..encoded.variables()).step_by(2).collect() }
    }

    /// Only the bits that some step from `region` may change are open.
    pub fn within<B: BddBackend>(space: Space<B>, region: &B::Bdd) -> Result<Self> {
        let mut is_open: Vec<bool> = vec![false; space.encoded.variables() as usize / 2];
        for moves in space.encoded.moves(space.backend) {
            let (steps, written) = moves?;
            if written.iter().any(|&bit| !is_open[bit as usize])
                && !space.system.is_empty(&space.system.intersection(region, &steps)?)
            {
                written.iter().for_each(|&bit| is_open[bit as usize] = true);
            }
        }
        let vars = (0..).step_by(2).zip(is_open);
        Ok(Self { open: vars.filter_map(|(var, is_open)| is_open.then_some(var)).collect() })
    }

    /// All states of the classes that `states` meet.
    pub fn of<B: BddBackend>(&self, space: Space<B>, states: &B::Bdd) -> Result<B::Bdd> {
        if space.system.is_empty(states) || self.open.is_empty() {
            return Ok(states.clone());
        }
        space.backend.exists(states, &self.open)
    }

    /// Whether no class has two of `states`.
    pub fn separate<B: BddBackend>(&self, space: Space<B>, states: &B::Bdd) -> Result<bool> {
        Ok(space.count(states)? << self.open.len() == space.count(&self.of(space, states)?)?)
    }

    /// The least of `states` in each class.
    pub fn pick<B: BddBackend>(&self, space: Space<B>, states: &B::Bdd) -> Result<B::Bdd> {
        let Space { backend, system, .. } = space;
        let Some(picked) = backend.pick(states)? else { return Ok(states.clone()) };
        let least = single(space, &picked)?;
        if system.is_empty(&system.difference(states, &self.of(space, &least)?)?) {
            return Ok(least);
        }
        if self.separate(space, states)? {
            return Ok(states.clone());
        }
        let mut states = states.clone();
        for &var in &self.open {
            let is_set = backend.variable(var)?;
            let can_be_clear = backend.and_exists(&states, &backend.not(&is_set)?, &self.open)?;
            states = system.difference(&states, &system.intersection(&can_be_clear, &is_set)?)?;
        }
        Ok(states)
    }
}

/// The set of the one state whose true BDD variables are `picked`.
pub fn single<B: BddBackend>(space: Space<B>, picked: &[Var]) -> Result<B::Bdd> {
    let current = (0..space.encoded.variables()).step_by(2);
    let literals: Vec<(Var, bool)> =
        current.map(|var| (var, picked.binary_search(&var).is_ok())).collect();
    space.backend.cube(&literals)
}
