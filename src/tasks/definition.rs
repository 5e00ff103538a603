//! What a task says about itself. The command line, suites and reports know no more than this.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use strata_api::{BddBackend, Error, Result};
use strata_results::BUILT_IN_PAIR;

use super::options::{Options, Order};
use super::{Answer, Context};

/// The keys of the options that say how a model is read, encoded and searched.
pub(super) const MODEL_OPTIONS: &[&str] = &[
    "auto",
    "partition",
    "order",
    "seed",
    "strategy",
    "update",
    "init",
    "fix",
    "bound",
    "net",
    "plain_net",
];

/// A task, written once for every backend.
pub trait Definition {
    const ABOUT: About;
    /// The options that it takes besides those of its kind of input, by their keys.
    const OPTIONS: &[&str] = &[];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer>;
}

pub struct About {
    /// Its line in `--help`.
    pub summary: &'static str,
    /// Command lines for the end of its own `--help`.
    pub examples: &'static [&'static str],
    pub reads: Reads,
    /// The values of `--order`, with the default first.
    pub orders: &'static [Order],
    /// The keys of the record that hold its answer.
    pub answers: &'static [&'static str],
    /// The name of a task whose work it does first. If that one meets a limit, so would this.
    pub starts_with: Option<&'static str>,
}

/// The kind of input that a task takes, and the built-in one that it runs on by default.
#[derive(PartialEq, Eq)]
pub enum Reads {
    /// A relation and a set of states.
    Pair,
    Model,
    /// A number.
    Size {
        range: RangeInclusive<u32>,
        default: u32,
    },
    Circuits {
        default: [&'static str; 2],
    },
    /// One file, which a suite knows by its extension.
    Formula {
        format: &'static str,
        extensions: &'static [&'static str],
        default: &'static str,
    },
}

/// What one run reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Input {
    /// Two LibBDD files.
    Pair {
        relation: PathBuf,
        states: PathBuf,
    },
    /// A generated pair, whose state set has about 2^`size` nodes.
    BuiltInPair {
        size: u32,
    },
    Model(PathBuf),
    /// A net, and the examination of the Model Checking Contest that is to be answered on it.
    Examination {
        model: PathBuf,
        name: String,
    },
    Size(u32),
    Circuits([PathBuf; 2]),
    Formula(PathBuf),
}

/// What a task is asked to do.
pub struct Request<'a> {
    pub input: &'a Input,
    pub options: &'a Options,
    /// The result's file for Next, Prev and Attractors, and the folder for Dump.
    pub out: Option<&'a Path>,
    /// How many attractors to describe.
    pub list: Option<u64>,
    /// Where Dump stops.
    pub max_nodes: Option<u64>,
    /// How many states of the result of Next or Prev to check against the net.
    pub samples: Option<u32>,
    /// The folder in which the search of a model is saved.
    pub checkpoint: Option<&'a Path>,
}

impl About {
    /// The keys of the options that every task with this input and these orders takes.
    pub(super) fn usual_options(&self) -> &'static [&'static str] {
        match self.reads {
            Reads::Model => MODEL_OPTIONS,
            Reads::Circuits { .. } => &["auto", "order", "seed", "match"],
            Reads::Formula { .. } if !self.orders.is_empty() => &["auto", "order", "seed"],
            Reads::Formula { .. } | Reads::Size { .. } => &["auto"],
            Reads::Pair => &[],
        }
    }
}

impl Reads {
    /// What a message calls such an input.
    pub fn noun(&self) -> String {
        match self {
            Self::Pair => "a .bdd state set".into(),
            Self::Model => "a model".into(),
            Self::Size { range, .. } => {
                format!("a number from {} to {}", range.start(), range.end())
            }
            Self::Circuits { .. } => "a list of two circuits".into(),
            Self::Formula { extensions, .. } => format!("a .{} file", extensions[0]),
        }
    }

    /// Whether a file's name shows it to be a formula of this kind.
    pub fn claims(&self, path: &Path) -> bool {
        let name = path.to_string_lossy().to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
        matches!(self, Self::Formula { extensions, .. } if extensions.contains(&extension))
    }

    /// Whether a suite gives `input` to a task that reads this.
    pub fn fits(&self, input: &Input) -> bool {
        match (self, input) {
            (Self::Pair, Input::Pair { .. } | Input::BuiltInPair { .. })
            | (Self::Model, Input::Model(_))
            | (Self::Circuits { .. }, Input::Circuits(_)) => true,
            (Self::Size { range, .. }, Input::Size(size)) => range.contains(size),
            (_, Input::Formula(path)) => self.claims(path),
            _ => false,
        }
    }
}

impl Input {
    /// The record's `input`.
    pub fn label(&self) -> String {
        match self {
            Self::Pair { states: path, .. }
            | Self::Model(path)
            | Self::Examination { model: path, .. }
            | Self::Formula(path) => path.display().to_string(),
            Self::BuiltInPair { size } => format!("{BUILT_IN_PAIR}{size}"),
            Self::Size(size) => size.to_string(),
            Self::Circuits([first, second]) => format!("{} {}", first.display(), second.display()),
        }
    }

    /// Its files, some of which may be built in.
    pub fn paths(&self) -> Vec<&Path> {
        match self {
            Self::Pair { relation: first, states: second } | Self::Circuits([first, second]) => {
                vec![first, second]
            }
            Self::Model(path) | Self::Examination { model: path, .. } | Self::Formula(path) => {
                vec![path]
            }
            Self::BuiltInPair { .. } | Self::Size(_) => Vec::new(),
        }
    }

    /// The file of a model or a formula.
    pub fn path(&self) -> Result<&Path> {
        match self {
            Self::Model(path) | Self::Examination { model: path, .. } | Self::Formula(path) => {
                Ok(path)
            }
            _ => Err(self.unfit()),
        }
    }

    pub fn size(&self) -> Result<u32> {
        if let Self::Size(size) = *self { Ok(size) } else { Err(self.unfit()) }
    }

    /// The error of a task that is given this input, and reads another kind.
    pub fn unfit(&self) -> Error {
        Error::BadInput(format!("this task cannot read {}", self.label()))
    }
}
