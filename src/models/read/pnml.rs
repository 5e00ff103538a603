//! Place/transition nets in PNML, and the dialects that editors write.

use super::xml::{Element, Xml, tidy};
use crate::models::error::quoted;
use crate::models::net_builder::{ArcKind, NetBuilder, Place};
use crate::models::{Model, ModelError, Result};

/// Parts of the type of a coloured net.
const COLOURED_TYPES: [&str; 4] = ["symmetricnet", "highlevel", "hlpng", "colo"];
/// How many ids a message lists.
const LISTED_NETS: usize = 20;

/// Reads the content of `<pnml>`.
pub fn read(xml: &mut Xml<'_>, wanted: Option<&str>) -> Result<Model> {
    let mut ids: Vec<String> = Vec::new();
    let mut matches: usize = 0;
    let mut model: Option<Result<Model>> = None;
    while let Some(element) = xml.child()? {
        let id = element.attribute("id").unwrap_or_default();
        let chosen = element.name == "net" && wanted.is_none_or(|wanted| wanted == id);
        if element.name == "net" && ids.len() < LISTED_NETS {
            ids.push(quoted(id));
        }
        matches += usize::from(chosen);
        let kind = element.attribute("type").unwrap_or_default().to_lowercase();
        if !chosen || matches > 1 {
            xml.skip()?;
        } else if COLOURED_TYPES.iter().any(|part| kind.contains(part)) {
            model = Some(Err(coloured(&element)));
            xml.skip()?;
        } else {
            model = Some(net(xml)?.finish());
        }
    }
    let ids = ids.join(", ");
    Err(ModelError::new(match (model, wanted) {
        (Some(model), _) if matches == 1 => return model,
        (Some(_), Some(id)) => format!("{matches} nets have the id {}", quoted(id)),
        (Some(_), None) => format!("the file has {matches} nets; choose one with --net: {ids}"),
        (None, Some(id)) if !ids.is_empty() => {
            format!("no net has the id {}; --net takes {ids}", quoted(id))
        }
        (None, _) => "the file has no <net>".to_owned(),
    }))
}

fn coloured(element: &Element) -> ModelError {
    element.error("the net is coloured; unfold it to a place/transition net first")
}

/// An open `<net>` or `<page>`.
struct Scope {
    /// Numbers the innermost `<net>`. A subprocess repeats the places at its border.
    subnet: u32,
    id: String,
    /// For a subprocess, the transition that it refines.
    refines: Option<String>,
}

fn net(xml: &mut Xml<'_>) -> Result<NetBuilder> {
    let mut builder = NetBuilder::default();
    let mut scopes: Vec<Scope> = vec![Scope { subnet: 0, id: String::new(), refines: None }];
    let mut subnets: u32 = 0;
    let mut refined: Vec<String> = Vec::new();
    while let Some(scope) = scopes.last_mut() {
        let Some(element) = xml.child()? else {
            scopes.pop();
            continue;
        };
        match element.name.as_str() {
            "page" => {
                let id = element.attribute("id").unwrap_or_default().to_owned();
                let page = Scope { subnet: scope.subnet, id, refines: None };
                scopes.push(page);
            }
            "net" => {
                subnets += 1;
                let refines = Some(scope.id.clone());
                scopes.push(Scope { subnet: subnets, id: String::new(), refines });
            }
            "place" => {
                let place = place(xml, &element)?;
                builder.place(element.required("id")?, place, scope.subnet, element.line)?;
            }
            "transition" => {
                builder.transition(element.required("id")?, element.line)?;
                refined.extend(scope.refines.take());
                xml.skip()?;
            }
            "referencePlace" | "referenceTransition" => {
                builder.reference(
                    element.required("id")?,
                    element.required("ref")?,
                    element.line,
                )?;
                xml.skip()?;
            }
            "arc" => {
                let (weight, kind) = arc(xml, &element)?;
                let (source, target) = (element.required("source")?, element.required("target")?);
                builder.arc(source, target, weight, kind, element.line);
            }
            "inputArc" | "outputArc" | "inhibitorArc" | "transportArc" => {
                return Err(element.error("the net has timed arcs; export it as plain PNML"));
            }
            _ => xml.skip()?,
        }
    }
    refined.iter().for_each(|id| builder.replace_by_subnet(id));
    Ok(builder)
}

