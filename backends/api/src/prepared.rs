//! Sets and maps of variables that a package prepares once, and then uses in many calls.

use crate::{Result, Var};

/// Replaces some variables of a BDD, all at the same time. It must not outlive its backend.
pub type Substitution<'a, Bdd> = Box<dyn Fn(&Bdd) -> Result<Bdd> + 'a>;

/// A set of variables to quantify, in the form that its package takes.
pub trait VariableSet<Bdd> {
    /// `∃ set. f`
    fn exists(&self, f: &Bdd) -> Result<Bdd>;

    /// `∀ set. f`
    fn forall(&self, f: &Bdd) -> Result<Bdd>;

    /// `∃ set. f ∧ g`
    fn and_exists(&self, f: &Bdd, g: &Bdd) -> Result<Bdd>;
}

/// The name that each variable has after a renaming.
pub struct NewNames(Vec<Var>);

impl NewNames {
    /// Takes each renamed variable with its new name.
    pub fn new(pairs: &[(Var, Var)]) -> Self {
        let end: Var = pairs.iter().map(|&(old, _)| old + 1).max().unwrap_or(0);
        let mut names: Vec<Var> = (0..end).collect();
        for &(old, new) in pairs {
            names[old as usize] = new;
        }
        Self(names)
    }

    /// The new name of `var`, which is its old one unless it is renamed.
    pub fn of(&self, var: Var) -> Var {
        self.0.get(var as usize).copied().unwrap_or(var)
    }

    /// Whether the ascending `vars` still ascend strictly after the renaming.
    pub fn keeps_order(&self, vars: &[Var]) -> bool {
        vars.is_sorted_by(|&upper, &lower| self.of(upper) < self.of(lower))
    }
}
