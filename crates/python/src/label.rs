//! The names that functions have in a trace.

use std::fmt;

use strata_adiar::Var;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    /// The function's manager is not recorded.
    #[default]
    None,
    Constant(bool),
    Input {
        manager: u32,
        var: Var,
    },
    /// A result is inexact if a replay may get another function. That is so for `restrict`, whose
    /// result depends on the order of the variables, and for all that is made from such a result.
    Result {
        number: u32,
        is_exact: bool,
    },
}

impl Label {
    pub fn is_exact(self) -> bool {
        !matches!(self, Self::Result { is_exact: false, .. })
    }

    pub fn inexact(self) -> Self {
        match self {
            Self::Result { number, .. } => Self::Result { number, is_exact: false },
            other => other,
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::None => Err(fmt::Error),
            Self::Constant(value) => write!(formatter, "{value}"),
            Self::Input { manager, var } => write!(formatter, "v{manager}_{var}"),
            Self::Result { number, .. } => write!(formatter, "r{number}"),
        }
    }
}
