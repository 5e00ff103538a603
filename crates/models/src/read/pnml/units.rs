//! The units of a nested-unit net: the sequential processes that its `nupn` section declares.
//!
//! They only guide the order of the variables, so nothing that they claim is trusted or checked.

use std::collections::HashMap;

use crate::read::xml::{Element, Xml};
use crate::{Model, Result};

/// The text of each unit's list of places, if units are wanted.
pub struct Units(Option<Vec<String>>);

impl Units {
    pub fn new(are_wanted: bool) -> Self {
        Self(are_wanted.then(Vec::new))
    }

    /// Reads a `<toolspecific>` to its end.
    pub fn read(&mut self, xml: &mut Xml<'_>, element: &Element) -> Result<()> {
        match self.0.as_mut().filter(|_| element.attribute("tool") == Some("nupn")) {
            None => xml.skip(),
            Some(lists) => xml.descendants(element, |part, text| {
                lists.extend(part.is("places").then(|| text.to_owned()));
                Ok(())
            }),
        }
    }

    pub fn add_to(self, model: Model) -> Model {
        let Some(lists) = self.0.filter(|lists| !lists.is_empty()) else { return model };
        let places: HashMap<&str, u32> =
            model.variables.iter().map(|place| &*place.id).zip(0..).collect();
        let unit = |list: &String| -> Vec<u32> {
            list.split_whitespace().filter_map(|id| places.get(id).copied()).collect()
        };
        Model { units: lists.iter().map(unit).collect(), ..model }
    }
}