fn place(xml: &mut Xml<'_>, element: &Element) -> Result<Place> {
    let mut tokens: Option<u32> = element.number("initialMarking")?;
    let mut place = Place::default();
    while let Some(child) = xml.child()? {
        match child.name.as_str() {
            "name" => place.name = Some(tidy(&label(xml, &child)?)),
            "initialMarking" | "marking" => set_count(&mut tokens, xml, &child)?,
            "capacity" => set_count(&mut place.capacity, xml, &child)?,
            "hlinitialMarking" => return Err(coloured(&child)),
            _ => xml.skip()?,
        }
    }
    // PIPE writes 0 for no capacity.
    place.capacity.take_if(|capacity| *capacity == 0 || *capacity == u32::MAX);
    Ok(Place { tokens: tokens.unwrap_or(0), ..place })
}

fn arc(xml: &mut Xml<'_>, element: &Element) -> Result<(u32, ArcKind)> {
    let mut weight: Option<u32> = element.number("weight")?;
    let mut kind: String = element.attribute("type").unwrap_or_default().to_owned();
    while let Some(child) = xml.child()? {
        match child.name.as_str() {
            "inscription" => set_count(&mut weight, xml, &child)?,
            "type" | "arctype" => kind = label(xml, &child)?,
            "hlinscription" => return Err(coloured(&child)),
            _ => xml.skip()?,
        }
    }
    let kind = match kind.to_lowercase().as_str() {
        "" | "normal" | "regular" => ArcKind::Normal,
        "inhibitor" | "inhibition" | "tapninhibitor" => ArcKind::Inhibitor,
        "read" | "test" => ArcKind::Read,
        _ => return Err(element.error(format!("arcs of type {} are not supported", quoted(&kind)))),
    };
    Ok((weight.unwrap_or(1), kind))
}

/// Reads a number of tokens: `3`, or PIPE's `Default,3`.
fn set_count(count: &mut Option<u32>, xml: &mut Xml<'_>, element: &Element) -> Result<()> {
    let text = label(xml, element)?;
    let fields: Vec<&str> = text.split(',').map(str::trim).collect();
    let named = |colour: &str| colour.starts_with(char::is_alphabetic);
    let value = match fields.as_slice() {
        [""] => return Ok(()),
        [colour, number] if named(colour) => element.parse_number(number)?,
        [colour, _, _, _, ..] if named(colour) => return Err(coloured(element)),
        _ => element.parse_number(&text)?,
    };
    match count.replace(value) {
        Some(other) if other != value => {
            Err(element.error(format!("<{}> is given as both {other} and {value}", element.name)))
        }
        _ => Ok(()),
    }
}

/// The text of a label: in `<text>` or `<value>`, in a `value` attribute, or bare.
fn label(xml: &mut Xml<'_>, element: &Element) -> Result<String> {
    let mut bare: String = element.attribute("value").unwrap_or_default().to_owned();
    let mut wrapped: Option<String> = None;
    while let Some(child) = xml.child_after(&mut bare)? {
        match child.name.as_str() {
            "text" | "value" if wrapped.is_none() => wrapped = Some(xml.text()?),
            "graphics" | "toolspecific" => xml.skip()?,
            _ if element.name == "name" => xml.skip()?,
            "structure" => return Err(coloured(&child)),
            other => {
                return Err(child.error(format!(
                    "unexpected {} in <{}>",
                    quoted(other),
                    element.name
                )));
            }
        }
    }
    Ok(wrapped.unwrap_or_else(|| bare.trim().to_owned()))
}
