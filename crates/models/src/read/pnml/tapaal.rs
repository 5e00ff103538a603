//! TAPAAL's files, whose nets are the components of one net. They meet at the places and
//! transitions that the file declares as shared, and each keeps its other nodes to itself.

use std::collections::{HashMap, HashSet};

use super::extensions::Extensions;
use super::nodes::{Item, Node, Weight};
use crate::Result;
use crate::error::quoted;
use crate::net_builder::{NetBuilder, Place};
use crate::read::xml::Element;

/// The components and the declarations of a file, which may come in any order.
#[derive(Default)]
pub struct Composition {
    /// The name, the tokens and the line of each shared place.
    places: Vec<(String, u32, u64)>,
    transitions: HashSet<String>,
    /// The constants that are whole numbers.
    constants: HashMap<String, u32>,
    components: Vec<(String, Vec<Item>)>,
}

impl Composition {
    /// Records an element that stands beside the nets.
    pub fn declare(&mut self, element: &Element, extensions: &mut Extensions) -> Result<()> {
        let name = || element.required("name").map(str::to_owned);
        match element.name.to_ascii_lowercase().as_str() {
            "shared-place" => {
                extensions.invariant(element.attribute("invariant").unwrap_or_default(), element);
                let tokens = element.number("initialMarking")?.unwrap_or(0);
                self.places.push((name()?, tokens, element.line));
            }
            "shared-transition" => drop(self.transitions.insert(name()?)),
            "constant" => {
                if let Ok(Some(value)) = element.number("value")
                    && self.constants.insert(name()?, value).is_some_and(|other| other != value)
                {
                    let cause = format!("the constant {} has two values", quoted(&name()?));
                    return Err(element.error(cause));
                }
            }
            "feature" => extensions.feature(element)?,
            _ => {}
        }
        Ok(())
    }

    pub fn has_declarations(&self) -> bool {
        !(self.places.is_empty() && self.transitions.is_empty() && self.constants.is_empty())
    }

    pub fn has_components(&self) -> bool {
        !self.components.is_empty()
    }

    /// Starts a component, and returns the list that takes its items.
    pub fn component(&mut self, id: &str) -> &mut Vec<Item> {
        let index = self.components.len();
        self.components.push((id.to_owned(), Vec::new()));
        &mut self.components[index].1
    }

    /// Joins the components. Where there are several, a node that is not shared is called
    /// `Net.node`.
    pub fn add_to(self, builder: &mut NetBuilder) -> Result<()> {
        if self.components.is_empty() {
            return Ok(());
        }
        for (name, tokens, line) in &self.places {
            builder.place(name, Place { tokens: *tokens, ..Place::default() }, 0, *line)?;
        }
        let places: HashSet<&str> = self.places.iter().map(|(name, ..)| name.as_str()).collect();
        // A shared transition exists once a component uses it. With no arcs it would always fire.
        let mut used: HashSet<String> = HashSet::new();
        let is_alone = self.components.len() == 1;
        for (net, items) in self.components {
            let own = |id: &str| if is_alone { id.to_owned() } else { format!("{net}.{id}") };
            for mut item in items {
                let name = item.name.take().unwrap_or_else(|| item.id.clone());
                let is_shared = match &mut item.node {
                    Node::Place { .. } => places.contains(name.as_str()),
                    Node::Transition(_) => self.transitions.contains(&name),
                    Node::Refined => false,
                    Node::Reference(target) => {
                        *target = own(target);
                        false
                    }
                    Node::Arc { target, weight, .. } => {
                        *target = own(target);
                        if let Weight::Constant(name) = weight
                            && let Some(&value) = self.constants.get(name)
                        {
                            *weight = Weight::Number(value);
                        }
                        false
                    }
                };
                item.id = own(&item.id);
                if !is_shared {
                    item.add_to(builder)?;
                    continue;
                }
                if matches!(item.node, Node::Transition(_)) && used.insert(name.clone()) {
                    builder.transition(&name, None, item.line)?;
                }
                if item.id != name {
                    builder.reference(&item.id, &name, item.line)?;
                }
            }
        }
        Ok(())
    }
}
