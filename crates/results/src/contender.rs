//! A backend as a column of a table, or a series of a plot.

use std::fmt;

use super::plot::Style;
use crate::backends::LIST;

/// The paper's five cumulative versions of the engine, in its order.
pub const VERSIONS: [&str; 5] =
    ["adiar-naive", "adiar-skip-transpose", "adiar-prune", "adiar-reduce-replace", "adiar-shift"];

/// The order of columns, which also gives each backend the same marker in every plot.
/// Other backends follow the versions, in the order of the list of backends.
const ORDER: [&str; 8] = ["adiar", "buddy", "cudd", "sylvan", "libbdd", "oxidd", "hybrid", "cal"];

/// The library that the paper measures.
pub const CPP_ADIAR: &str = "adiar-cpp";

/// Stands once on each page, table or plot that shows a result of our engine.
pub const OURS: &str = "adiar, its five versions and hybrid are Strata's engine, not the C++ library Adiar (adiar-cpp).";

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
        let named = || ORDER.into_iter().chain(VERSIONS);
        let others = LIST.iter().map(|entry| entry.name).filter(|&name| named().all(|n| n != name));
        let rank = named().chain(others).take_while(|&known| known != name).count();
        let is_peer = !(name == "adiar" || name == "hybrid" || VERSIONS.contains(&name));
        Self { is_peer, rank, name: name.to_owned(), threads }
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
