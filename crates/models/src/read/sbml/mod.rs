//! Boolean and multi-valued networks in SBML-qual.

mod mathml;
mod network;

use super::xml::{Element, Xml};
use crate::error::quoted;
use crate::{Model, ModelError, Result};
use mathml::Math;
use network::{Network, Transition};

/// The lists of core SBML whose members give a value to something.
const CORE_DYNAMICS: [&str; 3] = ["listOfRules", "listOfEvents", "listOfInitialAssignments"];

/// Reads the content of `<sbml>`.
pub fn read(xml: &mut Xml<'_>) -> Result<Model> {
    let mut network = Network::default();
    // What the rules, events and initial assignments of core SBML change, and on which line.
    let mut assigned: Vec<(String, u64)> = Vec::new();
    let mut transitions: Vec<Transition> = Vec::new();
    let mut depth: usize = 1;
    while depth > 0 {
        let Some(element) = xml.child()? else {
            depth -= 1;
            continue;
        };
        match qual_name(&element) {
            "qualitativeSpecies" => {
                network.declare(&element)?;
                xml.skip()?;
            }
            "transition" => transitions.push(transition(xml, element.line)?),
            "listOfQualitativeSpecies" | "listOfTransitions" => depth += 1,
            _ if element.name == "model" => depth += 1,
            _ if element.name == "listOfSubmodels" => xml.descendants(&element, |part, _| {
                if part.name == "submodel" {
                    return Err(part.error("the model has submodels; flatten it first"));
                }
                Ok(())
            })?,
            _ if CORE_DYNAMICS.contains(&element.name.as_str()) => {
                xml.descendants(&element, |part, _| {
                    let ids =
                        ["variable", "symbol"].into_iter().filter_map(|key| part.attribute(key));
                    assigned.extend(ids.map(|id| (id.to_owned(), part.line)));
                    Ok(())
                })?;
            }
            _ => xml.skip()?,
        }
    }
    if network.is_empty() {
        return Err(ModelError::new(
            "no qualitativeSpecies in the namespace of SBML-qual; other SBML is not supported",
        ));
    }
    if let Some((id, line)) = assigned.iter().find(|(id, line)| network.find(id, *line).is_ok()) {
        let cause =
            format!("{} is set outside the qual transitions, which is not supported", quoted(id));
        return Err(ModelError::at(*line, cause));
    }
    transitions.into_iter().try_for_each(|transition| network.add(transition))?;
    network.finish()
}

/// The element's name if it belongs to the qual package, and else nothing.
fn qual_name(element: &Element) -> &str {
    let namespace = &element.namespace;
    let is_qual =
        namespace.starts_with("http://www.sbml.org/sbml/level3/") && namespace.contains("/qual/");
    if is_qual { &element.name } else { "" }
}

fn transition(xml: &mut Xml<'_>, line: u64) -> Result<Transition> {
    let mut transition = Transition { line, ..Transition::default() };
    let mut depth: usize = 1;
    while depth > 0 {
        let Some(element) = xml.child()? else {
            depth -= 1;
            continue;
        };
        let level = || element.parse_number(element.required("resultLevel")?);
        let effect = element.attribute("transitionEffect").map(str::to_lowercase);
        if let Some(effect @ ("consumption" | "production")) = effect.as_deref() {
            return Err(element
                .error(format!("the effect `{effect}` is not supported; use PNML for a net")));
        }
        match qual_name(&element) {
            "listOfInputs" | "listOfOutputs" | "listOfFunctionTerms" => {
                depth += 1;
                continue;
            }
            "functionTerm" => {
                transition.terms.push((condition(xml, &element)?, level()?));
                continue;
            }
            "defaultTerm" if transition.default.is_some() => {
                return Err(element.error("a second defaultTerm"));
            }
            "defaultTerm" => transition.default = Some(level()?),
            "input" => transition.inputs.push(element),
            "output" => transition.outputs.push(element),
            _ if ["notes", "annotation"].contains(&element.name.as_str()) => {}
            _ => {
                return Err(element
                    .error(format!("{} is no part of a qual transition", quoted(&element.name))));
            }
        }
        xml.skip()?;
    }
    Ok(transition)
}

fn condition(xml: &mut Xml<'_>, term: &Element) -> Result<Math> {
    let mut math: Option<Math> = None;
    while let Some(element) = xml.child()? {
        if element.name != "math" {
            xml.skip()?;
        } else if math.replace(mathml::read(xml, &element)?).is_some() {
            return Err(element.error("a second <math> in one functionTerm"));
        }
    }
    math.ok_or_else(|| term.error("the functionTerm has no <math>"))
}
