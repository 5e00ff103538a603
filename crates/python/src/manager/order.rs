//! The order of a manager's variables, which are given by their indices here.

use pyo3::prelude::*;
use strata_adiar::Var;

use super::Manager;

#[pyfunction]
pub fn auto_reorder(py: Python<'_>, manager: &Manager) -> PyResult<bool> {
    manager.run(py, || manager.engine().auto_reorder())
}

#[pyfunction]
pub fn set_auto_reorder(py: Python<'_>, manager: &Manager, is_on: bool) -> PyResult<()> {
    manager.run(py, || manager.engine().set_auto_reorder(is_on))
}

#[pyfunction]
pub fn sift(py: Python<'_>, manager: &Manager) -> PyResult<()> {
    manager.run(py, || manager.engine().sift())
}

#[pyfunction]
pub fn set_order(py: Python<'_>, manager: &Manager, order: Vec<Var>) -> PyResult<()> {
    manager.run(py, || manager.engine().set_order(&order))
}

#[pyfunction]
pub fn group(py: Python<'_>, manager: &Manager, vars: Vec<Var>) -> PyResult<()> {
    manager.run(py, || manager.engine().group(&vars))
}
