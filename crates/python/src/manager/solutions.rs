//! Counting and listing the solutions of a function.

use std::sync::Mutex;

use num_bigint::BigUint;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::Manager;
use super::function::Function;
use crate::lock::lock;

/// The solutions of `u` over `nvars` variables that include its support, or else over its support.
#[pyfunction]
pub fn count(py: Python<'_>, u: &Function, nvars: Option<i64>) -> PyResult<BigUint> {
    let (manager, bdd) = (u.manager.get(), &u.entry.bdd);
    let support = manager.run(py, || bdd.support())?;
    let Ok(free) = u32::try_from(nvars.map_or(0, |n| n.saturating_sub(support.len() as i64)))
    else {
        return Err(PyValueError::new_err(format!(
            "cannot count over {} variables, since the function depends on {}",
            nvars.unwrap_or_default(),
            support.len()
        )));
    };
    let end = support.iter().max().map_or(0, |last| last + 1);
    Ok(manager.run(py, || bdd.count(end))? >> (end as usize - support.len()) << free)
}

/// The first of [`cubes`], which takes no pass over the function.
#[pyfunction]
pub fn first_cube<'py>(py: Python<'py>, u: &Function) -> PyResult<Option<Bound<'py, PyDict>>> {
    let manager = u.manager.get();
    let cube = manager.run(py, || u.entry.bdd.pick_cube())?;
    cube.map(|cube| manager.names.assignment(py, cube)).transpose()
}

/// The paths of `u` to true, each as a `dict` of the variables that it tests.
#[pyfunction]
pub fn cubes(py: Python<'_>, u: &Function) -> PyResult<Cubes> {
    let cubes = u.manager.get().run(py, || u.entry.bdd.cubes())?;
    Ok(Cubes { manager: u.manager.clone_ref(py), cubes: Mutex::new(cubes) })
}

#[pyclass(frozen, module = "strata_bdd._native")]
pub struct Cubes {
    manager: Py<Manager>,
    cubes: Mutex<strata_adiar::Cubes>,
}

#[pymethods]
impl Cubes {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let manager = self.manager.get();
        let cube = manager.run(py, || lock(&self.cubes).next().transpose())?;
        cube.map(|cube| manager.names.assignment(py, cube)).transpose()
    }
}
