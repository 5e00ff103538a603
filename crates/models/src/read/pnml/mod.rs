//! Place/transition nets in PNML, and the dialects that editors write.

mod extensions;
mod labels;
mod nodes;
mod tapaal;
mod units;

use super::xml::{Element, Xml};
use crate::error::{LISTED_IDS, quoted};
use crate::net_builder::NetBuilder;
use crate::{Model, ModelError, Reading, Result};
use extensions::Extensions;
use nodes::{Item, Node};
use tapaal::Composition;
use units::Units;

/// Reads the content of `<pnml>`. With `is_tapn`, the file's name says that TAPAAL wrote it.
pub fn read(xml: &mut Xml<'_>, reading: Reading<'_>, is_tapn: bool) -> Result<Model> {
    let wanted = reading.net;
    let mut ids: Vec<String> = Vec::new();
    // The nets that `wanted` allows, where all components of a TAPAAL file count as one.
    let mut matches: usize = 0;
    let mut extensions = Extensions::default();
    let mut composition = Composition::default();
    let mut builder = NetBuilder::default();
    let mut units = Units::new(reading.units);
    while let Some(element) = xml.child()? {
        if !element.is("net") {
            composition.declare(&element, &mut extensions)?;
            xml.skip()?;
            continue;
        }
        let id = element.attribute("id").unwrap_or_default();
        if ids.len() < LISTED_IDS {
            ids.push(quoted(id));
        }
        let active = element.flag("active")?;
        if !wanted.map_or(active != Some(false), |wanted| wanted == id) {
            xml.skip()?;
            continue;
        }
        let is_component = is_tapn || active.is_some() || composition.has_declarations();
        matches += usize::from(!is_component || !composition.has_components());
        if matches > 1 || !extensions.admits_type(&element) {
            xml.skip()?;
        } else if is_component {
            let items = composition.component(id);
            walk(xml, &mut extensions, &mut units, |item| {
                items.push(item);
                Ok(())
            })?;
        } else {
            walk(xml, &mut extensions, &mut units, |item| item.add_to(&mut builder))?;
        }
    }
    let ids = ids.join(", ");
    Err(ModelError::new(match (matches, wanted) {
        (1, _) => {
            extensions.check(reading.plain_net)?;
            composition.add_to(&mut builder)?;
            return Ok(units.add_to(builder.finish()?));
        }
        (2.., Some(id)) => format!("{matches} nets have the id {}", quoted(id)),
        (2.., None) => format!("the file has {matches} nets; choose one with --net: {ids}"),
        _ if ids.is_empty() => "the file has no <net>".to_owned(),
        (_, Some(id)) => format!("no net has the id {}; --net takes {ids}", quoted(id)),
        (_, None) => format!("no net is active; choose one with --net: {ids}"),
    }))
}

/// An open `<net>` or `<page>`.
struct Scope {
    /// The number of the innermost `<net>`. A subprocess repeats the places at its border.
    subnet: u32,
    id: String,
    /// For a subprocess, the transition that it refines.
    refines: Option<String>,
}

/// Reads the content of a `<net>`, and hands each of its nodes and arcs to `take`.
fn walk(
    xml: &mut Xml<'_>,
    extensions: &mut Extensions,
    units: &mut Units,
    mut take: impl FnMut(Item) -> Result<()>,
) -> Result<()> {
    let mut scopes: Vec<Scope> = vec![Scope { subnet: 0, id: String::new(), refines: None }];
    let mut subnets: u32 = 0;
    let mut refined: Vec<Item> = Vec::new();
    while let Some(scope) = scopes.last_mut() {
        let Some(element) = xml.child()? else {
            scopes.pop();
            continue;
        };
        let line = element.line;
        match element.name.to_ascii_lowercase().as_str() {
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
            "place" => take(nodes::place(xml, &element, scope.subnet, extensions)?)?,
            "transition" => {
                let name = extensions.transition(xml, &element)?;
                take(Item::of(&element, Node::Transition(name))?)?;
                let id = scope.refines.take();
                refined.extend(id.map(|id| Item { id, name: None, line, node: Node::Refined }));
            }
            "referenceplace" | "referencetransition" => {
                take(Item::of(&element, Node::Reference(element.required("ref")?.to_owned()))?)?;
                xml.skip()?;
            }
            name if name.ends_with("arc") => {
                nodes::arcs(xml, &element, extensions)?.try_for_each(&mut take)?;
            }
            "toolspecific" => units.read(xml, &element)?,
            "instance" | "module" => return Err(modular(&element)),
            name => {
                if name.starts_with("priorit") {
                    extensions.note_priorities(&element);
                }
                xml.skip()?;
            }
        }
    }
    refined.into_iter().try_for_each(take)
}

fn modular(element: &Element) -> ModelError {
    element.error("the net is made of modules; flatten it to a place/transition net first")
}
