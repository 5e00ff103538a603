//! Closes a set under the steps of a model, in the way that suits its update.

use strata_api::{BddBackend, Direction, Result};

use super::space::Space;
use crate::encode::TransitionSystem;
use crate::search::Closure;

/// A search that its caller drives, as a [`Closure`] is.
pub enum Explorer<'a, B: BddBackend> {
    Saturating(Closure<'a, B>),
    /// In a synchronous network we search only on cycles. There a state reaches exactly those that reach
    /// it, so both directions follow the steps forward. Saturation would gain nothing from one relation.
    Cycling {
        system: &'a TransitionSystem<'a, B>,
        found: B::Bdd,
        newest: B::Bdd,
    },
}

impl<'a, B: BddBackend> Explorer<'a, B> {
    pub fn new(space: Space<'a, B>, direction: Direction) -> Result<Self> {
        if !space.encoded.is_synchronous() {
            return Ok(Self::Saturating(Closure::new(space.system, direction)));
        }
        let none = space.backend.constant(false)?;
        Ok(Self::Cycling { system: space.system, found: none.clone(), newest: none })
    }

    /// `from` must be a part of `within`. In a synchronous network, its states must lie on cycles that
    /// stay in `within`.
    pub fn start(&mut self, from: &B::Bdd, within: &B::Bdd) -> Result<()> {
        match self {
            Self::Saturating(closure) => closure.start(from, within)?,
            Self::Cycling { found, newest, .. } => (*found, *newest) = (from.clone(), from.clone()),
        }
        Ok(())
    }

    /// Searches on for at most about `steps` steps, and says whether the set is complete.
    pub fn advance(&mut self, steps: u64) -> Result<bool> {
        match self {
            Self::Saturating(closure) => closure.advance(steps),
            Self::Cycling { system, found, newest } => {
                let next = system.joined_image(newest, system.relations(), Direction::Forward)?;
                *newest = system.difference(&next, found)?;
                *found = system.union(found, newest)?;
                Ok(system.is_empty(newest))
            }
        }
    }

    /// Whether [`advance`](Self::advance) is the backend's own search, and so may run for long.
    pub fn is_native(&self) -> bool {
        B::has_fixed_point() && matches!(self, Self::Saturating(_))
    }

    pub fn states(&self) -> B::Bdd {
        match self {
            Self::Saturating(closure) => closure.states(),
            Self::Cycling { found, .. } => found.clone(),
        }
    }
}
