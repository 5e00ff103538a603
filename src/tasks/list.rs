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

            fn own_options(self) -> &'static [&'static str] {
                match self {
                    $(Self::$task => <$definition>::OPTIONS),*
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
    Check => super::check::Check;
    Attractors => super::attractors::Attractors;
    Queens => super::queens::Queens;
    TicTacToe => super::tic_tac_toe::TicTacToe;
    Equiv => super::equiv::Equiv;
    Qbf => super::qbf::SolveQbf;
    Cnf => super::cnf::CountCnf;
    Replay => super::replay::Replay;
    Dump => super::dump::Dump;
    Mcc => super::mcc::Mcc;
}

impl Task {
    /// Whether backends are compared on it. A task with no answer has a command of its own.
    pub fn is_benchmark(self) -> bool {
        !self.about().answers.is_empty()
    }

    /// Whether the option with this key is one of its flags, and so stands in its records.
    pub fn takes(self, option: &str) -> bool {
        self.about().usual_options().contains(&option)
            || self.own_options().contains(&option)
            || option == "tables"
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

#[cfg(test)]
mod tests {
    use strata_results::Record;

    use super::*;
    use crate::tasks::options::Options;

    #[test]
    fn tasks_name_only_answers_and_options_that_exist() {
        let options = Options::default().values();
        for &task in Task::ALL {
            for &answer in task.about().answers {
                assert!(Record::key(answer).is_some_and(|key| key.role.is_compared()), "{answer}");
            }
            for option in [task.about().usual_options(), task.own_options()].concat() {
                assert!(options.contains_key(option), "{task} takes {option}");
            }
        }
    }
}
