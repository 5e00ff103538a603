//! Weighted counts and their relatives. Each list has an item for every index of a variable.

use std::sync::Mutex;

use num_bigint::BigUint;
use pyo3::prelude::*;

use super::Manager;
use super::function::Function;
use crate::lock::lock;

#[pyfunction]
pub fn weighted_count(py: Python<'_>, u: &Function, weights: Vec<[f64; 2]>) -> PyResult<f64> {
    u.manager.get().run(py, || u.entry.bdd.weighted_count(&weights))
}

#[pyfunction]
pub fn probability(py: Python<'_>, u: &Function, chances: Vec<f64>) -> PyResult<f64> {
    u.manager.get().run(py, || u.entry.bdd.probability(&chances))
}

#[pyfunction]
pub fn counts_by_variable(py: Python<'_>, u: &Function, variables: u32) -> PyResult<Vec<BigUint>> {
    u.manager.get().run(py, || u.entry.bdd.counts_by_variable(variables))
}

#[pyfunction]
pub fn cheapest_solution(
    py: Python<'_>,
    u: &Function,
    costs: Vec<[f64; 2]>,
) -> PyResult<Option<(Vec<bool>, f64)>> {
    u.manager.get().run(py, || u.entry.bdd.cheapest_solution(&costs))
}

#[pyfunction]
pub fn samples(py: Python<'_>, u: &Function, variables: u32, seed: u64) -> PyResult<Samples> {
    let samples = u.manager.get().run(py, || u.entry.bdd.random_solutions(variables, seed))?;
    Ok(Samples { manager: u.manager.clone_ref(py), samples: Mutex::new(samples) })
}

#[pyclass(frozen, module = "strata_bdd._native")]
pub struct Samples {
    manager: Py<Manager>,
    samples: Mutex<strata_adiar::Samples>,
}

#[pymethods]
impl Samples {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Vec<bool>>> {
        self.manager.get().run(py, || lock(&self.samples).next().transpose())
    }
}
