//! Holds variables of a network at a level, which models a knock-out or an over-expression.

use std::collections::BTreeMap;

use crate::error::quoted;
use crate::formula::Symbol;
use crate::names::Names;
use crate::{Dynamics, Model, ModelError, Result};

/// Holds each named variable at its level. It loses its rule, and the other rules read the level in
/// its place. It stays a variable of the model, and [`Model::fixed_level`] gives its only value.
pub fn fix(model: &mut Model, levels: &[(String, u32)]) -> Result<()> {
    if levels.is_empty() {
        return Ok(());
    }
    let fixed = resolve(model, levels)?;
    if let Dynamics::Network(rules) = &mut model.dynamics {
        rules.retain(|rule| !fixed.contains_key(&rule.target));
        let formulas = rules.iter_mut().flat_map(|rule| &mut rule.terms);
        for symbol in formulas.flat_map(|(formula, _)| &mut formula.0) {
            *symbol = substituted(*symbol, &fixed);
        }
    }
    model.fixed = fixed;
    Ok(())
}

/// The level of each variable by its position in the model.
fn resolve(model: &Model, levels: &[(String, u32)]) -> Result<BTreeMap<u32, u32>> {
    if model.is_net() {
        return Err(ModelError::new("--fix is for networks, and this is a Petri net"));
    }
    let (names, mut fixed) = (Names::of(model), model.fixed.clone());
    let refusal = |cause: String| ModelError::new(format!("--fix: {cause}"));
    for &(ref name, level) in levels {
        let variable = names.find(name).map_err(|cause| match name.contains('=') {
            true => refusal(cause + "; give one --fix for each variable"),
            false => refusal(cause),
        })?;
        let (name, max) = (quoted(name), model.variables[variable as usize].max);
        if level > max {
            return Err(refusal(format!("{name} has the levels 0 to {max}, and not {level}")));
        }
        if let Some(other) = fixed.insert(variable, level).filter(|&other| other != level) {
            return Err(refusal(format!("{name} cannot be held at both {other} and {level}")));
        }
    }
    Ok(fixed)
}

fn substituted(symbol: Symbol, fixed: &BTreeMap<u32, u32>) -> Symbol {
    match symbol {
        Symbol::Level(variable, comparison, level) => (fixed.get(&variable))
            .map_or(symbol, |held| Symbol::Constant(comparison.holds(held.cmp(&level)))),
        Symbol::Variables(left, comparison, right) => match (fixed.get(&left), fixed.get(&right)) {
            (_, Some(&level)) => substituted(Symbol::Level(left, comparison, level), fixed),
            (Some(&level), None) => Symbol::Level(right, comparison.mirrored(), level),
            (None, None) => symbol,
        },
        _ => symbol,
    }
}
