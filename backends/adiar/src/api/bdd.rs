use std::sync::Arc;

use crate::diagram::Handle;
use crate::error::Outcome;
use crate::tiers::Dispatcher;
use crate::{Engine, Error, Result};

/// A Boolean function. It never changes, is cheap to clone, and is `Send` and `Sync`.
///
/// `!&f` is its negation. `&f & &g`, `&f | &g` and `&f ^ &g` give a [`Result`](crate::Result),
/// since any operation may have to use the disk.
#[derive(Clone)]
pub struct Bdd {
    pub(crate) engine: Engine,
    pub(crate) handle: Handle,
}

impl Bdd {
    pub(crate) fn new(engine: &Engine, handle: Handle) -> Self {
        Self { engine: engine.clone(), handle }
    }

    /// The BDD that `work` makes while it has this BDD's engine locked.
    pub(crate) fn derive(
        &self,
        work: impl FnOnce(&mut Dispatcher) -> Outcome<Handle>,
    ) -> Result<Bdd> {
        let handle = work(&mut self.engine.lock()?)?;
        Ok(Bdd::new(&self.engine, handle))
    }

    pub(crate) fn check_engine(&self, other: &Bdd) -> Result<()> {
        match Arc::ptr_eq(&self.engine.0, &other.engine.0) {
            true => Ok(()),
            false => Err(Error::Invalid("the operands belong to different engines".into())),
        }
    }

    /// The engine that holds it.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Its value, if it is constant.
    pub fn as_constant(&self) -> Option<bool> {
        self.handle.as_constant()
    }
}

impl std::ops::Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd { engine: self.engine, handle: !self.handle }
    }
}

impl std::ops::Not for &Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        !self.clone()
    }
}

impl std::fmt::Debug for Bdd {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.as_constant() {
            Some(value) => write!(formatter, "Bdd({value})"),
            None => write!(formatter, "Bdd(..)"),
        }
    }
}
