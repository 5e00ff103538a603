//! Substituting variables or functions for variables.

use std::sync::{Arc, Mutex};

use crate::diagram::{Handle, Order};
use crate::error::Outcome;
use crate::memory::{Charge, Store, lock};
use crate::node::check_variable;
use crate::operations::order::{current_list, translated};
use crate::operations::substitution::{self, Compose, Variables};
use crate::tiers::Dispatcher;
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
    by_number: Table,
    /// The same by levels, with the generation of the order that it was last used in.
    by_level: Mutex<Option<(u64, Arc<Table>)>>,
}

struct Table {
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
        let by_number = Table::new(&engine.0.store, vars, wrap(replacements))?;
        let (engine, by_level) = (engine.clone(), Mutex::new(None));
        Ok(Self(Arc::new(Prepared { engine, by_number, by_level })))
    }
}

impl Prepared {
    fn by_level(&self, generation: u64, order: &Order) -> Outcome<Arc<Table>> {
        let mut known = lock(&self.by_level);
        if let Some((_, table)) = known.as_ref().filter(|known| known.0 == generation) {
            return Ok(Arc::clone(table));
        }
        let table = Arc::new(self.by_number.by_level(&self.engine.0.store, order)?);
        Ok(Arc::clone(&known.insert((generation, table)).1))
    }
}

impl Table {
    fn new(store: &Arc<Store>, vars: Vec<Var>, replacements: Replacements) -> Outcome<Self> {
        let (vars, mut charge) = (Variables::new(vars), Charge::new(store));
        let bytes = match &replacements {
            Replacements::Variables(new) => size_of_val(&**new),
            Replacements::Functions(functions) => size_of_val(&**functions),
        };
        charge.raise_to(size_of::<Prepared>() + vars.heap_bytes() + bytes)?;
        Ok(Self { vars, replacements, _charge: charge })
    }

    fn by_level(&self, store: &Arc<Store>, order: &Order) -> Outcome<Self> {
        let mut places: Vec<(Var, usize)> =
            self.vars.list.iter().map(|&var| order.level(var)).zip(0..).collect();
        places.sort_unstable();
        let (levels, places): (Vec<Var>, Vec<usize>) = places.into_iter().unzip();
        let replacements = match &self.replacements {
            Replacements::Variables(new) => {
                Replacements::Variables(places.iter().map(|&at| order.level(new[at])).collect())
            }
            Replacements::Functions(functions) => {
                Replacements::Functions(places.iter().map(|&at| functions[at].clone()).collect())
            }
        };
        Self::new(store, levels, replacements)
    }

    #[inline(always)]
    fn apply(&self, dispatcher: &mut Dispatcher, f: &Handle) -> Outcome<Handle> {
        match &self.replacements {
            _ if f.as_constant().is_some() => Ok(f.clone()),
            Replacements::Variables(new) => substitution::rename(dispatcher, f, &self.vars, new),
            Replacements::Functions(functions) if dispatcher.generation() == 0 => dispatcher
                .compute(&Compose(&self.vars), &Vec::from_iter(functions.iter().chain([f]))),
            Replacements::Functions(functions) => {
                let functions = current_list(dispatcher, functions)?;
                let operands = functions.iter().map(AsRef::as_ref).chain([f]);
                dispatcher.compute(&Compose(&self.vars), &Vec::from_iter(operands))
            }
        }
    }
}

impl std::fmt::Debug for Substitution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Substitution")
            .field("vars", &self.0.by_number.vars.list)
            .finish_non_exhaustive()
    }
}

impl Bdd {
    /// The function with a prepared substitution applied to it.
    pub fn substitute(&self, substitution: &Substitution) -> Result<Bdd> {
        let prepared = &*substitution.0;
        self.engine.check_is(&prepared.engine)?;
        self.engine.make(
            [&self.handle],
            #[inline(always)]
            |dispatcher, [f], order| match order.is_identity() {
                true => prepared.by_number.apply(dispatcher, f),
                false => prepared.by_level(dispatcher.generation(), order)?.apply(dispatcher, f),
            },
        )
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
        self.engine.make([&self.handle], |dispatcher, [f], order| {
            if order.is_identity() {
                return substitution::rename(dispatcher, f, &old, &new);
            }
            let name = |var: Var| old.list.binary_search(&var).map_or(var, |at| new[at]);
            translated(dispatcher, f, |level| order.level(name(order.var(level))))
        })
    }

    /// Adds `offset` to each variable. It takes constant time, except on a BDD in the hybrid
    /// engine's shared table, where it takes a step for each node that the cache does not have.
    /// Once the order may change, it is a [`Bdd::replace`].
    pub fn shift(&self, offset: i32) -> Result<Bdd> {
        if self.as_constant().is_some() {
            return Ok(self.clone());
        }
        self.engine.make([&self.handle], |dispatcher, [f], order| {
            if dispatcher.has_fixed_order() {
                return substitution::shift(dispatcher, f, offset);
            }
            for var in order.vars_on(dispatcher.support(f)?) {
                check_variable(i64::from(var) + i64::from(offset))?;
            }
            translated(dispatcher, f, |level| {
                order.level(order.var(level).wrapping_add_signed(offset))
            })
        })
    }
}
