//! Boolean and multi-valued networks in SBML-qual.

use std::collections::HashMap;

use super::mathml::{self, Math, Operand};
use super::xml::{Element, Xml, tidy};
use crate::models::error::quoted;
use crate::models::formula::Formula;
use crate::models::{Dynamics, Model, ModelError, Result, Rule, Variable, limits};

/// A `<transition>`, with its names unresolved.
#[derive(Default)]
struct Transition {
    line: u64,
    inputs: Vec<Element>,
    outputs: Vec<Element>,
    terms: Vec<(Math, u32)>,
    default: Option<u32>,
}

#[derive(Default)]
struct Species {
    variables: Vec<Variable>,
    indices: HashMap<Box<str>, u32>,
    /// The line that declares each variable.
    lines: Vec<u64>,
}

/// Reads the content of `<sbml>`.
pub fn read(xml: &mut Xml<'_>) -> Result<Model> {
    let mut species = Species::default();
    let mut transitions: Vec<Transition> = Vec::new();
    let mut depth: usize = 1;
    while depth > 0 {
        let Some(element) = xml.child()? else {
            depth -= 1;
            continue;
        };
        match qual_name(&element) {
            "qualitativeSpecies" => {
                species.declare(&element)?;
                xml.skip()?;
            }
            "transition" => transitions.push(transition(xml, element.line)?),
            "listOfQualitativeSpecies" | "listOfTransitions" => depth += 1,
            _ if element.name == "model" => depth += 1,
            _ => xml.skip()?,
        }
    }
    if species.variables.is_empty() {
        return Err(ModelError::new(
            "no qualitativeSpecies in the namespace of SBML-qual; other SBML is not supported",
        ));
    }
    let mut defined: HashMap<u32, u64> = HashMap::new();
    let mut rules: Vec<Rule> = Vec::new();
    for transition in transitions {
        let line = transition.line;
        for rule in species.rules(transition)? {
            if let Some(first) = defined.insert(rule.target, line) {
                let id = quoted(&species.variables[rule.target as usize].id);
                return Err(ModelError::at(
                    line,
                    format!("{id} is defined twice, first on line {first}"),
                ));
            }
            rules.push(rule);
        }
    }
    Ok(Model::new(species.variables, Dynamics::Network(rules)))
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
        if let Some(effect @ ("consumption" | "production")) = element.attribute("transitionEffect")
        {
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

impl Species {
    fn declare(&mut self, element: &Element) -> Result<()> {
        let id = element.required("id")?;
        let max = element.number("maxLevel")?.unwrap_or(1);
        let initial = element.number("initialLevel")?;
        let fault = |cause: String| Err(element.error(format!("{} {cause}", quoted(id))));
        if max > limits::LEVEL {
            return fault(format!("has a maxLevel above the limit of {}", limits::LEVEL));
        }
        if initial.is_some_and(|level| level > max) {
            return fault(format!("has an initialLevel above its maxLevel of {max}"));
        }
        if let Some(first) = self.indices.insert(id.into(), self.variables.len() as u32) {
            return fault(format!(
                "is declared twice, first on line {}",
                self.lines[first as usize]
            ));
        }
        let name = element.attribute("name").map(tidy);
        self.variables.push(Variable { id: id.into(), name, max, initial });
        self.lines.push(element.line);
        Ok(())
    }

    fn find(&self, id: &str, line: u64) -> Result<u32> {
        let index = self.indices.get(id).copied();
        index.ok_or_else(|| ModelError::at(line, format!("no species has the id {}", quoted(id))))
    }

    /// One rule for each output, or none if the transition has no terms.
    fn rules(&self, transition: Transition) -> Result<Vec<Rule>> {
        let Transition { line, inputs, outputs, terms, default } = transition;
        let species =
            |element: &Element| self.find(element.required("qualitativeSpecies")?, element.line);
        let mut thresholds: HashMap<&str, Option<u32>> = HashMap::new();
        for input in &inputs {
            species(input)?;
            let threshold = input.number("thresholdLevel")?;
            thresholds.extend(input.attribute("id").map(|id| (id, threshold)));
        }
        let targets: Vec<u32> = outputs.iter().map(species).collect::<Result<_>>()?;
        let default = match default {
            Some(_) if targets.is_empty() => {
                return Err(ModelError::at(line, "the transition has no output"));
            }
            Some(level) => level,
            None if terms.is_empty() => return Ok(Vec::new()),
            None => return Err(ModelError::at(line, "the transition has no defaultTerm")),
        };
        let operand = |name: &str, line: u64| match (self.find(name, line), thresholds.get(name)) {
            (Err(_), Some(Some(level))) => Ok(Operand::Level(*level)),
            (Err(_), Some(None)) => Err(ModelError::at(
                line,
                format!("the input {} has no thresholdLevel", quoted(name)),
            )),
            (found, _) => found.map(Operand::Variable),
        };
        let terms: Vec<(Formula, u32)> = terms
            .into_iter()
            .map(|(math, level)| Ok((math.resolve(operand)?, level)))
            .collect::<Result<_>>()?;
        let highest = terms.iter().map(|(_, level)| *level).fold(default, u32::max);
        let rule = |target: u32| {
            let Variable { id, max, .. } = &self.variables[target as usize];
            if highest > *max {
                let cause = format!(
                    "the resultLevel {highest} is above the maxLevel {max} of {}",
                    quoted(id)
                );
                return Err(ModelError::at(line, cause));
            }
            Ok(Rule { target, terms: terms.clone(), default })
        };
        targets.into_iter().map(rule).collect()
    }
}
