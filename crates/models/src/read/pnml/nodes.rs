//! Places and arcs, as the dialects of PNML spell them.

use super::extensions::Extensions;
use super::labels::{label, set_count};
use crate::error::quoted;
use crate::net_builder::{ArcKind, NetBuilder, Place};
use crate::read::xml::{Element, Xml, tidy};
use crate::{ModelError, Result};

/// One part of a net, as the file gives it.
pub struct Item {
    /// The id of the node or, for an arc, that of its source.
    pub id: String,
    /// The attribute by which TAPAAL shares a node among nets.
    pub name: Option<String>,
    pub line: u64,
    pub node: Node,
}

pub enum Node {
    Place {
        place: Place,
        subnet: u32,
    },
    /// A transition, with its name for people.
    Transition(Option<Box<str>>),
    /// Another name for the node with this id.
    Reference(String),
    /// A transition that a subprocess replaces.
    Refined,
    Arc {
        target: String,
        weight: Weight,
        kind: ArcKind,
    },
}

#[derive(Clone)]
pub enum Weight {
    Number(u32),
    /// The name of one of TAPAAL's constants.
    Constant(String),
}

impl Item {
    pub fn of(element: &Element, node: Node) -> Result<Self> {
        let name = element.attribute("name").filter(|name| !name.is_empty()).map(str::to_owned);
        Ok(Self { id: element.required("id")?.to_owned(), name, line: element.line, node })
    }

    pub fn add_to(self, builder: &mut NetBuilder) -> Result<()> {
        let Self { id, line, node, .. } = self;
        match node {
            Node::Place { place, subnet } => builder.place(&id, place, subnet, line)?,
            Node::Transition(name) => builder.transition(&id, name, line)?,
            Node::Reference(target) => builder.reference(&id, &target, line)?,
            Node::Refined => builder.replace_by_subnet(&id),
            Node::Arc { target, weight: Weight::Number(weight), kind } => {
                builder.arc(&id, &target, weight, kind, line);
            }
            Node::Arc { weight: Weight::Constant(name), .. } => {
                let name = quoted(&name);
                let cause = format!("the weight {name} is neither a whole number nor a constant");
                return Err(ModelError::at(line, cause));
            }
        }
        Ok(())
    }
}

pub fn place(
    xml: &mut Xml<'_>,
    element: &Element,
    subnet: u32,
    extensions: &mut Extensions,
) -> Result<Item> {
    let mut tokens: Option<u32> = element.number("initialMarking")?;
    let mut place = Place { capacity: element.number("capacity")?, ..Place::default() };
    extensions.invariant(element.attribute("invariant").unwrap_or_default(), element);
    check_place_type(element.attribute("type").unwrap_or_default(), element)?;
    while let Some(child) = xml.child()? {
        match child.name.to_ascii_lowercase().as_str() {
            "name" => place.name = Some(tidy(&label(xml, &child)?)),
            "initialmarking" | "marking" | "tokens" => {
                set_count(&mut tokens, &label(xml, &child)?, &child, extensions)?;
            }
            "capacity" => set_count(&mut place.capacity, &label(xml, &child)?, &child, extensions)?,
            "invariant" => extensions.invariant(&label(xml, &child)?, &child),
            "type" => xml.descendants(&child, |part, text| {
                if part.is("structure") {
                    extensions.note_colours(part);
                }
                check_place_type(part.attribute("value").unwrap_or(text), part)
            })?,
            name => {
                if matches!(name, "hlinitialmarking" | "colorinvariant") {
                    extensions.note_colours(&child);
                }
                xml.skip()?;
            }
        }
    }
    // PIPE writes 0 for no capacity.
    place.capacity.take_if(|capacity| *capacity == 0 || *capacity == u32::MAX);
    Item::of(element, Node::Place { place: Place { tokens: tokens.unwrap_or(0), ..place }, subnet })
}

fn check_place_type(kind: &str, element: &Element) -> Result<()> {
    if ["continuous", "fluid"].iter().any(|word| kind.eq_ignore_ascii_case(word)) {
        return Err(element.error(format!("places of type {} are not supported", quoted(kind))));
    }
    Ok(())
}

