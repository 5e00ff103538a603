//! Substituting variables or functions for variables.

use std::sync::Arc;

use crate::diagram::Handle;
use crate::memory::Charge;
use crate::node::check_variable;
use crate::operations::substitution::{self, Compose, Variables};
use crate::{Bdd, Engine, Error, Result, Var};

/// What to put in place of some variables, all at the same time.
///
/// Prepare it once for a loop. The hybrid engine then finds the results of earlier calls in its
/// cache, also for the parts that a BDD shares with an earlier one.
///
/// ```
/// use strata_adiar::{Engine, Substitution};
///
/// let engine = Engine::new(16 << 20)?;
/// let (a, b) = (engine.var(0)?, engine.var(1)?);
/// let exchange = Substitution::renaming(&engine, [(0, 1), (1, 0)])?;
/// assert!(a.implies(&b)?.substitute(&exchange)?.equals(&b.implies(&a)?)?);
/// # Ok::<(), strata_adiar::Error>(())
/// ```
#[derive(Clone)]
pub struct Substitution(Arc<Prepared>);

struct Prepared {
    engine: Engine,
    vars: Variables,
    replacements: Replacements,
    _charge: Charge,
}

/// What takes the place of each of the variables.
enum Replacements {
    Variables(Vec<Var>),
    Functions(Vec<Handle>),
}

impl Substitution {
    /// Replaces each of these variables by the function beside it, which may depend on any variable.
    pub fn new(engine: &Engine, functions: &[(Var, &Bdd)]) -> Result<Self> {
        functions.iter().try_for_each(|(_, function)| engine.check_is(&function.engine))?;
        let handles = functions.iter().map(|&(var, function)| (var, function.handle.clone()));
        Self::prepare(engine, handles.collect(), Replacements::Functions)
    }

    /// Renames the first variable of each pair to the second. Variables that get the same name, or
    /// the name of one that stays, become one variable.
    pub fn renaming(engine: &Engine, pairs: impl IntoIterator<Item = (Var, Var)>) -> Result<Self> {
        let pairs: Vec<(Var, Var)> = pairs.into_iter().collect();
        pairs.iter().try_for_each(|&(_, new)| check_variable(new.into()).map(drop))?;
        Self::prepare(engine, pairs, Replacements::Variables)
    }

    fn prepare<T>(
        engine: &Engine,
        mut pairs: Vec<(Var, T)>,
        wrap: fn(Vec<T>) -> Replacements,
    ) -> Result<Self> {
        pairs.sort_unstable_by_key(|&(var, _)| var);
        let (vars, replacements): (Vec<Var>, Vec<T>) = pairs.into_iter().unzip();
        vars.last().map(|&last| check_variable(last.into())).transpose()?;
        if let Some(pair) = vars.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Invalid(format!(
                "variable {} is given two functions or names",
                pair[0]
            )));
        }
        let (vars, mut charge) = (Variables::new(vars), Charge::new(&engine.0.store));
        charge.raise_to(size_of::<Prepared>() + vars.heap_bytes() + size_of_val(&*replacements))?;
        let (engine, replacements) = (engine.clone(), wrap(replacements));
        Ok(Self(Arc::new(Prepared { engine, vars, replacements, _charge: charge })))
    }
}

impl std::fmt::Debug for Substitution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Substitution")
            .field("vars", &self.0.vars.list)
            .finish_non_exhaustive()
    }
}

impl Bdd {
    /// The function with a prepared substitution applied to it.
    pub fn substitute(&self, substitution: &Substitution) -> Result<Bdd> {
        let Prepared { engine, vars, replacements, .. } = &*substitution.0;
        self.engine.check_is(engine)?;
        self.derive(|dispatcher| match replacements {
            _ if self.as_constant().is_some() => Ok(self.handle.clone()),
            Replacements::Variables(new) => {
                substitution::rename(dispatcher, &self.handle, vars, new)
            }
            Replacements::Functions(functions) => {
                let operands: Vec<&Handle> = functions.iter().chain([&self.handle]).collect();
                dispatcher.compute(&Compose(vars), &operands)
            }
        })
    }

    /// The function with each of these variables replaced by the function beside it.
    ///
    /// All are replaced at the same time, so the functions may depend on any variable. In a loop, a
    /// [`Substitution`] is faster.
    pub fn compose(&self, substitutions: &[(Var, &Bdd)]) -> Result<Bdd> {
        self.substitute(&Substitution::new(&self.engine, substitutions)?)
    }

    /// Renames each variable. No two variables that occur may get the same name.
    ///
    /// If the renaming changes the order of the variables, its result can be exponentially larger.
    /// In a loop, a [`Substitution`] is faster.
    pub fn replace(&self, rename: impl Fn(Var) -> Var) -> Result<Bdd> {
        let old = self.support()?;
        let new: Vec<Var> = old.iter().map(|&var| rename(var)).collect();
        let mut by_name: Vec<(&Var, &Var)> = new.iter().zip(&old).collect();
        by_name.sort_unstable();
        if let Some([(name, first), (_, second)]) =
            by_name.windows(2).find(|two| two[0].0 == two[1].0)
        {
            return Err(Error::Invalid(format!(
                "the renaming is not one-to-one: it takes variables {first} and {second} to {name}"
            )));
        }
        let Some(&(&last, _)) = by_name.last() else { return Ok(self.clone()) };
        check_variable(last.into())?;
        let old = Variables::new(old);
        self.derive(|dispatcher| substitution::rename(dispatcher, &self.handle, &old, &new))
    }

    /// Adds `offset` to each variable. It takes constant time, except on a BDD in the hybrid
    /// engine's shared table, where it takes a step for each node that the cache does not have.
    pub fn shift(&self, offset: i32) -> Result<Bdd> {
        if self.as_constant().is_some() {
            return Ok(self.clone());
        }
        self.derive(|dispatcher| substitution::shift(dispatcher, &self.handle, offset))
    }
}
