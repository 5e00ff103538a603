//! A backend as a column of a table, or a series of a plot.

use std::fmt;

use super::plot::Style;

/// The paper's five cumulative versions of the engine, in its order.
pub const VERSIONS: [&str; 5] =
    ["adiar-naive", "adiar-skip-transpose", "adiar-prune", "adiar-reduce-replace", "adiar-shift"];

/// The order of columns, which also gives each backend the same marker in every plot.
const ORDER: [&str; 8] = ["adiar", "buddy", "cudd", "sylvan", "libbdd", "oxidd", "hybrid", "cal"];

/// Stands wherever a result of our engine is shown.
pub const OURS: &str =
    "adiar, adiar-* and hybrid are Strata's own engine, not the C++ library Adiar.";

/// A backend on a number of threads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Contender {
    is_peer: bool,
    rank: usize,
    pub name: String,
    pub threads: usize,
}

impl Contender {
    pub fn new(name: &str, threads: usize) -> Self {
        let known = ORDER.iter().chain(&VERSIONS).position(|&known| known == name);
        let is_peer = !(name == "adiar" || name == "hybrid" || VERSIONS.contains(&name));
        Self {
            is_peer,
            rank: known.unwrap_or(ORDER.len() + VERSIONS.len()),
            name: name.to_owned(),
            threads,
        }
    }

    pub fn is_ours(&self) -> bool {
        !self.is_peer
    }

    pub fn is_version(&self) -> bool {
        VERSIONS.contains(&self.name.as_str())
    }

    pub fn style(&self) -> Style {
        Style(self.rank + 18 * self.threads.max(1).ilog2() as usize)
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.threads {
            0 | 1 => write!(out, "{}", self.name),
            threads => write!(out, "{} ({threads} threads)", self.name),
        }
    }
}
