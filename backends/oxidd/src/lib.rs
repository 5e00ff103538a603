//! OxiDD: its BDDs with complement edges, with `apply_exists` and `substitute` as the product.
#![cfg(feature = "library")]
#![deny(unsafe_code)]

mod nodes;
#[allow(unsafe_code)]
mod pages;

use std::time::{Duration, Instant};

use nodes::Nodes;
use oxidd::bcdd::{BCDDFunction as Bdd, BCDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, FunctionSubst, HasWorkers,
    Manager, ManagerRef, Subst, WorkerPool,
};
use strata_api::{
    BddBackend, Config, Error, Info, Node, Operator, Result, Substitution, Tables, Var,
    VariableSet, graph, tables,
};

/// A node, 16 bytes on average in its level's hash table, and 8 during an export.
const BYTES_PER_NODE: u64 = 16 + 16 + 8;
const CACHE_ENTRY_BYTES: u64 = 20;
/// How long a table must stay full for that to be believed.
const PATIENCE: Duration = Duration::from_secs(1);

/// The backend `oxidd`.
pub struct Oxidd {
    config: Config,
    variables: Vec<Bdd>,
    manager: BCDDManagerRef,
}

/// A relation, with the variables that each direction quantifies and renames.
pub struct Relation {
    bdd: Bdd,
    current: Bdd,
    next: Bdd,
    to_current: Subst<Bdd>,
    to_next: Subst<Bdd>,
}

impl Oxidd {
    fn start(config: &Config) -> Result<Self> {
        let memory: u64 = config.table_memory();
        let is_full: bool = config.tables == Tables::Full;
        // The cache cannot grow. Past 2^24 entries it slows small BDDs more than it helps large ones.
        let most_cache: u64 = if is_full { 1 << 30 } else { 1 << 24 };
        let cache: u64 = tables::power_of_two_below(memory / 3 / CACHE_ENTRY_BYTES).min(most_cache);
        let nodes: u64 =
            (memory.saturating_sub(cache * CACHE_ENTRY_BYTES) / BYTES_PER_NODE).min(1 << 30);
        let manager =
            oxidd::bcdd::new_manager(nodes as usize, cache as usize, config.threads as u32);
        let variables: AllocResult<Vec<Bdd>> = manager.with_manager_exclusive(|manager| {
            manager.add_vars(config.variables).map(|var| Bdd::var(manager, var)).collect()
        });
        let variables: Vec<Bdd> = variables.map_err(|_| Error::OutOfMemory)?;
        if let Some(first) = variables.first().filter(|_| is_full) {
            pages::touch_nodes(first, nodes as usize);
        }
        Ok(Self { config: config.clone(), variables, manager })
    }

    /// OxiDD collects in the background, which can come too late. So a failure gets more tries.
    fn attempt(&self, operation: impl Fn() -> AllocResult<Bdd>) -> Result<Bdd> {
        operation().or_else(|_| self.collect_and_retry(&operation))
    }

    /// The background thread keeps up to 2^16 of the nodes that it frees until after it has let go
    /// of the manager, and cannot be waited for. Until then a small table looks full.
    #[cold]
    fn collect_and_retry(&self, operation: &dyn Fn() -> AllocResult<Bdd>) -> Result<Bdd> {
        let start: Instant = Instant::now();
        loop {
            self.manager.with_manager_exclusive(|manager| manager.gc());
            match operation() {
                Ok(result) => return Ok(result),
                Err(_) if start.elapsed() > PATIENCE => return Err(Error::OutOfMemory),
                Err(_) => std::thread::sleep(start.elapsed().min(PATIENCE / 8)),
            }
        }
    }

    fn projection(&self, var: Var) -> Result<&Bdd> {
        let unknown = || Error::BadInput(format!("there is no variable {var}"));
        self.variables.get(var as usize).ok_or_else(unknown)
    }

    fn product(&self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Result<Bdd> {
        self.attempt(|| f.apply_exists(BooleanOperator::And, g, cube))
    }
}

/// A set of variables, as their conjunction.
struct Cube<'a>(&'a Oxidd, Bdd);

