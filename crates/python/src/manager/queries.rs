//! The questions about a manager as a whole.

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::Manager;
use super::function::Function;

/// The nodes of several functions as CUDD counts them. A node that they share counts once.
#[pyfunction]
pub fn count_nodes(py: Python<'_>, functions: Vec<Bound<'_, Function>>) -> PyResult<u64> {
    let Some(first) = functions.first() else { return Ok(0) };
    let manager = first.get().manager.get();
    let bdds = functions.iter().map(|function| Ok(&manager.check(function.get())?.bdd));
    let bdds: Vec<_> = bdds.collect::<PyResult<_>>()?;
    manager.run(py, || manager.engine().complemented_size(bdds))
}

/// A new object for each live `Function` of the manager.
#[pyfunction]
pub fn live_functions(manager: &Bound<'_, Manager>) -> Vec<Function> {
    let entries = manager.get().live(manager.py());
    entries.into_iter().map(|entry| Function::new(manager, entry)).collect()
}

/// The engine's figures. It does not wait for an operation that is running.
#[pyfunction]
pub fn statistics<'py>(py: Python<'py>, manager: &Manager) -> PyResult<Bound<'py, PyDict>> {
    let (engine, figures) = (manager.engine(), PyDict::new(py));
    let statistics = engine.statistics();
    figures.set_item("n_reorderings", statistics.reorderings)?;
    figures.set_item("reordering_time", statistics.reordering_time.as_secs_f64())?;
    figures.set_item("mem", engine.memory_bytes())?;
    figures.set_item("spilled_bytes", statistics.spilled_bytes)?;
    figures.set_item("peak_disk_bytes", statistics.peak_disk_bytes)?;
    Ok(figures)
}
