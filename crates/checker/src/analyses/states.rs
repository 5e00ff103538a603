//! Sets of states, and single states by the names in the model.

use std::cell::OnceCell;
use std::fmt;

use strata_api::{BddBackend, Count, Result};
use strata_models::Dynamics;

use crate::encode::EncodedModel;

/// A set of states of a model, stored as a BDD of the package `B`.
pub struct States<'a, B: BddBackend> {
    backend: &'a B,
    pub(super) encoded: &'a EncodedModel<'a>,
    pub(super) bdd: B::Bdd,
    count: OnceCell<Count>,
}

impl<'a, B: BddBackend> States<'a, B> {
    pub(super) fn new(backend: &'a B, encoded: &'a EncodedModel<'a>, bdd: B::Bdd) -> Self {
        Self { backend, encoded, bdd, count: OnceCell::new() }
    }

    /// Another set of states of the same model.
    pub(super) fn with_bdd(&self, bdd: B::Bdd) -> Self {
        Self::new(self.backend, self.encoded, bdd)
    }

    /// Whether the set has no state.
    pub fn is_empty(&self) -> bool {
        self.backend.as_constant(&self.bdd) == Some(false)
    }

    /// The exact number of states in the set, and the number of nodes in its BDD.
    pub fn count(&self) -> Result<Count> {
        if let Some(count) = self.count.get() {
            return Ok(count.clone());
        }
        let count = self.backend.count(&self.bdd)?;
        Ok(self.count.get_or_init(|| count).clone())
    }

    /// One state of the set, unless it is empty. Under one order, all backends give the same state.
    pub fn example(&self) -> Result<Option<State>> {
        let values = self.encoded.pick(self.backend, &self.bdd)?;
        Ok(values.map(|values| State::new(self.encoded, values)))
    }
}

/// One state: the tokens on each place of a net, or the level of each variable of a network.
///
/// It is displayed as in `a=1, b=0`. Of a net, only the places that have tokens are displayed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    values: Vec<(Box<str>, u32)>,
    is_marking: bool,
}

impl State {
    pub(super) fn new(encoded: &EncodedModel, values: Vec<u32>) -> Self {
        let model = encoded.model();
        let names = model.variables.iter().map(|variable| variable.label().into());
        let is_marking = matches!(model.dynamics, Dynamics::Net(_));
        Self { values: names.zip(values).collect(), is_marking }
    }

    /// The name and the value of each place or variable, in the order of the model.
    pub fn values(&self) -> impl Iterator<Item = (&str, u32)> {
        self.values.iter().map(|(name, value)| (&**name, *value))
    }
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut shown = self.values().filter(|&(_, value)| !self.is_marking || value > 0);
        let Some((name, value)) = shown.next() else { return formatter.write_str("no tokens") };
        write!(formatter, "{name}={value}")?;
        shown.try_for_each(|(name, value)| write!(formatter, ", {name}={value}"))
    }
}
