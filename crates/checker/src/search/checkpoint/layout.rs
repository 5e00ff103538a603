//! What a checkpoint records of a model's encoding.

use serde::{Deserialize, Serialize};
use strata_models::{Model, Order};

use crate::encode::EncodedModel;

/// The order and the widths of a model's variables. They give each BDD variable its meaning.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    pub order: Order,
    /// The model's variables, from the root of the BDD down.
    pub variables: Vec<u32>,
    /// The largest value that each variable has bits for, in the order of the model.
    maxima: Vec<u32>,
    /// The most tokens that invariants allow on each place, or nothing if they were not computed.
    limits: Vec<Option<u32>>,
}

impl Layout {
    pub fn new(model: &Model, order: Order, variables: &[u32]) -> Self {
        let maxima = model.variables.iter().map(|variable| variable.max).collect();
        Self { order, variables: variables.to_vec(), maxima, limits: model.limits.clone() }
    }

    pub fn of(encoded: &EncodedModel) -> Self {
        let (order, variables) = encoded.order();
        Self::new(encoded.model(), order, variables)
    }

    /// Whether it lists each variable of `model` exactly once.
    pub(super) fn fits(&self, model: &Model) -> bool {
        let (mut sorted, count) = (self.variables.clone(), model.variables.len());
        sorted.sort_unstable();
        sorted.into_iter().eq(0..count as u32)
            && self.maxima.len() == count
            && [0, count].contains(&self.limits.len())
    }

    /// Gives the variables of `model` the widths that were recorded.
    pub fn size(&self, model: &mut Model) {
        for (variable, &max) in model.variables.iter_mut().zip(&self.maxima) {
            variable.max = max;
        }
        model.limits.clone_from(&self.limits);
    }
}
