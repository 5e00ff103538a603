//! Properties in the XML of the Model Checking Contest.

use super::NO_LTL;
use super::condition::Side;
use super::vocabulary::Vocabulary;
use crate::error::quoted;
use crate::formula::{Comparison, Connective};
use crate::property::{Ctl, Paths, Query, Sum};
use crate::read::xml::{Element, Xml, tidy};
use crate::{ModelError, Property, Result};

/// The elements that stand directly under a path quantifier.
const TEMPORAL: [&str; 4] = ["next", "finally", "globally", "until"];

/// An element whose operands are being read.
struct Open {
    element: Element,
    /// The quantifier, if this element is one or stands directly under one.
    paths: Option<Paths>,
    operands: usize,
}

/// Reads a `<property-set>`, and returns each property with the number of its line.
pub fn read(mut xml: Xml<'_>, vocabulary: &Vocabulary) -> Result<Vec<(u64, Property)>> {
    let root = xml.child()?.ok_or_else(|| ModelError::new("the XML has no element"))?;
    expect(&root, "property-set")?;
    let mut found = Vec::new();
    while let Some(element) = xml.child()? {
        expect(&element, "property")?;
        found.push((element.line, property(&mut xml, &element, vocabulary)?));
    }
    match xml.child()? {
        Some(extra) => Err(extra.error("a second document follows the first")),
        None => Ok(found),
    }
}

fn expect(element: &Element, name: &str) -> Result<()> {
    match element.is(name) {
        true => Ok(()),
        false => Err(element.error(format!("expected <{name}>, found {}", quoted(&element.name)))),
    }
}

fn property(xml: &mut Xml<'_>, element: &Element, vocabulary: &Vocabulary) -> Result<Property> {
    let (mut id, mut query) = (None, None);
    while let Some(child) = xml.child()? {
        let is_repeated = match child.name.to_ascii_lowercase().as_str() {
            "id" => id.replace(tidy(&xml.text()?)).is_some(),
            "formula" => query.replace(formula(xml, child, vocabulary)?).is_some(),
            _ => xml.skip().map(|()| false)?,
        };
        if is_repeated {
            return Err(element.error("<property> has more than one <id> or <formula>"));
        }
    }
    let id =
        id.filter(|id| !id.is_empty()).ok_or_else(|| element.error("<property> has no <id>"))?;
    Ok(Property::new(id, query.ok_or_else(|| element.error("<property> has no <formula>"))?))
}

/// Reads a `<formula>` to its end.
fn formula(xml: &mut Xml<'_>, element: Element, vocabulary: &Vocabulary) -> Result<Query> {
    let mut output: Vec<Ctl> = Vec::new();
    let mut bound: Option<Sum> = None;
    let mut open = vec![Open { element, paths: None, operands: 0 }];
    while let Some(mut parent) = open.pop() {
        let Some(mut element) = xml.child()? else {
            close(&parent, &mut output)?;
            continue;
        };
        element.name.make_ascii_lowercase();
        let (name, mut paths) = (element.name.as_str(), admit(&parent, &element)?);
        let is_whole = open.is_empty();
        parent.operands += 1;
        open.push(parent);
        match name {
            "place-bound" if is_whole => bound = Some(Sum::new(places(xml, &element, vocabulary)?)),
            "place-bound" => return Err(element.error("<place-bound> must be the whole formula")),
            "integer-le" => output.push(at_most(xml, &element, vocabulary)?),
            "is-fireable" => {
                let find = |name: &str| vocabulary.transition(name);
                output.push(Ctl::Fireable(names(xml, &element, "transition", find)?.into()));
            }
            "true" | "false" | "deadlock" => {
                xml.text()?;
                output.push(name.parse().map_or(Ctl::Deadlock, Ctl::Constant));
            }
            _ => {
                match name {
                    "exists-path" => paths = Some(Paths::Exists),
                    "all-paths" => paths = Some(Paths::All),
                    "negation" | "conjunction" | "disjunction" | "before" | "reach" => {}
                    _ if TEMPORAL.contains(&name) => {}
                    _ => {
                        return Err(element.error(format!("{} is no formula of CTL", quoted(name))));
                    }
                }
                open.push(Open { element, paths, operands: 0 });
            }
        }
    }
    Ok(bound.map_or(Query::Holds(output), Query::Bound))
}

