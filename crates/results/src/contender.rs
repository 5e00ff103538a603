//! A backend as it was set up: a column of a table, or a series of a plot.

use std::fmt;

use crate::key::Role;
use crate::names::{VERSIONS, is_ours};
use crate::record::{Record, setting};

/// The backend that runs when `--backend` is not given.
pub const DEFAULT_BACKEND: &str = "hybrid";

/// The library that the paper measures.
pub const CPP_ADIAR: &str = "adiar-cpp";

/// The order of columns, which also gives each backend the same marker in every plot. The versions
/// stand between these two lists, and a backend that neither names comes last.
const FIRST: [&str; 8] = ["adiar", "buddy", "cudd", "sylvan", "libbdd", "oxidd", "hybrid", "cal"];
const LAST: [&str; 2] = ["ruddy", CPP_ADIAR];

/// A backend, with its number of threads and the options that set it up.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Contender {
    is_peer: bool,
    /// The backend's place in the order of columns.
    pub rank: usize,
    /// The backend's name.
    pub name: String,
    pub threads: usize,
    /// The values of the options in the role [`Role::Backend`] that are not the defaults.
    pub setup: Vec<String>,
}

impl Contender {
    pub fn of(record: &Record) -> Self {
        let name = record.backend.clone();
        let known = FIRST.into_iter().chain(VERSIONS).chain(LAST);
        let keys = Record::KEYS.iter().filter(|key| matches!(key.role, Role::Backend(_)));
        // A switch stands by its name, and any other option by its value.
        let word = |&key| match record.option(key)? {
            value if value == "true" => Some(setting(record, key, &value)),
            value => Some(value),
        };
        Self {
            is_peer: !is_ours(&name),
            rank: known.take_while(|&known| known != name).count(),
            name,
            threads: record.threads,
            setup: keys.filter_map(word).collect(),
        }
    }

    pub fn is_ours(&self) -> bool {
        !self.is_peer
    }

    pub fn is_version(&self) -> bool {
        VERSIONS.contains(&self.name.as_str())
    }

    /// Whether the two differ in nothing but their setup, as `buddy` and `buddy:full` do.
    pub fn is_same_backend(&self, other: &Self) -> bool {
        (&self.name, self.threads) == (&other.name, other.threads)
    }

    pub fn without_setup(&self) -> Self {
        Self { setup: Vec::new(), ..self.clone() }
    }

    /// Whether this is a package other than `subject`'s, and not ours.
    pub fn is_peer_of(&self, subject: &Self) -> bool {
        self.is_peer && self.name != subject.name
    }

    /// The name and the setup, such as `buddy:full`.
    pub fn label(&self) -> String {
        self.setup.iter().fold(self.name.clone(), |label, word| format!("{label}:{word}"))
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.threads {
            0 | 1 => write!(out, "{}", self.label()),
            threads => write!(out, "{} ({threads} threads)", self.label()),
        }
    }
}
