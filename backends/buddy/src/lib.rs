//! BuDDy: one table of plain nodes, with `bdd_appex` and `bdd_replace` as its product.
#![cfg(feature = "library")]
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod kernel;
#[allow(unsafe_code)]
mod operations;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub use kernel::Bdd;
use kernel::Kernel;
use operations::Renaming;
use strata_api::{
    BddBackend, Config, Info, Node, Operator, Reorder, Result, Substitution, Var, VariableSet,
    graph, tables,
};

/// The backend `buddy`.
pub struct Buddy {
    config: Config,
    /// Relations that write the same bits share these, and so share entries in BuDDy's caches.
    supports: RefCell<HashMap<Vec<u32>, Rc<Support>>>,
    // Last, so that the handles above are released first.
    kernel: Kernel,
}

/// A relation, with the variables that each direction quantifies and renames.
pub struct Relation {
    bdd: Bdd,
    support: Rc<Support>,
}

struct Support {
    current: Bdd,
    next: Bdd,
    to_current: Renaming,
    to_next: Renaming,
}

impl Buddy {
    fn prepare(&self, written: &[u32]) -> Result<Support> {
        Ok(Support {
            current: self.conjunction(written.iter().map(|bit| 2 * bit))?,
            next: self.conjunction(written.iter().map(|bit| 2 * bit + 1))?,
            to_current: self.kernel.renaming(written.iter().map(|bit| (2 * bit + 1, 2 * bit))),
            to_next: self.kernel.renaming(written.iter().map(|bit| (2 * bit, 2 * bit + 1))),
        })
    }

    fn conjunction(&self, variables: impl Iterator<Item = Var>) -> Result<Bdd> {
        self.cube(&variables.map(|var| (var, true)).collect::<Vec<_>>())
    }
}

/// A set of variables, as their conjunction.
struct Cube<'a>(&'a Kernel, Bdd);

impl VariableSet<Bdd> for Cube<'_> {
    fn exists(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.0.exists(f, &self.1))
    }

    fn forall(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.0.forall(f, &self.1))
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(self.0.and_exists(f, g, &self.1))
    }
}

impl BddBackend for Buddy {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        Info {
            name: "buddy",
            version: Ok(kernel::version()),
            keeps_budget: true,
            uses_threads: false,
        }
    }

    fn takes_full_tables() -> bool {
        true
    }

    fn reorders() -> bool {
        true
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("BuDDy", kernel::MOST_VARIABLES)?;
        Ok(work(&Self {
            config: config.clone(),
            supports: RefCell::default(),
            kernel: Kernel::start(config)?,
        }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn levels(&self) -> Result<Option<Vec<u32>>> {
        let levels = (0..self.config.variables).map(|var| self.kernel.level(var));
        Ok((self.config.reorder != Reorder::Off).then(|| levels.collect()))
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        Ok(self.kernel.constant(value))
    }

    fn variable(&self, var: Var) -> Result<Bdd> {
        Ok(self.kernel.variable(var))
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        // Growing first spares the collections and the rehashing of a table that is filling up.
        self.kernel.reserve(tables::room_for(nodes.size_hint().0 as u64));
        let mut imported: u64 = 0;
        let constants: [Bdd; 2] = [false, true].map(|value| self.kernel.constant(value));
        let root: Bdd = graph::import(nodes, constants, |var, low, high| {
            imported += 1;
            Ok(self.kernel.node(var, low, high))
        })?;
        self.kernel.reserve(tables::room_for(imported));
        Ok(root)
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        graph::export(&self.kernel, f.edge(), sink)
    }

    fn not(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.not(f))
    }

    fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.apply(operator, f, g))
    }

    fn apply_negated(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.apply_negated(operator, f, g))
    }

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.ite(f, g, h))
    }

    fn exists(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.kernel.exists(f, &self.conjunction(vars.iter().copied())?))
    }

    fn forall(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.kernel.forall(f, &self.conjunction(vars.iter().copied())?))
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.kernel.and_exists(f, g, &self.conjunction(vars.iter().copied())?))
    }

    fn variable_set<'a>(&'a self, cube: &Bdd) -> Result<Box<dyn VariableSet<Bdd> + 'a>> {
        Ok(Box::new(Cube(&self.kernel, cube.clone())))
    }

    fn support_cube(&self, f: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.support(f))
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Bdd>> {
        let map = self.kernel.map_to_variables(pairs);
        Ok(Box::new(move |f| Ok(self.kernel.substitute(f, &map))))
    }

    fn composition<'a>(&'a self, functions: Vec<(Var, Bdd)>) -> Result<Substitution<'a, Bdd>> {
        if let [(var, function)] = &functions[..] {
            let (var, function) = (*var, function.clone());
            return Ok(Box::new(move |f| Ok(self.kernel.compose(f, var, &function))));
        }
        let map = self.kernel.map_to_functions(&functions);
        Ok(Box::new(move |f| Ok(self.kernel.substitute(f, &map))))
    }

    fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.simplify(f, care))
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f == g)
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        f.as_constant()
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        Ok(graph::pick(&self.kernel, &f.edge()))
    }

    fn relation(&self, relation: &Bdd, written: &[u32]) -> Result<Relation> {
        let mut supports = self.supports.borrow_mut();
        if !supports.contains_key(written) {
            supports.insert(written.to_vec(), Rc::new(self.prepare(written)?));
        }
        Ok(Relation { bdd: relation.clone(), support: supports[written].clone() })
    }

    fn next(&self, states: &Bdd, Relation { bdd, support }: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.kernel.and_exists(states, bdd, &support.current);
        Ok(self.kernel.rename(&primed, &support.to_current))
    }

    fn prev(&self, states: &Bdd, Relation { bdd, support }: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.kernel.rename(states, &support.to_next);
        Ok(self.kernel.and_exists(&primed, bdd, &support.next))
    }
}
