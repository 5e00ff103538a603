//! Collects the names and rules of a Boolean network.

use std::collections::HashMap;

use super::dialect::Dialect;
use super::expression;
use crate::error::quoted;
use crate::formula::Symbol;
use crate::{Dynamics, Model, ModelError, Result, Rule, Variable, limits};

/// A network under construction.
pub struct NetworkBuilder {
    dialect: Dialect,
    indices: HashMap<Box<str>, u32>,
    names: Vec<Box<str>>,
    /// The line of each target's rule.
    defined: HashMap<u32, u64>,
    rules: Vec<Rule>,
    initial: HashMap<u32, Option<bool>>,
}

impl NetworkBuilder {
    pub fn new(dialect: Dialect) -> Self {
        let (indices, names, defined, rules, initial) = Default::default();
        Self { dialect, indices, names, defined, rules, initial }
    }

    /// Declares a name that stands alone, as a target or a regulator does.
    pub fn declare(&mut self, name: &str, line: u64) -> Result<u32> {
        let is_name = !name.is_empty() && self.dialect.split_name(name).1.is_empty();
        if !is_name || self.dialect.reserves(name) {
            let cause = format!("syntax error: expected a name, found {}", quoted(name));
            return Err(ModelError::at(line, cause));
        }
        self.intern(name).map_err(|cause| ModelError::at(line, cause))
    }

    pub fn rule(&mut self, name: &str, formula: &str, line: u64) -> Result<()> {
        let target = self.declare(name, line)?;
        if let Some(first) = self.defined.insert(target, line) {
            let mut cause = format!("{} is defined twice, first on line {first}", quoted(name));
            if self.dialect == Dialect::Bnet {
                cause += "; a probabilistic network, with a choice of rules, is not supported";
            }
            return Err(ModelError::at(line, cause));
        }
        let formula = expression::parse(formula, self.dialect, |name| self.intern(name)).map_err(
            |cause| ModelError::at(line, format!("in the rule of {}: {cause}", quoted(name))),
        )?;
        self.rules.push(Rule::boolean(target, formula));
        Ok(())
    }

    /// Declares a name with the value that `--init file` starts from. The last one given counts.
    pub fn set_initial(&mut self, name: &str, value: Option<bool>, line: u64) -> Result<()> {
        let variable = self.declare(name, line)?;
        self.initial.insert(variable, value);
        Ok(())
    }

    pub fn knows(&self, name: &str) -> bool {
        self.indices.contains_key(name)
    }

    pub fn has_rule(&self, name: &str) -> bool {
        self.indices.get(name).is_some_and(|variable| self.defined.contains_key(variable))
    }

    /// The name of a variable that has no rule.
    pub fn undefined(&self, variable: u32) -> Option<&str> {
        (!self.defined.contains_key(&variable)).then(|| &*self.names[variable as usize])
    }

    /// Numbers the targets in the order of their rules, and then the inputs.
    pub fn finish(mut self) -> Result<Model> {
        if self.names.is_empty() {
            return Err(ModelError::new("the network has no variable"));
        }
        self.rules.sort_by_key(|rule| self.defined[&rule.target]);
        let inputs = (0..self.names.len() as u32).filter(|name| !self.defined.contains_key(name));
        let mut numbers: Vec<u32> = vec![0; self.names.len()];
        let mut variables: Vec<Variable> = Vec::with_capacity(self.names.len());
        for old in self.rules.iter().map(|rule| rule.target).chain(inputs) {
            numbers[old as usize] = variables.len() as u32;
            let id = std::mem::take(&mut self.names[old as usize]);
            let initial = self.initial.get(&old).copied().flatten().map(u32::from);
            variables.push(Variable { id, name: None, max: 1, initial });
        }
        for rule in &mut self.rules {
            rule.target = numbers[rule.target as usize];
            for symbol in rule.terms.iter_mut().flat_map(|(formula, _)| &mut formula.0) {
                if let Symbol::Level(variable, ..) = symbol {
                    *variable = numbers[*variable as usize];
                }
            }
        }
        Ok(Model::new(variables, Dynamics::Network(self.rules)))
    }

    fn intern(&mut self, name: &str) -> std::result::Result<u32, String> {
        if let Some(&index) = self.indices.get(name) {
            return Ok(index);
        }
        if self.names.len() == limits::STATE_BITS {
            return Err(format!("more variables than the limit of {}", limits::STATE_BITS));
        }
        self.indices.insert(name.into(), self.names.len() as u32);
        self.names.push(name.into());
        Ok(self.names.len() as u32 - 1)
    }
}