/// Refuses a `child` that cannot be the next operand of `parent`. If it is a temporal operator, this
/// returns its quantifier.
fn admit(parent: &Open, child: &Element) -> Result<Option<Paths>> {
    let (outer, inner) = (parent.element.name.as_str(), child.name.as_str());
    let is_quantifier = matches!(outer, "exists-path" | "all-paths");
    let fault = match (is_quantifier, TEMPORAL.contains(&inner)) {
        (true, true) => return Ok(parent.paths),
        (false, true) => format!("<{inner}> has no path quantifier directly above it; {NO_LTL}"),
        (true, false) => format!("<{outer}> has no temporal operator directly below it; {NO_LTL}"),
        _ if outer == "until" => {
            expect(child, if parent.operands == 0 { "before" } else { "reach" })?;
            return Ok(None);
        }
        _ if matches!(inner, "before" | "reach") => format!("<{inner}> is outside an <until>"),
        _ => return Ok(None),
    };
    Err(child.error(fault))
}

/// Emits the operator of an element whose operands have all been read.
fn close(Open { element, paths, operands }: &Open, output: &mut Vec<Ctl>) -> Result<()> {
    let name = element.name.as_str();
    let (wanted, operator) = match (name, *paths) {
        ("conjunction" | "disjunction", _) if *operands > 0 => {
            let connective = if name == "conjunction" { Connective::And } else { Connective::Or };
            output.extend(vec![Ctl::Binary(connective); operands - 1]);
            return Ok(());
        }
        ("negation", _) => (1, Some(Ctl::Not)),
        ("next", Some(paths)) => (1, Some(Ctl::Next(paths))),
        ("finally", Some(paths)) => (1, Some(Ctl::Finally(paths))),
        ("globally", Some(paths)) => (1, Some(Ctl::Globally(paths))),
        ("until", Some(paths)) => (2, Some(Ctl::Until(paths))),
        _ => (1, None),
    };
    output.extend(operator);
    check_operands(element, *operands, wanted)
}

fn check_operands(element: &Element, found: usize, wanted: usize) -> Result<()> {
    let cause = || format!("<{}> has {found} operands, and needs {wanted}", element.name);
    if found == wanted { Ok(()) } else { Err(element.error(cause())) }
}

/// Reads an `<integer-le>` to its end.
fn at_most(xml: &mut Xml<'_>, element: &Element, vocabulary: &Vocabulary) -> Result<Ctl> {
    let mut sides: Vec<Side> = Vec::new();
    while let Some(child) = xml.child()? {
        sides.push(if child.is("integer-constant") {
            let text = xml.text()?;
            let fault =
                |_| child.error(format!("expected a whole number, found {}", quoted(&text)));
            Side { terms: Vec::new(), number: text.parse().map_err(fault)? }
        } else {
            expect(&child, "tokens-count")?;
            Side { terms: places(xml, &child, vocabulary)?, number: 0 }
        });
    }
    check_operands(element, sides.len(), 2)?;
    let (right, left) = (sides.remove(1), sides.remove(0));
    left.compare(Comparison::AtMost, right).map_err(|cause| element.error(cause))
}

/// Reads a list of places to its end, as the terms of their sum.
fn places(xml: &mut Xml<'_>, list: &Element, vocabulary: &Vocabulary) -> Result<Vec<(u32, i64)>> {
    let places = names(xml, list, "place", |name| vocabulary.variables.find(name))?;
    Ok(places.into_iter().map(|place| (place, 1)).collect())
}

/// Reads a list of elements that are all called `kind`, and looks up the text of each.
fn names(
    xml: &mut Xml<'_>,
    list: &Element,
    kind: &str,
    find: impl Fn(&str) -> std::result::Result<u32, String>,
) -> Result<Vec<u32>> {
    let mut found: Vec<u32> = Vec::new();
    while let Some(child) = xml.child()? {
        expect(&child, kind)?;
        found.push(find(&xml.text()?).map_err(|cause| child.error(cause))?);
    }
    match found.is_empty() {
        true => Err(list.error(format!("<{}> has no <{kind}>", list.name))),
        false => Ok(found),
    }
}
