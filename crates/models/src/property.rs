//! Questions about a model's behaviour: formulas of CTL, and bounds. A formula is a list in postfix
//! order and not a tree, so that deep nesting cannot overflow the stack.
//!
//! Variables and transitions go by their positions in the model as it was read.

use std::collections::BTreeMap;

use crate::formula::{Comparison, Connective};

/// A question about one model, with the name under which it is answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Property {
    #[doc(hidden)]
    pub id: Box<str>,
    #[doc(hidden)]
    pub query: Query,
}

/// What a property asks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Query {
    /// Whether a formula holds in every initial state. Evaluating the list leaves exactly one value.
    Holds(Vec<Ctl>),
    /// The largest value of a sum in a reachable state. Every coefficient is positive.
    Bound(Sum),
}

/// One step of a formula of CTL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ctl {
    Constant(bool),
    /// Compares a sum, on the left, with a number.
    Compare(Sum, Comparison, i64),
    /// At least one of these transitions is enabled. In a network they are variables, and one is
    /// enabled while its rule would change its level.
    Fireable(Box<[u32]>),
    /// No transition is enabled.
    Deadlock,
    Not,
    Binary(Connective),
    Next(Paths),
    Finally(Paths),
    Globally(Paths),
    /// The last value but one holds until the last value does, which must happen.
    Until(Paths),
}

/// The path quantifier of a temporal operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Paths {
    Exists,
    All,
}

/// A weighted sum of variables. It may be empty, and is then zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum(Box<[(u32, i64)]>);

impl Property {
    /// Makes a property from its parts.
    #[doc(hidden)]
    pub fn new(id: impl Into<Box<str>>, query: Query) -> Self {
        Self { id: id.into(), query }
    }

    /// The id that the contest's XML gives it, or else the text of its formula.
    pub fn id(&self) -> &str {
        &self.id
    }
}

impl Ctl {
    /// How many of the values before it this step consumes.
    pub fn operands(&self) -> usize {
        match self {
            Self::Constant(_) | Self::Compare(..) | Self::Fireable(_) | Self::Deadlock => 0,
            Self::Not | Self::Next(_) | Self::Finally(_) | Self::Globally(_) => 1,
            Self::Binary(_) | Self::Until(_) => 2,
        }
    }
}

impl Sum {
    /// Adds up variables with their coefficients. A variable may occur several times.
    pub fn new(terms: impl IntoIterator<Item = (u32, i64)>) -> Self {
        let mut merged: BTreeMap<u32, i64> = BTreeMap::new();
        for (variable, coefficient) in terms {
            *merged.entry(variable).or_default() += coefficient;
        }
        Self(merged.into_iter().filter(|&(_, coefficient)| coefficient != 0).collect())
    }

    /// Each variable once, in ascending order, with its coefficient, which is never zero.
    pub fn terms(&self) -> &[(u32, i64)] {
        &self.0
    }

    /// Its value in a state, which gives each variable's level.
    pub fn value(&self, state: &[u32]) -> i128 {
        let term = |&(variable, coefficient): &(u32, i64)| {
            i128::from(state[variable as usize]) * i128::from(coefficient)
        };
        self.0.iter().map(term).sum()
    }
}