/// Reads `<arc>`, or an element such as `<inhibitorArc>` whose name gives its type. A transport arc
/// that names its transition is two arcs.
pub fn arcs(
    xml: &mut Xml<'_>,
    element: &Element,
    extensions: &mut Extensions,
) -> Result<impl Iterator<Item = Item> + use<>> {
    let mut kind = ArcKind::Normal;
    set_kind(&mut kind, &element.name[..element.name.len() - "arc".len()], element)?;
    for key in ["type", "arctype"] {
        set_kind(&mut kind, element.attribute(key).unwrap_or_default(), element)?;
    }
    let constant = element.attribute("weight").filter(|text| text.starts_with(char::is_alphabetic));
    let mut weight = if constant.is_some() { None } else { element.number("weight")? };
    match element.attribute("inscription") {
        Some(text) if is_interval(text) => extensions.interval(text, element),
        // Beside a weight, TAPAAL writes an inscription of 1 that means nothing.
        Some(text) if weight.is_none() => set_count(&mut weight, text, element, extensions)?,
        _ => {}
    }
    let mut lists_colours = false;
    while let Some(child) = xml.child()? {
        match child.name.to_ascii_lowercase().as_str() {
            "inscription" | "weight" | "multiplicity" => match label(xml, &child)? {
                text if is_interval(&text) => extensions.interval(&text, &child),
                text => {
                    lists_colours |= text.contains(',');
                    set_count(&mut weight, &text, &child, extensions)?;
                }
            },
            "type" | "arctype" => set_kind(&mut kind, &label(xml, &child)?, &child)?,
            "hlinscription" | "colorinterval" => {
                extensions.note_colours(&child);
                xml.skip()?;
            }
            "graphics" | "name" | "arcpath" => xml.skip()?,
            // Plain PNML has no types of arcs, so some tools keep them in a label of their own.
            _ => xml.descendants(&child, |part, text| {
                let text = part.attribute("value").unwrap_or(text);
                if part.is("arctype") || part.is("type") && is_special(text) {
                    set_kind(&mut kind, text, part)?;
                } else if is_special(&part.name) && !text.eq_ignore_ascii_case("false") {
                    set_kind(&mut kind, &part.name, part)?;
                }
                Ok(())
            })?,
        }
    }
    if lists_colours && kind == ArcKind::Inhibitor && weight == Some(0) {
        return Err(element.error(
            "an inhibitor arc of weight 0 may block always, never, or on any token; give it a weight",
        ));
    }
    let weight = constant
        .map_or(Weight::Number(weight.unwrap_or(1)), |name| Weight::Constant(name.to_owned()));
    let arc = |source: &str, target: &str| -> Result<Item> {
        let target = element.required(target)?.to_owned();
        let node = Node::Arc { target, weight: weight.clone(), kind };
        Ok(Item { id: element.required(source)?.to_owned(), name: None, line: element.line, node })
    };
    let arcs = match element.attribute("transition") {
        None | Some("") => [Some(arc("source", "target")?), None],
        Some(_) => [Some(arc("source", "transition")?), Some(arc("transition", "target")?)],
    };
    Ok(arcs.into_iter().flatten())
}

fn is_interval(text: &str) -> bool {
    text.starts_with(['[', '(', ']'])
}

/// Whether a word names an arc that does something other than move tokens.
fn is_special(word: &str) -> bool {
    ["inhibitor", "read", "test", "reset"].iter().any(|kind| word.eq_ignore_ascii_case(kind))
}

/// Records the type that an arc states. A file may state it in several attributes and labels.
fn set_kind(kind: &mut ArcKind, word: &str, element: &Element) -> Result<()> {
    let stated = match word.to_lowercase().trim_end_matches(['-', '_']) {
        "" | "normal" | "regular" | "ordinary" | "input" | "output" | "timed" | "transport" => {
            return Ok(());
        }
        "inhibitor" | "inhibition" | "tapninhibitor" => ArcKind::Inhibitor,
        "read" | "test" => ArcKind::Read,
        _ => return Err(element.error(format!("arcs of type {} are not supported", quoted(word)))),
    };
    if ![ArcKind::Normal, stated].contains(kind) {
        return Err(element.error("the arc is both an inhibitor and a read arc"));
    }
    *kind = stated;
    Ok(())
}
