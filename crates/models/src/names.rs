//! Finds the variable that a user means by a name.

use std::collections::HashMap;

use crate::Model;
use crate::error::{LISTED_IDS, quoted};

/// The variables of a model, each by its id and by its name.
pub struct Names<'a> {
    model: &'a Model,
    indices: HashMap<&'a str, u32>,
}

impl<'a> Names<'a> {
    pub fn of(model: &'a Model) -> Self {
        let indices = (model.variables.iter().zip(0..))
            .flat_map(|(variable, index)| [(variable.label(), index), (&*variable.id, index)]);
        Self { model, indices: indices.collect() }
    }

    /// Whether some variable has this id or name.
    pub fn has(&self, name: &str) -> bool {
        self.indices.contains_key(name)
    }

    /// The position of the variable in the model. The error says why the name fits none, and
    /// suggests the nearest one.
    pub fn find(&self, name: &str) -> Result<u32, String> {
        self.indices.get(name).copied().ok_or_else(|| self.refusal(name))
    }

    fn refusal(&self, name: &str) -> String {
        let Model { variables, shared_names, .. } = self.model;
        let sharing = shared_names.iter().filter(|(shared, _)| **shared == *name);
        let ids: Vec<String> =
            sharing.map(|&(_, index)| quoted(&variables[index as usize].id)).collect();
        if !ids.is_empty() {
            return format!(
                "the name {} is ambiguous, since {} variables have it; use an id: {}",
                quoted(name),
                ids.len(),
                ids[..ids.len().min(LISTED_IDS)].join(", ")
            );
        }
        let known = variables.iter().flat_map(|variable| [variable.label(), variable.id()]);
        let hint = nearest(name, known).map(|known| format!("; the nearest is {}", quoted(known)));
        format!("the model has no variable {}{}", quoted(name), hint.unwrap_or_default())
    }
}

/// The first of the `known` names that takes the fewest edits to become `name`, in any letter case.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // The distance takes quadratic time, and the start of a name is enough to tell.
    let start = |text: &str| text.chars().take(100).collect::<String>().to_lowercase();
    let name = start(name);
    known.min_by_key(|known| strsim::osa_distance(&name, &start(known)))
}
