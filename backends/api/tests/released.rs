//! A program as it was written against version 0.1.0, which every later version must still compile
//! and run. It has a backend of its own, and it matches and builds public types exhaustively.
//!
//! If this file needs a change, the change has broken our users' programs.

use std::path::Path;

use strata_adiar::{Algorithm, Bdd, BddFile, Builder, Engine, Options, Relation, Version};
use strata_api::engine::{Strata, Variant};
use strata_api::file::Role;
use strata_api::{BddBackend, Config, Count, Error, Info, Node, Operator, Result, Var};

/// A backend that has only the methods that the trait required.
struct Own {
    engine: Engine,
    config: Config,
}

impl BddBackend for Own {
    type Bdd = Bdd;
    type Relation = Relation;

    fn info() -> Info {
        Info { name: "own", version: Ok("1".into()), keeps_budget: true, uses_threads: false }
    }

    fn run<T: Send>(config: &Config, work: impl FnOnce(&Self) -> T + Send) -> Result<T> {
        config.limit_variables("own", strata_adiar::MAX_VARIABLES)?;
        let mut options = Options::new(config.table_memory() as usize);
        (options.threads, options.cold) = (config.threads, config.cold);
        (options.temp_dir, options.algorithm) = (config.temp_dir.clone(), Algorithm::Sweeps);
        Ok(work(&Own { engine: Engine::with_options(options)?, config: config.clone() }))
    }

    fn config(&self) -> &Config {
        &self.config
    }

    fn constant(&self, value: bool) -> Result<Bdd> {
        Ok(self.engine.constant(value))
    }

    fn import(&self, nodes: impl Iterator<Item = Result<Node>>) -> Result<Bdd> {
        let mut builder = Builder::new(&self.engine);
        for node in nodes {
            let Node { var, low, high } = node?;
            builder.push(Node { var, low, high })?;
        }
        Ok(builder.finish()?)
    }

    fn export(&self, f: &Bdd, sink: impl FnMut(Node) -> Result<()>) -> Result<()> {
        f.for_each_node(sink)
    }

    fn not(&self, f: &Bdd) -> Result<Bdd> {
        Ok(!f)
    }

    fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Ok(match operator {
            Operator::And => f & g,
            Operator::Or => f | g,
            Operator::Xor => f.ite(&!g, g),
            Operator::Diff => f.apply(g, |f, g| f && !g),
        }?)
    }

    fn equal(&self, f: &Bdd, g: &Bdd) -> Result<bool> {
        Ok(f.equals(g)?)
    }

    fn as_constant(&self, f: &Bdd) -> Option<bool> {
        f.as_constant()
    }

    fn pick(&self, f: &Bdd) -> Result<Option<Vec<Var>>> {
        Ok(f.pick()?)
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
}

struct OwnVariant;

impl Variant for OwnVariant {
    const NAME: &'static str = "own-variant";
    const ALGORITHM: Algorithm = Algorithm::Paper(Version::Prune);
}

/// Calls every method that had a default: sets bit 0, saves the two states, and loads them again.
fn one_step<B: BddBackend>(backend: &B, path: &Path) -> Result<(Count, u64)> {
    let start = backend.cube(&[(0, false), (2, true)])?;
    let relation = backend.relation(&backend.cube(&[(0, false), (1, true)])?, &[0])?;
    backend.save(&backend.extend(&start, &relation)?, path)?;
    let states = backend.load(path, Role::States)?;
    assert_eq!(backend.statistics().spilled_bytes, 0);
    Ok((backend.count(&states)?, backend.nodes(&states)?))
}

#[test]
fn a_backend_written_against_the_release_works() -> Result<()> {
    let (config, folder) = (Config::new(4, 32 << 20), tempfile::tempdir().unwrap());
    let path = folder.path().join("states.bdd");
    let expected = (Count { states: 2u8.into(), nodes: 1 }, 1);
    assert_eq!(Own::run(&config, |backend| one_step(backend, &path))??, expected);
    assert_eq!(Strata::<OwnVariant>::run(&config, |backend| one_step(backend, &path))??, expected);
    assert_eq!(strata_api::file::variables(&path)?, 4);
    let loaded = BddFile::open(&path)?.load(&Engine::new(strata_adiar::MIN_BUDGET)?)?;
    assert_eq!(loaded.support()?, [2]);
    Ok(())
}

#[test]
fn such_a_backend_gets_the_later_operations_by_default() {
    strata_api::conformance::ite_and_quantifiers_match_truth_tables::<Own>();
    strata_api::conformance::counts_take_any_variables::<Own>();
    strata_api::conformance::supports_and_variable_sets_match_truth_tables::<Own>();
    strata_api::conformance::substitutions_match_truth_tables::<Own>();
    strata_api::conformance::simplifying_gives_coudert_and_madres_result::<Own>();
}

#[test]
fn the_engine_keeps_its_released_methods() -> strata_adiar::Result<()> {
    fn can_be_shared<T: Clone + Send + Sync + std::fmt::Debug + std::panic::UnwindSafe>(_: &T) {}

    let engine = Engine::new(16 << 20)?;
    let (x0, x2) = (engine.var(0)?, engine.from_nodes([Node { var: 2, low: 0, high: 1 }])?);
    let (both, anything) = (engine.cube(&[(0, true), (2, true)])?, Relation::new(&x0)?);
    can_be_shared(&(both.engine().clone(), both.clone(), anything.clone()));
    for same in [
        both.restrict(&[(0, true)])?,
        both.exists([0])?,
        (&x2 | &x0)?.forall(vec![0])?,
        x0.relprod(&x2, 0..1)?,
        x0.replace(|var| var + 2)?,
        x0.shift(2)?,
    ] {
        assert!(same.equals(&x2)? && same.evaluate(&[false, false, true])?);
    }
    assert_eq!(both.extend(&anything)?.count(4)?, strata_adiar::BigUint::from(16u8));
    assert!(both.node_count()? == 2 && both.to_dot()?.starts_with("digraph"));
    let work = engine.statistics();
    assert!(
        work.sweeps + work.nodes_processed + work.sweep_operations + work.depth_first_operations
            > 0
    );
    Ok(())
}

#[test]
fn errors_and_enums_match_as_they_did() {
    use strata_adiar::Error::{File, Invalid, OutOfMemory, Spill};
    let cause = |error| match error {
        OutOfMemory { budget } => budget.to_string(),
        Spill { folder: path, source } | File { path, source } => format!("{path:?}: {source}"),
        Invalid(text) => text,
        _ => String::new(),
    };
    assert!(cause(Engine::new(1).unwrap_err()).contains("minimum"));
    assert!(cause(BddFile::open("missing.bdd").unwrap_err()).contains("missing.bdd"));
    assert!(matches!(Error::from(OutOfMemory { budget: 1 }), Error::OutOfMemory));
    assert!(matches!(Error::from(Invalid(String::new())), Error::BadInput(_)));

    // These compile only as long as the enums have no further variants.
    use Version::{Naive, Prune, ReduceReplace, Shift, SkipTranspose};
    let _ = |(Naive | SkipTranspose | Prune | ReduceReplace | Shift): Version| ();
    let _ = |(Role::States | Role::Relation): Role| ();
}
