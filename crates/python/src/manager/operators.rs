//! The operations on two functions that are no binary operators.

use pyo3::prelude::*;

use super::Wrap;
use super::function::Function;

/// Quantifies `qvars` existentially in `u & v`, without building that conjunction.
#[pyfunction]
pub fn and_exists(u: &Function, v: &Function, qvars: &Bound<'_, PyAny>) -> PyResult<Function> {
    let manager = u.manager.bind(qvars.py());
    let (f, g, vars) = (&*u.entry, manager.get().check(v)?, manager.get().names.vars(qvars)?);
    let bdd = manager.get().run(qvars.py(), || f.bdd.relprod(&g.bdd, vars.iter().copied()))?;
    Ok(manager.wrap(bdd, |trace| {
        let cube = trace.positive_cube(&vars);
        trace.call("rel_prod", &[cube, f.label, g.label])
    }))
}

/// A function that equals `u` wherever `care_set` is true, and is usually smaller.
#[pyfunction]
pub fn restrict(py: Python<'_>, u: &Function, care_set: &Function) -> PyResult<Function> {
    let manager = u.manager.bind(py);
    let (f, care) = (&*u.entry, manager.get().check(care_set)?);
    let bdd = manager.get().run(py, || {
        let simplified = f.bdd.simplify(&care.bdd)?;
        // CUDD keeps the operand unless the result is smaller, and its users rely on that.
        let size = |bdd| f.bdd.engine().complemented_size([bdd]);
        let is_kept = simplified.as_constant().is_none() && size(&f.bdd)? <= size(&simplified)?;
        Ok(if is_kept { f.bdd.clone() } else { simplified })
    })?;
    Ok(manager.wrap(bdd, |trace| trace.call("restrict", &[f.label, care.label]).inexact()))
}
