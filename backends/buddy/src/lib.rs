//! BuDDy: one table of plain nodes, with `bdd_appex` and `bdd_replace` as its product.
#![cfg(feature = "library")]
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod kernel;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

pub use kernel::Bdd;
use kernel::{Kernel, Renaming};
use strata_api::{BddBackend, Config, Error, Info, Node, Operator, Result, Var, graph, tables};

/// The backend `buddy`.
pub struct Buddy {
    config: Config,
    /// Relations that write the same bits share these, and so share entries in BuDDy's caches.
    supports: RefCell<HashMap<Vec<u32>, Rc<Support>>>,
    /// The cubes that have been quantified, by the part of their index that BuDDy's caches tell apart.
    cubes: RefCell<HashMap<u32, Bdd>>,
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
    fn support(&self, written: &[u32]) -> Result<Support> {
        Ok(Support {
            current: self.variable_set(written.iter().map(|bit| 2 * bit))?,
            next: self.variable_set(written.iter().map(|bit| 2 * bit + 1))?,
            to_current: self.kernel.renaming(written.iter().map(|bit| (2 * bit + 1, 2 * bit))),
            to_next: self.kernel.renaming(written.iter().map(|bit| (2 * bit, 2 * bit + 1))),
        })
    }

    fn variable_set(&self, variables: impl Iterator<Item = Var>) -> Result<Bdd> {
        let cube: Bdd = self.cube(&variables.map(|var| (var, true)).collect::<Vec<_>>())?;
        if *self.cubes.borrow_mut().entry(cube.cache_tag()).or_insert_with(|| cube.clone()) != cube
        {
            return Err(Error::Failed("BuDDy's cache would confuse two sets of variables".into()));
        }
        Ok(cube)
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

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("BuDDy", kernel::MOST_VARIABLES)?;
        Ok(work(&Self {
            config: config.clone(),
            supports: RefCell::default(),
            cubes: RefCell::default(),
            kernel: Kernel::start(config)?,
        }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        Ok(self.kernel.constant(value))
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

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        Ok(self.kernel.ite(f, g, h))
    }

    fn exists(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.kernel.exists(f, &self.variable_set(vars.iter().copied())?))
    }

    fn forall(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(self.kernel.forall(f, &self.variable_set(vars.iter().copied())?))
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
            supports.insert(written.to_vec(), Rc::new(self.support(written)?));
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
