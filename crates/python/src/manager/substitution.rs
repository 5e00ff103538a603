//! `BDD.let`, which is a cofactor, a renaming or a composition according to its values.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};
use strata_adiar::{Bdd, Substitution, Var};

use super::function::Function;
use super::{Manager, Wrap, names};
use crate::label::Label;
use crate::lock::lock;
use crate::registry::Entry;

/// The prepared renamings take about this part of the budget at most.
const BUDGET_PER_BYTE: usize = 64;
const BYTES_PER_RENAMING: usize = 256;
const BYTES_PER_PAIR: usize = 24;

/// The renamings that a program has used. The engine's cache knows a renaming by its
/// [`Substitution`], so a loop gains from that cache only if it gets the same one each time.
#[derive(Default)]
pub struct Renamings {
    prepared: HashMap<Vec<(Var, Var)>, Substitution>,
    bytes: usize,
}

impl Renamings {
    fn get(
        &mut self,
        manager: &Manager,
        pairs: &[(Var, Var)],
    ) -> strata_adiar::Result<Substitution> {
        if let Some(renaming) = self.prepared.get(pairs) {
            return Ok(renaming.clone());
        }
        if self.bytes > manager.budget.load(Relaxed) / BUDGET_PER_BYTE {
            self.prepared.clear();
            self.bytes = 0;
        }
        let renaming = Substitution::renaming(&manager.engine(), pairs.iter().copied())?;
        self.bytes += BYTES_PER_RENAMING + BYTES_PER_PAIR * pairs.len();
        self.prepared.insert(pairs.to_vec(), renaming.clone());
        Ok(renaming)
    }
}

pub fn substitute(
    this: &Bound<'_, Manager>,
    definitions: &Bound<'_, PyAny>,
    u: &Function,
) -> PyResult<Function> {
    let (py, manager) = (this.py(), this.get());
    let f = manager.check(u)?;
    let definitions: Bound<PyDict> = match definitions.cast::<PyDict>() {
        Ok(dict) => dict.clone(),
        Err(_) => py.get_type::<PyDict>().call1((definitions,))?.cast_into()?,
    };
    let first = definitions.iter().next().map(|(_, value)| value);
    if first.as_ref().is_none_or(|value| value.is_instance_of::<PyBool>()) {
        let literals = manager.names.literals(&definitions)?;
        let bdd = manager.run(py, || f.bdd.restrict(&literals))?;
        Ok(this.wrap(bdd, |trace| trace.cofactor(f.label, &literals)))
    } else if first.is_some_and(|value| value.is_instance_of::<PyString>()) {
        rename(this, f, &read(manager, &definitions, |name| manager.names.var(name))?)
    } else {
        let function = |value: &Bound<PyAny>| match value.cast::<Function>() {
            Ok(function) => manager.check(function.get()).cloned(),
            Err(_) => Err(PyValueError::new_err(format!(
                "`let` cannot substitute {value:?}: its values must be all `bool`s, all names or all \
                 functions"
            ))),
        };
        compose(this, f, &read(manager, &definitions, function)?)
    }
}

/// The variables with their replacements, ascending.
fn read<T>(
    manager: &Manager,
    definitions: &Bound<'_, PyDict>,
    replacement: impl Fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<(Var, T)>> {
    let mut pairs: Vec<(Var, T)> = Vec::with_capacity(definitions.len());
    for (name, value) in definitions {
        let value = replacement(&value)?;
        match manager.names.find(&name)? {
            Some(var) => pairs.push((var, value)),
            // `dd.cudd` skips an undeclared variable if it is one of several. No function has it.
            None if definitions.len() > 1 => {}
            None => return Err(names::undeclared(&name)),
        }
    }
    pairs.sort_unstable_by_key(|&(var, _)| var);
    Ok(pairs)
}

fn rename(this: &Bound<'_, Manager>, f: &Entry, pairs: &[(Var, Var)]) -> PyResult<Function> {
    let manager = this.get();
    let bdd = manager.run(this.py(), || {
        let renaming = lock(&manager.renamings).get(manager, pairs)?;
        f.bdd.substitute(&renaming)
    })?;
    Ok(this.wrap(bdd, |trace| {
        let map: Vec<(Var, Label)> =
            pairs.iter().map(|&(old, new)| (old, trace.input(new))).collect();
        trace.compose(f.label, &map)
    }))
}

fn compose(this: &Bound<'_, Manager>, f: &Entry, pairs: &[(Var, Entry)]) -> PyResult<Function> {
    let functions: Vec<(Var, &Bdd)> = pairs.iter().map(|(var, g)| (*var, &g.bdd)).collect();
    let bdd = this.get().run(this.py(), || f.bdd.compose(&functions))?;
    Ok(this.wrap(bdd, |trace| {
        trace.compose(f.label, &Vec::from_iter(pairs.iter().map(|(var, g)| (*var, g.label))))
    }))
}
