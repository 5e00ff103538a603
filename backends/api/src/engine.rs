//! Strata's own engine as a backend.

use std::marker::PhantomData;
use std::path::Path;

use strata_adiar::{Algorithm, Bdd, Builder, Engine, Reachability, Relation, Version};

use crate::{
    BddBackend, Config, Count, Direction, Error, FixedPoint, Info, Monitor, Node, Operator,
    Reorder, Result, Statistics, Substitution, Tables, Var, count, file, scratch,
};

/// The memory that the engine takes before any clock runs: about that of a peer's first tables.
const FIRST_BYTES: usize = 16 << 20;

/// The engine with one choice of algorithms.
pub struct Strata<V> {
    engine: Engine,
    config: Config,
    variant: PhantomData<V>,
}

/// A choice of algorithms, and its name as a backend.
pub trait Variant {
    /// The name that `--backend` takes.
    const NAME: &'static str;
    /// What the engine is started with.
    const ALGORITHM: Algorithm;
}

macro_rules! variants {
    ($($type:ident $name:literal $algorithm:expr;)*) => {$(
        #[doc = concat!("The backend `", $name, "`.")]
        pub struct $type;

        impl Variant for $type {
            const NAME: &'static str = $name;
            const ALGORITHM: Algorithm = $algorithm;
        }
    )*};
}

variants! {
    Hybrid "hybrid" Algorithm::Hybrid;
    Sweeps "adiar" Algorithm::Sweeps;
    Naive "adiar-naive" Algorithm::Paper(Version::Naive);
    SkipTranspose "adiar-skip-transpose" Algorithm::Paper(Version::SkipTranspose);
    Prune "adiar-prune" Algorithm::Paper(Version::Prune);
    ReduceReplace "adiar-reduce-replace" Algorithm::Paper(Version::ReduceReplace);
    Shift "adiar-shift" Algorithm::Paper(Version::Shift);
}

/// Runs `work` on a copy of another package's `f` in our engine, under [`Config::aside`].
pub fn with_copy<B: BddBackend, T>(
    backend: &B,
    f: &B::Bdd,
    work: impl FnOnce(&Strata<Hybrid>, &Bdd) -> Result<T>,
) -> Result<T> {
    backend.config().set_aside(|| {
        let copy: Bdd = crate::backend::copy(backend, f, Hybrid::ALGORITHM)?;
        let config = Config { aside: None, ..backend.config().clone() };
        work(&Strata { engine: copy.engine().clone(), config, variant: PhantomData }, &copy)
    })
}

/// Runs `work` on an engine that gives up after so many `steps`, or when its table is full, and
/// returns the steps that it took if it finished. The outcome is the same on every machine.
pub fn trial(
    config: &Config,
    steps: u64,
    work: impl FnOnce(&Strata<Hybrid>) -> Result<()>,
) -> Result<Option<u64>> {
    let mut options = scratch::options(config, config.memory, Hybrid::ALGORITHM);
    options.step_limit = Some(steps);
    let engine = Engine::with_options(options)?;
    let monitor = engine.monitor();
    match work(&Strata { engine, config: config.clone(), variant: PhantomData }) {
        Ok(()) => Ok(Some(monitor.progress().depth_first_steps)),
        Err(Error::Cancelled | Error::OutOfMemory) => Ok(None),
        Err(error) => Err(error),
    }
}

impl FixedPoint<Bdd> for Reachability {
    fn advance(&mut self, steps: u64) -> Result<bool> {
        Ok(Reachability::advance(self, steps)?)
    }

    fn states(&self) -> Bdd {
        Reachability::states(self)
    }

    fn restart(&mut self, states: &Bdd, within: &Bdd) -> Result<bool> {
        Reachability::restart(self, states, Some(within))?;
        Ok(true)
    }
}

