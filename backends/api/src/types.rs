use std::ops::Range;
use std::path::PathBuf;

use num_bigint::BigUint;
use strata_adiar::Algorithm;

use crate::{Aside, Error, Result, Var};

/// What a backend is, known without starting it.
#[derive(Clone, Debug)]
pub struct Info {
    /// The name that `--backend` takes.
    pub name: &'static str,
    /// The package's version or, if it cannot be loaded, why not and how to get it.
    pub version: std::result::Result<String, String>,
    /// Whether the package limits its own memory to [`Config::memory`].
    pub keeps_budget: bool,
    /// Whether the package can use more than one thread.
    pub uses_threads: bool,
}

/// What a backend starts with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Config {
    /// The number of BDD variables. For a model it is twice the state bits.
    pub variables: u32,
    /// The resident bytes that the backend may add to the process, with loading. Counting, checking
    /// and writing a package's BDDs fit in them too, unless `aside` is set.
    pub memory: u64,
    /// The threads that it may use.
    pub threads: usize,
    /// Where it may spill.
    pub temp_dir: PathBuf,
    /// Keep spilled data out of the page cache.
    pub cold: bool,
    /// Keeps the counting, checking and writing of a package's BDDs out of its limits.
    pub aside: Option<Aside>,
    /// Starts our own engine with this algorithm in place of its backend's. Other packages ignore it.
    pub algorithm: Option<Algorithm>,
    /// When the package takes its tables. Only one that [takes full
    /// tables](crate::BddBackend::takes_full_tables) reads it.
    pub tables: Tables,
    /// Whether the package may change the order of its variables. Only one that
    /// [reorders](crate::BddBackend::reorders) reads it.
    pub reorder: Reorder,
}

/// What a package may move when it reorders its variables.
///
/// A variable keeps its number wherever it moves, and every handle keeps its function. But
/// [`export`](crate::BddBackend::export), [`pick`](crate::BddBackend::pick),
/// [`simplify`](crate::BddBackend::simplify) and all sizes then follow the package's own order, and
/// relations and files cannot be used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reorder {
    /// Nothing: each variable stays on the level of its number.
    #[default]
    Off,
    /// Each variable by itself.
    Variables,
    /// Each even variable together with the next, which stays directly below it.
    Pairs,
}

/// When a package takes the memory for its tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tables {
    /// They start small, and grow by need.
    #[default]
    Grown,
    /// They start large, and their pages are touched before any work.
    Full,
}

impl Config {
    /// One thread, spilling to the system's temporary folder.
    pub fn new(variables: u32, memory: u64) -> Self {
        Self {
            variables,
            memory,
            threads: 1,
            temp_dir: std::env::temp_dir(),
            cold: false,
            aside: None,
            algorithm: None,
            tables: Tables::Grown,
            reorder: Reorder::Off,
        }
    }

    /// Refuses more variables than `package` can number.
    pub fn limit_variables(&self, package: &str, most: u32) -> Result<()> {
        if self.variables <= most {
            return Ok(());
        }
        Err(Error::BadInput(format!(
            "{package} takes at most {most} BDD variables, and this input needs {}; choose another backend",
            self.variables
        )))
    }

    /// The variables that move as one when the package reorders, in ascending order.
    pub fn groups(&self) -> impl DoubleEndedIterator<Item = Range<Var>> + use<> {
        let (size, end) = (if self.reorder == Reorder::Pairs { 2 } else { 1 }, self.variables);
        (0..end).step_by(size as usize).map(move |first| first..end.min(first + size))
    }

    /// Runs `work` under [`Config::aside`], if that is set.
    pub(crate) fn set_aside<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        match &self.aside {
            Some(aside) => aside.run(work),
            None => work(),
        }
    }

    /// The bytes that a package's tables may take. The rest is for its stack and its buffers, and
    /// without [`Config::aside`] for the shared counter and reader.
    pub fn table_memory(&self) -> u64 {
        self.memory.saturating_sub((self.memory / 32).max(4 << 20))
    }
}

/// A binary Boolean operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `f ∧ g`
    And,
    /// `f ∨ g`
    Or,
    /// `f ⊕ g`
    Xor,
    /// `f ∧ ¬g`
    Diff,
}

/// The size of a set of states, or of assignments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    /// Its states, over all the state bits, or its assignments to the variables that are counted.
    pub states: BigUint,
    /// Its inner nodes as a plain reduced BDD, with no complement edges.
    pub nodes: u64,
}
