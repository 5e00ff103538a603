//! The names that a formula may use.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::Model;
use crate::error::quoted;
use crate::names::{Names, nearest};

/// The variables and the transitions of a model, each by its id and by its name.
pub struct Vocabulary<'a> {
    model: &'a Model,
    pub variables: Names<'a>,
    /// A net may have a million transitions, and most formulas name none.
    transitions: OnceCell<HashMap<&'a str, u32>>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self { model, variables: Names::of(model), transitions: OnceCell::new() }
    }

    /// The position of a transition among those that the file declares. The transitions of a network
    /// go by the variables that they change.
    pub fn transition(&self, name: &str) -> Result<u32, String> {
        if !self.model.is_net() {
            return self.variables.find(name);
        }
        let known = || {
            let numbered = self.model.transition_names().iter().zip(0..);
            numbered.flat_map(|(known, index)| [(known.label(), index), (known.id(), index)])
        };
        self.transitions.get_or_init(|| known().collect()).get(name).copied().ok_or_else(|| {
            let nearest = nearest(name, known().map(|(known, _)| known));
            let hint = nearest.map(|known| format!("; the nearest is {}", quoted(known)));
            format!("the net has no transition {}{}", quoted(name), hint.unwrap_or_default())
        })
    }
}
