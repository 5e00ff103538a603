//! CAL: a breadth-first package, with `Cal_BddRelProd` as its product. It has no budget.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod manager;

pub use manager::Bdd;
use manager::{Association, Manager};
use strata_api::{BddBackend, Config, Info, Node, Operator, Result, Var, graph, tables};

/// The backend `cal`.
pub struct Cal {
    config: Config,
    manager: Manager,
}

/// A relation, with the variables that each direction quantifies and renames.
pub struct Relation {
    bdd: Bdd,
    current: Association,
    next: Association,
    renaming: Renaming,
}

enum Renaming {
    /// `Cal_BddVarSubstitute` visits every level and the whole cache. For a relation that leaves
    /// some bits alone, a product with `x = x'` costs less.
    Identity(Bdd),
    Substitution {
        to_current: Association,
        to_next: Association,
    },
}

impl BddBackend for Cal {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        let version = manager::library().map(|(_, version)| version.clone());
        Info { name: "cal", version, keeps_budget: false, uses_threads: false }
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("CAL", manager::MOST_VARIABLES)?;
        Ok(work(&Self { config: config.clone(), manager: Manager::start(config.variables)? }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        self.manager.constant(value)
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        let constants: [Bdd; 2] = [self.constant(false)?, self.constant(true)?];
        graph::import(nodes, constants, |var, low, high| self.manager.node(var, low, high))
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        graph::export(&self.manager.walk(), f.edge(), sink)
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
        if vars.is_empty() {
            return Ok(f.clone());
        }
        self.manager.exists(f, &Association::Set(vars.to_vec()))
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &[Var]) -> Result<Bdd> {
        if vars.is_empty() {
            return self.apply(Operator::And, f, g);
        }
        self.manager.and_exists(f, g, &Association::Set(vars.to_vec()))
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f.edge() == g.edge())
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        self.manager.as_constant(f.edge())
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        Ok(graph::pick(&self.manager.walk(), &f.edge()))
    }

    fn relation(&self, relation: &Bdd, written: &[u32]) -> Result<Relation> {
        let set =
            |offset: Var| Association::Set(written.iter().map(|bit| 2 * bit + offset).collect());
        let pairs = |from: Var, to: Var| {
            Association::Pairs(
                written.iter().flat_map(|bit| [2 * bit + from, 2 * bit + to]).collect(),
            )
        };
        let renaming: Renaming = if written.len() < self.config.variables as usize / 2 {
            Renaming::Identity(tables::identity(self, written)?)
        } else {
            Renaming::Substitution { to_current: pairs(1, 0), to_next: pairs(0, 1) }
        };
        Ok(Relation { bdd: relation.clone(), current: set(0), next: set(1), renaming })
    }

    fn next(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.manager.and_exists(states, &relation.bdd, &relation.current)?;
        match &relation.renaming {
            Renaming::Identity(identity) => {
                self.manager.and_exists(&primed, identity, &relation.next)
            }
            Renaming::Substitution { to_current, .. } => self.manager.rename(&primed, to_current),
        }
    }

    fn prev(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        let primed: Bdd = match &relation.renaming {
            Renaming::Identity(identity) => {
                self.manager.and_exists(states, identity, &relation.current)?
            }
            Renaming::Substitution { to_next, .. } => self.manager.rename(states, to_next)?,
        };
        self.manager.and_exists(&primed, &relation.bdd, &relation.next)
    }
}
