//! Moves functions between managers, and to and from DDDMP files, within the budget.
//!
//! The engine builds from nodes, reads files and writes them in the order of its variables' numbers,
//! and a function that is small in a manager's order may be huge in that one. So a file is read or
//! written by a temporary engine, whose numbers are the file's levels.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use strata_adiar::{Bdd, Builder, Dddmp, Engine, Error, Node, Result, Substitution, Var};

use super::function::Function;
use super::{Manager, Wrap};
use crate::label::Label;

/// A function is built node by node only if the budget has this many bytes for each node, since each
/// then has a handle.
const BUDGET_PER_HANDLE: usize = 512;

/// A BDD that is to be built in another engine. `vars` is its support from the root down.
struct Export {
    bdd: Bdd,
    vars: Vec<Var>,
}

impl Export {
    fn new(bdd: &Bdd) -> Result<Self> {
        let levels = bdd.support()?.into_iter().map(|var| Ok((bdd.engine().level_of(var)?, var)));
        let mut levels: Vec<(u32, Var)> = levels.collect::<Result<_>>()?;
        levels.sort_unstable();
        Ok(Self { bdd: bdd.clone(), vars: levels.into_iter().map(|(_, var)| var).collect() })
    }

    /// Builds it in `engine`, with the ascending `new_vars` in the place of its own.
    fn build(&self, engine: &Engine, new_vars: impl IntoIterator<Item = Var>) -> Result<Bdd> {
        if let Some(value) = self.bdd.as_constant() {
            return Ok(engine.constant(value));
        }
        let new_vars: HashMap<Var, Var> = self.vars.iter().copied().zip(new_vars).collect();
        let mut builder = Builder::new(engine);
        self.bdd.for_each_node_in_order(|node| {
            builder.push(Node { var: new_vars[&node.var], ..node })
        })?;
        builder.finish()
    }

    /// A copy in an engine that never reorders, with the variables 0, 1, and so on.
    fn into_scratch(self, scratch: &Engine) -> Result<Self> {
        Ok(Self { bdd: self.build(scratch, 0..)?, vars: (0..self.vars.len() as Var).collect() })
    }

    /// Builds it with one `ite` for each node, between which the engine can find a better order.
    fn build_node_by_node(&self, engine: &Engine, new_vars: &[Var]) -> Result<Bdd> {
        let new_vars: HashMap<&Var, &Var> = self.vars.iter().zip(new_vars).collect();
        let mut built: Vec<Bdd> = vec![engine.constant(false), engine.constant(true)];
        self.bdd.for_each_node_in_order(|Node { var, low, high }| {
            let (low, high) = (&built[low as usize], &built[high as usize]);
            built.push(engine.var(*new_vars[&var])?.ite(high, low)?);
            Ok::<(), Error>(())
        })?;
        Ok(built.swap_remove(built.len() - 1))
    }

    /// Builds it on the variables from `unused` on, which are below all others, and renames it.
    fn build_and_rename(&self, engine: &Engine, new_vars: &[Var], unused: Var) -> Result<Bdd> {
        let renaming = Substitution::renaming(engine, (unused..).zip(new_vars.iter().copied()))?;
        // A reordering would move the unused variables among the others.
        let was_on = engine.auto_reorder()?;
        engine.set_auto_reorder(false)?;
        let bdd = self.build(engine, unused..).and_then(|bdd| bdd.substitute(&renaming));
        engine.set_auto_reorder(was_on)?;
        bdd
    }

    /// Brings it into a manager, with `new_vars` in the place of its own.
    fn import(&self, target: &Bound<'_, Manager>, new_vars: &[Var]) -> PyResult<Function> {
        let (py, manager) = (target.py(), target.get());
        let indices = manager.names.var_with_index.bind(py).keys();
        let unused = indices.extract::<Vec<Var>>()?.into_iter().max().map_or(0, |last| last + 1);
        let (bdd, label) = manager.run(py, || {
            let engine = manager.engine();
            let levels: Vec<u32> =
                new_vars.iter().map(|&var| engine.level_of(var)).collect::<Result<_>>()?;
            let most_nodes = manager.budget.load(Relaxed) / BUDGET_PER_HANDLE;
            let is_few = || Ok::<_, Error>(self.bdd.node_count()? <= most_nodes as u64);
            let bdd = if levels.is_sorted() && levels == new_vars {
                self.build(&engine, levels)?
            } else if !levels.is_sorted() && engine.auto_reorder()? && is_few()? {
                self.build_node_by_node(&engine, new_vars)?
            } else {
                self.build_and_rename(&engine, new_vars, unused)?
            };
            let label = record_nodes(manager, &bdd)?;
            Ok((bdd, label))
        })?;
        Ok(target.wrap(bdd, |_| label))
    }
}