impl<V: Variant> BddBackend for Strata<V> {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        let version: String = format!("Strata {}", env!("CARGO_PKG_VERSION"));
        Info { name: V::NAME, version: Ok(version), keeps_budget: true, uses_threads: true }
    }

    fn takes_full_tables() -> bool {
        true
    }

    fn reorders() -> bool {
        true
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables(V::NAME, strata_adiar::MAX_VARIABLES)?;
        let mut options =
            scratch::options(config, config.memory, config.algorithm.unwrap_or(V::ALGORITHM));
        options.preallocate =
            if config.tables == Tables::Full { options.budget } else { FIRST_BYTES };
        let engine = Engine::with_options(options)?;
        if config.reorder != Reorder::Off {
            for group in config.groups().filter(|group| group.len() > 1) {
                engine.group(&group.collect::<Vec<Var>>())?;
            }
            engine.set_auto_reorder(true)?;
        }
        Ok(work(&Self { engine, config: config.clone(), variant: PhantomData }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn levels(&self) -> Result<Option<Vec<u32>>> {
        let levels = (0..self.config.variables).map(|var| Ok(self.engine.level_of(var)?));
        (self.config.reorder != Reorder::Off).then(|| levels.collect()).transpose()
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        Ok(self.engine.constant(value))
    }

    fn variable(&self, var: Var) -> Result<Bdd> {
        Ok(self.engine.var(var)?)
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        let mut builder: Builder = Builder::new(&self.engine);
        for node in nodes {
            builder.push(node?)?;
        }
        Ok(builder.finish()?)
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        f.for_each_node_in_order(sink)
    }

    fn not(&self, f: &Bdd) -> Result<Bdd> {
        Ok(!f)
    }

    fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(match operator {
            Operator::And => f & g,
            Operator::Or => f | g,
            Operator::Xor => f ^ g,
            Operator::Diff => f.apply(g, |f, g| f && !g),
        }?)
    }

    fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        Ok(f.ite(g, h)?)
    }

    fn exists(&self, f: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(f.exists(vars.iter().copied())?)
    }

    fn and_exists(&self, f: &Bdd, g: &Bdd, vars: &[Var]) -> Result<Bdd> {
        Ok(f.relprod(g, vars.iter().copied())?)
    }

    fn support(&self, f: &Bdd) -> Result<Vec<Var>> {
        Ok(f.support()?)
    }

    fn support_cube(&self, f: &Bdd) -> Result<Bdd> {
        Ok(f.support_cube()?)
    }

    fn renaming<'a>(&'a self, pairs: &[(Var, Var)]) -> Result<Substitution<'a, Bdd>> {
        let renaming = strata_adiar::Substitution::renaming(&self.engine, pairs.iter().copied())?;
        Ok(Box::new(move |f| Ok(f.substitute(&renaming)?)))
    }

    fn composition<'a>(&'a self, functions: Vec<(Var, Bdd)>) -> Result<Substitution<'a, Bdd>> {
        let functions: Vec<(Var, &Bdd)> = functions.iter().map(|(var, g)| (*var, g)).collect();
        let composition = strata_adiar::Substitution::new(&self.engine, &functions)?;
        Ok(Box::new(move |f| Ok(f.substitute(&composition)?)))
    }

    fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd> {
        Ok(f.simplify(care)?)
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f.equals(g)?)
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        f.as_constant()
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        if self.config.reorder == Reorder::Off {
            return Ok(f.pick()?);
        }
        // In another order, the assignment that is least by number takes an operation for each variable.
        let ones =
            |cube: Vec<(Var, bool)>| cube.into_iter().filter(|it| it.1).map(|it| it.0).collect();
        Ok(f.pick_cube()?.map(ones))
    }

    fn relation(&self, relation: &Bdd, written: &[u32]) -> Result<Relation> {
        Ok(Relation::with_support(relation, written.iter().copied())?)
    }

    fn next(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        Ok(states.relnext(relation)?)
    }

    fn prev(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        Ok(states.relprev(relation)?)
    }

    fn extend(&self, states: &Bdd, relation: &Relation) -> Result<Bdd> {
        Ok(states.extend(relation)?)
    }

    /// Only the shared table can saturate node by node.
    fn has_fixed_point() -> bool {
        V::ALGORITHM == Algorithm::Hybrid
    }

    fn fixed_point<'a>(
        &'a self,
        states: &Bdd,
        relations: &'a [Relation],
    ) -> Result<Option<Box<dyn FixedPoint<Bdd> + 'a>>> {
        if !Self::has_fixed_point() {
            return Ok(None);
        }
        Ok(Some(Box::new(Reachability::forward(states, relations, None)?)))
    }

    fn fixed_point_within<'a>(
        &'a self,
        states: &Bdd,
        relations: &[&'a Relation],
        direction: Direction,
        within: &Bdd,
    ) -> Result<Option<Box<dyn FixedPoint<Bdd> + 'a>>> {
        if !Self::has_fixed_point() {
            return Ok(None);
        }
        let relations: Vec<Relation> = relations.iter().copied().cloned().collect();
        Ok(Some(Box::new(match direction {
            Direction::Forward => Reachability::forward(states, &relations, Some(within))?,
            Direction::Backward => Reachability::backward(states, &relations, Some(within))?,
        })))
    }

    fn load(&self, path: &Path, role: file::Role) -> Result<Bdd> {
        file::read(&self.engine, path, self.config.variables, role)
    }

    fn save(&self, f: &Bdd, path: &Path) -> Result<()> {
        Ok(f.save(path, self.config.variables)?)
    }

    fn nodes(&self, f: &Bdd) -> Result<u64> {
        Ok(f.node_count()?)
    }

    fn count(&self, states: &Bdd) -> Result<Count> {
        count::count(&self.config, states)
    }

    fn count_over(&self, f: &Bdd, vars: &[Var]) -> Result<Count> {
        count::count_over(f, vars)
    }

    fn statistics(&self) -> Statistics {
        self.engine.statistics()
    }

    fn monitor(&self) -> Option<Monitor> {
        Some(self.engine.monitor())
    }
}