impl VariableSet<Bdd> for Cube<'_> {
    fn exists(&self, f: &Bdd) -> Result<Bdd> {
        self.0.attempt(|| f.exists(&self.1))
    }

    fn forall(&self, f: &Bdd) -> Result<Bdd> {
        self.0.attempt(|| f.forall(&self.1))
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        self.0.product(f, g, &self.1)
    }
}

impl BddBackend for Oxidd {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        Info { name: "oxidd", version: Ok("0.13.0".into()), keeps_budget: true, uses_threads: true }
    }

    fn takes_full_tables() -> bool {
        true
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        let backend: Self = Self::start(config)?;
        // On one of its own workers, OxiDD has no other thread to wake for each operation.
        Ok(backend.manager.workers().install(|| work(&backend)))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        Ok(self
            .manager
            .with_manager_shared(|manager| if value { Bdd::t(manager) } else { Bdd::f(manager) }))
    }

    fn variable(&self, var: Var) -> Result<Bdd> {
        self.projection(var).cloned()
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        graph::import(nodes, [self.constant(false)?, self.constant(true)?], |var, low, high| {
            let variable: &Bdd = self.projection(var)?;
            self.attempt(|| variable.ite(high, low))
        })
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        f.with_manager_shared(|manager, root| graph::export(&Nodes(manager), root, sink))
    }

    fn not(&self, f: &Bdd) -> Result<Bdd> {
        self.attempt(|| f.not())
    }

    fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        self.attempt(|| match operator {
            Operator::And => f.and(g),
            Operator::Or => f.or(g),
            Operator::Xor => f.xor(g),
            Operator::Diff => g.imp_strict(f),
        })
    }

    fn apply_negated(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        self.attempt(|| match operator {
            Operator::And => f.nand(g),
            Operator::Or => f.nor(g),
            Operator::Xor => f.equiv(g),
            Operator::Diff => f.imp(g),
        })
    }

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        self.attempt(|| f.ite(g, h))
    }

    fn exists(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        let cube = tables::variable_set(self, vars)?;
        self.attempt(|| f.exists(&cube))
    }

    fn forall(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        let cube = tables::variable_set(self, vars)?;
        self.attempt(|| f.forall(&cube))
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &[Var]) -> Result<Bdd> {
        self.product(f, g, &tables::variable_set(self, vars)?)
    }

    fn variable_set<'a>(&'a self, cube: &Bdd) -> Result<Box<dyn VariableSet<Bdd> + 'a>> {
        Ok(Box::new(Cube(self, cube.clone())))
    }

    fn support(&self, f: &Bdd) -> Result<Vec<Var>> {
        Ok(nodes::support(f))
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Bdd>> {
        let functions = pairs.iter().map(|&(old, new)| Ok((old, self.variable(new)?)));
        self.composition(functions.collect::<Result<_>>()?)
    }

    fn composition<'a>(&'a self, functions: Vec<(Var, Bdd)>) -> Result<Substitution<'a, Bdd>> {
        let (vars, functions): (Vec<Var>, Vec<Bdd>) = functions.into_iter().unzip();
        let substitution: Subst<Bdd> = Subst::new(vars, functions);
        Ok(Box::new(move |f| self.attempt(|| f.substitute(&substitution))))
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f == g)
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        f.with_manager_shared(|manager, root| graph::as_constant(&Nodes(manager), &root))
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        Ok(f.with_manager_shared(|manager, root| graph::pick(&Nodes(manager), &root)))
    }

    fn relation(&self, relation: &Bdd, written: &[u32]) -> Result<Relation> {
        let side = |offset: Var| written.iter().map(move |bit| 2 * bit + offset);
        let cube = |offset: Var| tables::variable_set(self, &side(offset).collect::<Vec<_>>());
        let renaming = |from: Var, to: Var| {
            let replacements = side(to).map(|var| self.variables[var as usize].clone());
            Subst::new(side(from).collect(), replacements.collect())
        };
        Ok(Relation {
            bdd: relation.clone(),
            current: cube(0)?,
            next: cube(1)?,
            to_current: renaming(1, 0),
            to_next: renaming(0, 1),
        })
    }

    fn next(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.product(states, &relation.bdd, &relation.current)?;
        self.attempt(|| primed.substitute(&relation.to_current))
    }

    fn prev(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        let primed: Bdd = self.attempt(|| states.substitute(&relation.to_next))?;
        self.product(&primed, &relation.bdd, &relation.next)
    }
}
