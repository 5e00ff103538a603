use std::path::PathBuf;
use std::time::Duration;

/// How an [`Engine`](crate::Engine) works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The bytes of RAM that the engine may use, for all its BDDs and all its work.
    pub budget: usize,
    /// The threads that one operation may use. Default 1.
    pub threads: usize,
    /// Where to spill. The default is the system's temporary folder. An engine does not start
    /// unless it can make a file there.
    pub temp_dir: PathBuf,
    /// Keep spilled data out of the page cache (on Linux), to measure the disk. Default false.
    pub cold: bool,
    /// Default [`Algorithm::Hybrid`].
    pub algorithm: Algorithm,
    /// The bytes that the engine takes from the system at its start, so that its first operations
    /// do not wait for fresh pages. It takes at most an eighth of the budget. Default 0.
    pub preallocate: usize,
    /// For short trials, such as of a variable order. The hybrid engine then makes BDDs depth-first
    /// alone, and fails with [`Error::Cancelled`](crate::Error::Cancelled) once it has taken this
    /// many steps in all, or an operation does not fit in its table. Default `None`.
    pub step_limit: Option<u64>,
}

impl Options {
    /// The defaults, with a budget in bytes.
    pub fn new(budget: usize) -> Self {
        let temp_dir = std::env::temp_dir();
        Self {
            budget,
            threads: 1,
            temp_dir,
            cold: false,
            algorithm: Algorithm::Hybrid,
            preallocate: 0,
            step_limit: None,
        }
    }
}

/// Which algorithms an engine uses. All give the same BDDs, and all keep to the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Depth-first on a shared table while BDDs are small, and sweeps when they are large.
    Hybrid,
    /// Level sweeps only.
    Sweeps,
    /// Level sweeps, with the relational product of one of the paper's versions. For experiments.
    Paper(Version),
}

/// The paper's five versions of the relational product. Each adds to the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// And, Reduce, Transpose, Exists by nested sweeping, and substitution by a scan (Proposition
    /// 1).
    Naive,
    /// Exists reads the unreduced output of And (Optimisation 1).
    SkipTranspose,
    /// And prunes the nodes whose quantification is trivial (Optimisation 2).
    Prune,
    /// Next substitutes inside the outer Reduce (Proposition 2).
    ReduceReplace,
    /// Prev substitutes in constant time, by a shift (Proposition 3).
    Shift,
}

/// The work that an engine has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Bytes written to temporary files.
    pub spilled_bytes: u64,
    /// The most bytes that the temporary files have taken at one time.
    pub peak_disk_bytes: u64,
    /// Passes over the levels of a BDD.
    pub sweeps: u64,
    /// The nodes that those passes handled.
    pub nodes_processed: u64,
    /// Operations done depth-first.
    pub depth_first_operations: u64,
    /// Operations done by sweeps.
    pub sweep_operations: u64,
    /// How often the engine has sifted its own order, by itself or on request.
    pub reorderings: u64,
    /// The time that those siftings took.
    pub reordering_time: Duration,
}
