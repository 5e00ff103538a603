//! Comparing and hashing BDDs.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::diagram::{Handle, Order};
use crate::error::Outcome;
use crate::operations::{self, order};
use crate::tiers::Dispatcher;
use crate::{Bdd, Error, Result};

impl Bdd {
    /// Whether both are the same function. It makes no BDD.
    #[inline]
    pub fn equals(&self, other: &Bdd) -> Result<bool> {
        self.check_engine(other)?;
        self.engine.0.store.monitor.check_cancelled()?;
        self.handle.equals_at_once(&other.handle).map_or_else(|| self.equals_by_shape(other), Ok)
    }

    #[inline(never)]
    fn equals_by_shape(&self, other: &Bdd) -> Result<bool> {
        if let Some(known) = self.handle.known_equality(&other.handle) {
            return Ok(known);
        }
        self.engine.read([&self.handle, &other.handle], equals)
    }

    /// Whether `other` is true wherever this function is: for sets, whether it is a subset.
    pub fn entails(&self, other: &Bdd) -> Result<bool> {
        self.check_engine(other)?;
        self.engine.read([&self.handle, &other.handle], |dispatcher, [f, g], _| {
            Ok(!operations::intersects(dispatcher, f, &!g.clone())?)
        })
    }

    /// A hash of the function, which is the same in every engine and under every order. It is no
    /// stored format, and may change with a release.
    ///
    /// The first call visits every node, and later ones take constant time.
    pub fn fingerprint(&self) -> Result<u64> {
        self.read(operations::fingerprint)
    }

    /// Does the work of a trait's method, which has no way to report an error. So it goes on in
    /// spite of a cancellation.
    fn infallibly<T>(&self, work: impl FnOnce(&mut Dispatcher) -> Outcome<T>) -> T {
        // The engine is unlocked before the panic, so that it stays usable.
        let outcome = self.engine.0.uncancelled(work);
        outcome.unwrap_or_else(|stop| panic!("cannot compare or hash a BDD: {}", Error::from(stop)))
    }
}

fn equals(dispatcher: &mut Dispatcher, [f, g]: [&Handle; 2], _: &Order) -> Outcome<bool> {
    f.known_equality(g).map_or_else(|| operations::equals(dispatcher, f, g), Ok)
}

/// Whether both are the same function in the same engine. It cannot be cancelled.
///
/// # Panics
///
/// If the work runs out of memory or disk, or a temporary file cannot be read.
/// [`Bdd::equals`] returns that error instead.
impl PartialEq for Bdd {
    #[inline]
    fn eq(&self, other: &Bdd) -> bool {
        let (f, g) = (&self.handle, &other.handle);
        let by_shape = || self.infallibly(|dispatcher| order::read(dispatcher, [f, g], equals));
        Arc::ptr_eq(&self.engine.0, &other.engine.0)
            && f.equals_at_once(g).or_else(|| f.known_equality(g)).unwrap_or_else(by_shape)
    }
}

impl Eq for Bdd {}

/// Hashes the [fingerprint](Bdd::fingerprint). It cannot be cancelled.
///
/// # Panics
///
/// If the work runs out of memory or disk, or a temporary file cannot be read.
/// [`Bdd::fingerprint`] returns that error instead.
impl Hash for Bdd {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.infallibly(|dispatcher| {
            order::read(dispatcher, [&self.handle], |dispatcher, [f], order| {
                operations::fingerprint(dispatcher, f, order)
            })
        }));
    }
}
