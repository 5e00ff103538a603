//! CUDD: a table for each variable, complement edges, and `Cudd_bddAndAbstract` as its product.
#![cfg(feature = "library")]
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod manager;
#[allow(unsafe_code)]
mod operations;

use std::cell::OnceCell;
use std::collections::BTreeSet;

pub use manager::Bdd;
use manager::Manager;
use strata_api::{
    BddBackend, Config, Info, Node, Operator, Reorder, Result, Substitution, Var, VariableSet,
    graph, tables,
};

/// The backend `cudd`.
pub struct Cudd {
    config: Config,
    manager: Manager,
    /// The pairs that `Cudd_bddVarMap` exchanges. Setting other ones would empty the cache.
    exchanged: OnceCell<Vec<(Var, Var)>>,
}

/// A relation, with the variables that each direction quantifies and renames.
pub struct Relation {
    bdd: Bdd,
    current: Bdd,
    next: Bdd,
    /// `x = x'` for the written bits, unless they are all the bits.
    identity: Option<Bdd>,
}

impl Cudd {
    /// Whether the manager's one map exchanges just these pairs. The first renaming in which no
    /// variable occurs twice sets that map, and its inverse then fits too.
    fn exchanges(&self, pairs: &[(Var, Var)]) -> Result<bool> {
        let mut sorted: Vec<(Var, Var)> =
            pairs.iter().map(|&(x, y)| (x.min(y), x.max(y))).collect();
        sorted.sort_unstable();
        let distinct: BTreeSet<Var> = pairs.iter().flat_map(|&(x, y)| [x, y]).collect();
        if pairs.is_empty() || distinct.len() < 2 * pairs.len() {
            return Ok(false);
        }
        if self.exchanged.get().is_none() {
            self.manager.set_exchange(&sorted)?;
        }
        Ok(*self.exchanged.get_or_init(|| sorted.clone()) == sorted)
    }

    /// Moves the written bits of `f` from the variables of the cube `from` to their partners.
    fn rename(&self, f: &Bdd, from: &Bdd, relation: &Relation) -> Result<Bdd> {
        match &relation.identity {
            // `Cudd_bddPermute` would rebuild all of `f`. This stops below the last written bit.
            Some(identity) => self.manager.and_exists(f, identity, from),
            None => self.manager.swap_partners(f),
        }
    }
}

/// A set of variables, as their conjunction.
struct Cube<'a>(&'a Manager, Bdd);

impl VariableSet<Bdd> for Cube<'_> {
    fn exists(&self, f: &Bdd) -> Result<Bdd> {
        self.0.exists(f, &self.1)
    }

    fn forall(&self, f: &Bdd) -> Result<Bdd> {
        self.0.forall(f, &self.1)
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        self.0.and_exists(f, g, &self.1)
    }
}

impl BddBackend for Cudd {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        let version = Ok(strata_cudd_link::version());
        Info { name: "cudd", version, keeps_budget: true, uses_threads: false }
    }

    fn takes_full_tables() -> bool {
        true
    }

    fn reorders() -> bool {
        true
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        let manager = Manager::start(config)?;
        Ok(work(&Self { config: config.clone(), manager, exchanged: OnceCell::new() }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn levels(&self) -> Result<Option<Vec<u32>>> {
        Ok((self.config.reorder != Reorder::Off).then(|| self.manager.levels()))
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        self.manager.constant(value)
    }

    fn variable(&self, var: Var) -> Result<Bdd> {
        self.manager.variable(var)
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        let constants: [Bdd; 2] = [self.constant(false)?, self.constant(true)?];
        graph::import(nodes, constants, |var, low, high| self.manager.node(var, low, high))
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        graph::export(&self.manager, f.edge(), sink)
    }

    fn not(&self, f: &Bdd) -> Result<Bdd> {
        self.manager.not(f)
    }

    fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        self.manager.apply(operator, f, g)
    }

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        self.manager.ite(f, g, h)
    }

    fn exists(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        self.manager.exists(f, &tables::variable_set(self, vars)?)
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &[Var]) -> Result<Bdd> {
        self.manager.and_exists(f, g, &tables::variable_set(self, vars)?)
    }

    fn variable_set<'a>(&'a self, cube: &Bdd) -> Result<Box<dyn VariableSet<Bdd> + 'a>> {
        Ok(Box::new(Cube(&self.manager, cube.clone())))
    }

    fn support_cube(&self, f: &Bdd) -> Result<Bdd> {
        self.manager.support(f)
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Bdd>> {
        let permutation = self.manager.permutation(pairs)?;
        if !self.exchanges(pairs)? {
            return Ok(Box::new(move |f| self.manager.permute(f, &permutation)));
        }
        let mut new_names: Vec<Var> = pairs.iter().map(|&(_, new)| new).collect();
        new_names.sort_unstable();
        let new_names: Bdd = tables::variable_set(self, &new_names)?;
        // The exchange is the renaming if `f` has none of the new names. Both steps use the cache.
        Ok(Box::new(move |f| match self.manager.exists(f, &new_names)? == *f {
            true => self.manager.exchange(f),
            false => self.manager.permute(f, &permutation),
        }))
    }

    fn composition<'a>(&'a self, functions: Vec<(Var, Bdd)>) -> Result<Substitution<'a, Bdd>> {
        if let [(var, function)] = &functions[..] {
            let (var, function) = (*var, function.clone());
            return Ok(Box::new(move |f| self.manager.compose(f, var, &function)));
        }
        let functions = self.manager.functions(functions)?;
        Ok(Box::new(move |f| self.manager.compose_all(f, &functions)))
    }

    fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd> {
        self.manager.simplify(f, care)
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f == g)
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        graph::as_constant(&self.manager, &f.edge())
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        Ok(graph::pick(&self.manager, &f.edge()))
    }

    fn relation(&self, relation: &Bdd, written: &[u32]) -> Result<Relation> {
        let cube = |offset: Var| {
            tables::variable_set(
                self,
                &written.iter().map(|bit| 2 * bit + offset).collect::<Vec<_>>(),
            )
        };
        let is_local: bool = written.len() < self.config.variables as usize / 2;
        Ok(Relation {
            bdd: relation.clone(),
            current: cube(0)?,
            next: cube(1)?,
            identity: is_local.then(|| tables::identity(self, written)).transpose()?,
        })
    }

    fn next(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.manager.and_exists(states, &relation.bdd, &relation.current)?;
        self.rename(&primed, &relation.next, relation)
    }

    fn prev(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.rename(states, &relation.current, relation)?;
        self.manager.and_exists(&primed, &relation.bdd, &relation.next)
    }
}
