//! What can be asked of a model, and what is answered.

use std::fmt;

use num_bigint::BigUint;
use sha2::{Digest, Sha256};
use strata_models::Property;
use strata_models::property::{Ctl, Query, Sum};

use crate::analyses::Witness;

/// A question about the behaviour of a model.
///
/// In a network, read "variable" for "place", and "level" for "tokens". Its transitions are its
/// variables that have a rule, and one is enabled while the rule would change it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Whether a formula of CTL holds in every initial state, or the bound of a sum.
    Property(Property),
    /// Whether a reachable state enables no transition.
    Deadlock,
    /// Whether no place ever has two tokens.
    OneSafe,
    /// Whether each transition is enabled in some reachable state.
    QuasiLiveness,
    /// Whether each transition can fire again from every reachable state.
    Liveness,
    /// Whether some place has the same tokens in all reachable states.
    StableMarking,
    /// The number of reachable states.
    States,
    /// The number of pairs of a reachable state and a transition that it enables.
    Firings,
    /// The most tokens that one place ever has.
    MostTokensInPlace,
    /// The most tokens that all places ever have together.
    MostTokensInMarking,
}

/// The answer to a question. It is displayed as `true`, `false`, or a decimal number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// The answer to a question of yes or no.
    Truth(bool),
    /// An exact count or bound.
    Number(BigUint),
}

/// One question that has been answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The position of the question in the list that was asked.
    pub question: usize,
    /// Its answer.
    pub value: Value,
    /// A path that bears the answer out.
    pub witness: Option<Witness>,
}

impl From<Property> for Question {
    fn from(property: Property) -> Self {
        Self::Property(property)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Truth(value) => value.fmt(formatter),
            Self::Number(value) => value.fmt(formatter),
        }
    }
}

impl Value {
    /// Reads what `Display` has written.
    pub(super) fn read(text: &str) -> Option<Self> {
        text.parse().map(Self::Truth).ok().or_else(|| text.parse().map(Self::Number).ok())
    }
}

impl Question {
    /// The name under which a checkpoint stores its answer. A property goes by the SHA-256 of what it
    /// asks, so its id may change, and an edited formula is asked anew.
    pub(super) fn key(&self) -> String {
        let name = match self {
            Self::Property(property) => return digest(&property.query),
            Self::Deadlock => "deadlock",
            Self::OneSafe => "one-safe",
            Self::QuasiLiveness => "quasi-liveness",
            Self::Liveness => "liveness",
            Self::StableMarking => "stable-marking",
            Self::States => "states",
            Self::Firings => "firings",
            Self::MostTokensInPlace => "most-tokens-in-place",
            Self::MostTokensInMarking => "most-tokens-in-marking",
        };
        name.into()
    }
}

/// Each step is hashed as explicit numbers, which no compiler or machine changes.
fn digest(query: &Query) -> String {
    let mut hasher = Sha256::new();
    let mut add = |head: &[i64], tail: Vec<i64>| {
        let length = (head.len() + tail.len()) as i64;
        [length].iter().chain(head).chain(&tail).for_each(|it| hasher.update(it.to_le_bytes()));
    };
    let terms =
        |sum: &Sum| sum.terms().iter().flat_map(|&(at, times)| [at.into(), times]).collect();
    match query {
        Query::Bound(sum) => add(&[0], terms(sum)),
        Query::Holds(postfix) => postfix.iter().for_each(|step| match step {
            Ctl::Constant(value) => add(&[1, (*value).into()], Vec::new()),
            Ctl::Compare(sum, comparison, number) => {
                add(&[2, *comparison as i64, *number], terms(sum))
            }
            Ctl::Fireable(any) => add(&[3], any.iter().map(|&it| it.into()).collect()),
            Ctl::Deadlock => add(&[4], Vec::new()),
            Ctl::Not => add(&[5], Vec::new()),
            Ctl::Binary(connective) => add(&[6, *connective as i64], Vec::new()),
            Ctl::Next(paths) => add(&[7, *paths as i64], Vec::new()),
            Ctl::Finally(paths) => add(&[8, *paths as i64], Vec::new()),
            Ctl::Globally(paths) => add(&[9, *paths as i64], Vec::new()),
            Ctl::Until(paths) => add(&[10, *paths as i64], Vec::new()),
        }),
    }
    format!("{:x}", hasher.finalize())
}
