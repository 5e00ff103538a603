//! From the species and the transitions of an SBML-qual file to one rule for each species.

use std::collections::HashMap;

use super::mathml::{Math, Operand};
use crate::error::quoted;
use crate::formula::Formula;
use crate::read::xml::{Element, tidy};
use crate::{Dynamics, Model, ModelError, Result, Rule, Variable, limits};

/// A `<transition>`, with its names unresolved.
#[derive(Default)]
pub struct Transition {
    pub line: u64,
    pub inputs: Vec<Element>,
    pub outputs: Vec<Element>,
    pub terms: Vec<(Math, u32)>,
    pub default: Option<u32>,
}

/// A network under construction. All species come before the first transition.
#[derive(Default)]
pub struct Network {
    variables: Vec<Variable>,
    species: Vec<Species>,
    indices: HashMap<Box<str>, u32>,
    rules: Vec<Rule>,
}

/// What is known of a variable beyond what the model keeps.
struct Species {
    line: u64,
    states_max: bool,
    is_constant: bool,
    /// The index of its rule, and the line of the first transition that gave it.
    rule: Option<(usize, u64)>,
    /// The line of a transition that gives it regulators and no terms.
    regulated: Option<u64>,
}

impl Network {
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    pub fn declare(&mut self, element: &Element) -> Result<()> {
        let id = element.required("id")?;
        let stated = element.number("maxLevel")?;
        let initial = element.number("initialLevel")?;
        let max = stated.unwrap_or(initial.unwrap_or(0).max(1));
        let fault = |cause: String| Err(element.error(format!("{} {cause}", quoted(id))));
        if max > limits::LEVEL {
            return fault(format!("has a level above the limit of {}", limits::LEVEL));
        }
        if initial.is_some_and(|level| level > max) {
            return fault(format!("has an initialLevel above its maxLevel of {max}"));
        }
        if let Some(first) = self.indices.insert(id.into(), self.variables.len() as u32) {
            let first = self.species[first as usize].line;
            return fault(format!("is declared twice, first on line {first}"));
        }
        let name = element.attribute("name").map(tidy);
        self.variables.push(Variable { id: id.into(), name, max, initial });
        self.species.push(Species {
            line: element.line,
            states_max: stated.is_some(),
            is_constant: element.flag("constant")? == Some(true),
            rule: None,
            regulated: None,
        });
        Ok(())
    }

    pub fn find(&self, id: &str, line: u64) -> Result<u32> {
        let index = self.indices.get(id).copied();
        index.ok_or_else(|| ModelError::at(line, format!("no species has the id {}", quoted(id))))
    }

    pub fn add(&mut self, transition: Transition) -> Result<()> {
        let Transition { line, inputs, outputs, mut terms, default } = transition;
        let species =
            |element: &Element| self.find(element.required("qualitativeSpecies")?, element.line);
        let mut thresholds: HashMap<&str, Option<u32>> = HashMap::new();
        for input in &inputs {
            species(input)?;
            let threshold = input.number("thresholdLevel")?;
            thresholds.extend(input.attribute("id").map(|id| (id, threshold)));
        }
        let targets: Vec<u32> = outputs.iter().map(species).collect::<Result<_>>()?;
        let is_blank = !terms.is_empty() && terms.iter().all(|(math, _)| math.is_empty());
        if is_blank {
            terms.clear();
        }
        let default = match default.filter(|_| !is_blank) {
            Some(_) if targets.is_empty() => {
                return Err(ModelError::at(line, "the transition has no output"));
            }
            Some(level) => level,
            None if terms.is_empty() => {
                for target in targets.into_iter().filter(|_| !inputs.is_empty()) {
                    self.species[target as usize].regulated.get_or_insert(line);
                }
                return Ok(());
            }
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
        let mut rules =
            targets.into_iter().map(|target| Rule { target, terms: terms.clone(), default });
        rules.try_for_each(|rule| self.define(rule, line))
    }

    pub fn finish(self) -> Result<Model> {
        for (variable, species) in self.variables.iter().zip(&self.species) {
            if let (Some(line), None, false) =
                (species.regulated, species.rule, species.is_constant)
            {
                return Err(ModelError::parameter(line, &variable.id));
            }
        }
        Ok(Model::new(self.variables, Dynamics::Network(self.rules)))
    }

    /// Gives a species the rule of the transition on `line`.
    fn define(&mut self, rule: Rule, line: u64) -> Result<()> {
        let Variable { id, max, .. } = &mut self.variables[rule.target as usize];
        let species = &mut self.species[rule.target as usize];
        let fault = |cause: String| Err(ModelError::at(line, cause));
        let id = quoted(id);
        let highest = rule.terms.iter().map(|(_, level)| *level).fold(rule.default, u32::max);
        if species.states_max && highest > *max {
            return fault(format!("the resultLevel {highest} is above the maxLevel {max} of {id}"));
        }
        if highest > limits::LEVEL {
            return fault(format!("{id} has a level above the limit of {}", limits::LEVEL));
        }
        *max = highest.max(*max);
        match species.rule {
            _ if species.is_constant && rule.support().len() > 1 => {
                return fault(format!("{id} is declared constant, but other species regulate it"));
            }
            // Tools give an input a placeholder rule, which the declaration overrides.
            _ if species.is_constant => {}
            None => {
                species.rule = Some((self.rules.len(), line));
                self.rules.push(rule);
            }
            Some((index, _)) if is_gate(&rule) && is_gate(&self.rules[index]) => {
                self.rules[index].terms.extend(rule.terms);
            }
            Some((_, first)) => {
                return fault(format!(
                    "{id} is defined twice, first on line {first}; transitions share an output only \
                     if each raises it from a default of 0 to 1"
                ));
            }
        }
        Ok(())
    }
}

/// Whether regulators raise the target from 0 to 1. CellNOptR writes one such transition for each
/// gate that leads to a species, and the species is on if any gate is.
fn is_gate(rule: &Rule) -> bool {
    let raises =
        |(formula, level): &(Formula, u32)| *level == 1 && formula.variables().next().is_some();
    rule.default == 0 && !rule.terms.is_empty() && rule.terms.iter().all(raises)
}
