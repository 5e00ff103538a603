//! The list of tasks. A new task is one file with a [`Definition`], and one line here.

use std::fmt;

use serde::{Deserialize, Serialize};
use strata_api::{BddBackend, Result};

use super::{About, Answer, Context, Definition, Request};

/// Takes one line for each task: `Name => its definition;`. Its command is the name in kebab case.
macro_rules! tasks {
    ($($(#[$attribute:meta])* $task:ident => $definition:ty;)*) => {
        /// What a worker is asked to do.
        #[derive(
            Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
        )]
        #[serde(rename_all = "kebab-case")]
        pub enum Task {
            $($(#[$attribute])* $task),*
        }

        impl Task {
            const ALL: &[Self] = &[$(Self::$task),*];

            pub fn about(self) -> &'static About {
                match self {
                    $(Self::$task => const { &<$definition>::ABOUT }),*
                }
            }

            pub fn run<B: BddBackend>(self, request: &Request, context: &Context) -> Result<Answer> {
                match self {
                    $(Self::$task => <$definition>::run::<B>(request, context)),*
                }
            }
        }
    };
}

// A task comes after the one that it starts with.
tasks! {
    #[default]
    Next => super::product::Next;
    Prev => super::product::Prev;
    Reach => super::reach::Reach;
    Deadlock => super::deadlock::Deadlock;
    Scc => super::scc::Scc;
    Queens => super::queens::Queens;
    TicTacToe => super::tic_tac_toe::TicTacToe;
    Equiv => super::equiv::Equiv;
    Qbf => super::qbf::SolveQbf;
    Cnf => super::cnf::CountCnf;
    Dump => super::dump::Dump;
}

impl Task {
    /// Whether backends are compared on it. A task with no answer only writes files.
    pub fn is_benchmark(self) -> bool {
        !self.about().answers.is_empty()
    }

    pub fn benchmarks() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|task| task.is_benchmark())
    }

    /// The benchmark of this name, in any letter case.
    pub fn named(name: &str) -> std::result::Result<Self, String> {
        let is_named = |task: &Self| task.to_string().eq_ignore_ascii_case(name.trim());
        Self::benchmarks().find(is_named).ok_or_else(|| {
            let names: Vec<String> = Self::benchmarks().map(|task| task.to_string()).collect();
            format!("unknown task `{name}`. The choices are: {}", names.join(", "))
        })
    }
}

impl fmt::Display for Task {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}
