//! What is known of where a formula holds, while some of its fixed points are unfinished.

use strata_api::{BddBackend, Result};

use crate::encode::TransitionSystem;

/// Two subsets of a set that the caller knows, its *scope*. The formula holds in all states of the
/// first, and in no state of the scope outside the second.
pub struct Bounds<B: BddBackend> {
    pub surely: B::Bdd,
    /// It is absent if it is the same as `surely`.
    maybe: Option<B::Bdd>,
}

impl<B: BddBackend> Clone for Bounds<B> {
    fn clone(&self) -> Self {
        Self { surely: self.surely.clone(), maybe: self.maybe.clone() }
    }
}

impl<B: BddBackend> Bounds<B> {
    pub fn exactly(states: B::Bdd) -> Self {
        Self { surely: states, maybe: None }
    }

    pub fn between(surely: B::Bdd, maybe: B::Bdd, backend: &B) -> Result<Self> {
        let maybe = (!backend.equal(&surely, &maybe)?).then_some(maybe);
        Ok(Self { surely, maybe })
    }

    pub fn maybe(&self) -> &B::Bdd {
        self.maybe.as_ref().unwrap_or(&self.surely)
    }

    pub fn is_exact(&self) -> bool {
        self.maybe.is_none()
    }

    /// The bounds of the negation.
    pub fn negated(&self, scope: &B::Bdd, system: &TransitionSystem<B>) -> Result<Self> {
        let maybe = self.maybe.as_ref().map(|_| system.difference(scope, &self.surely));
        Ok(Self { surely: system.difference(scope, self.maybe())?, maybe: maybe.transpose()? })
    }

    /// Applies a function that never gives fewer states for more.
    pub fn map(&self, backend: &B, f: impl Fn(&B::Bdd) -> Result<B::Bdd>) -> Result<Self> {
        self.zip(self, backend, |states, _| f(states))
    }

    pub fn and(&self, other: &Self, system: &TransitionSystem<B>) -> Result<Self> {
        self.zip(other, system.backend, |a, b| system.intersection(a, b))
    }

    pub fn or(&self, other: &Self, system: &TransitionSystem<B>) -> Result<Self> {
        self.zip(other, system.backend, |a, b| system.union(a, b))
    }

    pub fn xor(&self, other: &Self, scope: &B::Bdd, system: &TransitionSystem<B>) -> Result<Self> {
        let only = |a: &Self, b: &Self| a.and(&b.negated(scope, system)?, system);
        only(self, other)?.or(&only(other, self)?, system)
    }

    fn zip(
        &self,
        other: &Self,
        backend: &B,
        f: impl Fn(&B::Bdd, &B::Bdd) -> Result<B::Bdd>,
    ) -> Result<Self> {
        let surely = f(&self.surely, &other.surely)?;
        if self.is_exact() && other.is_exact() {
            return Ok(Self::exactly(surely));
        }
        Self::between(surely, f(self.maybe(), other.maybe())?, backend)
    }
}