/// A trace has no files, so it builds the function anew, with one `ite` for each node.
fn record_nodes(manager: &Manager, bdd: &Bdd) -> Result<Label> {
    let mut labels: Vec<Label> = vec![Label::Constant(false), Label::Constant(true)];
    if manager.is_recorded {
        bdd.for_each_node_in_order(|Node { var, low, high }| {
            let (low, high) = (labels[low as usize], labels[high as usize]);
            labels.push(manager.record(|trace| trace.call("ite", &[trace.input(var), high, low])));
            Ok::<(), Error>(())
        })?;
    }
    Ok(bdd.as_constant().map_or(labels[labels.len() - 1], Label::Constant))
}

/// Copies `u` to another manager, which must have its variables. `scratch` is an unused manager.
#[pyfunction]
pub fn copy(u: &Function, target: &Bound<'_, Manager>, scratch: &Manager) -> PyResult<Function> {
    let (py, source) = (target.py(), u.manager.get());
    // The copy in between lets each manager be used inside its own gate alone.
    let (vars, copy) = source.run(py, || {
        let original = Export::new(&u.entry.bdd)?;
        Ok((original.vars.clone(), original.into_scratch(&scratch.engine())?))
    })?;
    let new_var = |&var: &Var| target.get().names.var(&source.names.name(py, var)?);
    copy.import(target, &vars.iter().map(new_var).collect::<PyResult<Vec<Var>>>()?)
}

/// Writes functions to a DDDMP file. `order` has the indices of all variables from the root down.
#[pyfunction]
pub fn save_dddmp(
    manager: &Bound<'_, Manager>,
    path: PathBuf,
    roots: Vec<Bound<'_, Function>>,
    root_names: Vec<String>,
    order: Vec<Var>,
    scratch: &Manager,
) -> PyResult<()> {
    let (py, manager) = (manager.py(), manager.get());
    let roots: Vec<&Bdd> =
        roots.iter().map(|root| Ok(&manager.check(root.get())?.bdd)).collect::<PyResult<_>>()?;
    let name = |&var: &Var| {
        Ok(manager.names.name(py, var).map_or_else(|_| format!("_{var}"), |name| name.to_string()))
    };
    let variable_names: Vec<String> = order.iter().map(name).collect::<PyResult<_>>()?;
    manager.run(py, || {
        let engine = manager.engine();
        let copy = |root: &Bdd| {
            let root = Export::new(root)?;
            let levels = root.vars.iter().map(|&var| engine.level_of(var));
            root.build(&scratch.engine(), levels.collect::<Result<Vec<u32>>>()?)
        };
        let mut file =
            Dddmp::new(roots.into_iter().map(copy).collect::<Result<_>>()?, order.len() as u32);
        (file.root_names, file.variable_names, file.ids) = (root_names, variable_names, order);
        file.save(path)
    })
}

/// Reads the functions of a DDDMP file. Its variables are matched by their names, or by their indices
/// if it has no names.
#[pyfunction]
pub fn load_dddmp(
    target: &Bound<'_, Manager>,
    path: PathBuf,
    scratch: &Manager,
) -> PyResult<Vec<Function>> {
    let (py, names) = (target.py(), &target.get().names);
    let file = scratch.run(py, || Dddmp::load(&scratch.engine(), &path))?;
    let new_var = |&level: &Var| {
        let index = file.ids.get(level as usize).copied().unwrap_or(level);
        let (name, var) = match file.variable_names.get(level as usize) {
            Some(name) => (format!("{name:?}"), names.find(name.into_pyobject(py)?.as_any())?),
            None => (format!("with the index {index}"), names.name(py, index).ok().map(|_| index)),
        };
        var.ok_or_else(|| {
            let path = path.display();
            PyValueError::new_err(format!("{path}: the variable {name} is not declared"))
        })
    };
    let load = |root: &Bdd| {
        let root = scratch.run(py, || Export::new(root))?;
        root.import(target, &root.vars.iter().map(new_var).collect::<PyResult<Vec<Var>>>()?)
    };
    file.roots.iter().map(load).collect()
}
