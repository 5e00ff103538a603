//! The default form of a prepared set of variables.

use crate::{BddBackend, Result, Var, VariableSet};

/// The set for a package that takes its variables as an ascending list.
pub(super) struct VariableList<'a, B> {
    pub(super) backend: &'a B,
    pub(super) vars: Vec<Var>,
}

impl<B: BddBackend> VariableSet<B::Bdd> for VariableList<'_, B> {
    fn exists(&self, f: &B::Bdd) -> Result<B::Bdd> {
        self.backend.exists(f, &self.vars)
    }

    fn forall(&self, f: &B::Bdd) -> Result<B::Bdd> {
        self.backend.forall(f, &self.vars)
    }

    fn and_exists(&self, f: &B::Bdd, g: &B::Bdd) -> Result<B::Bdd> {
        self.backend.and_exists(f, g, &self.vars)
    }
}
