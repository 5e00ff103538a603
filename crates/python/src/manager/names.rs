//! The names of a manager's variables. They are in Python's own `dict`s, because a Python string
//! keeps its hash, and because programs for `dd.cudd` read these two.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};
use strata_adiar::Var;

pub struct Names {
    pub index_of_var: Py<PyDict>,
    pub var_with_index: Py<PyDict>,
}

impl Names {
    pub fn new(py: Python<'_>) -> Self {
        Self { index_of_var: PyDict::new(py).unbind(), var_with_index: PyDict::new(py).unbind() }
    }

    pub fn find(&self, name: &Bound<'_, PyAny>) -> PyResult<Option<Var>> {
        self.index_of_var.bind(name.py()).get_item(name)?.map(|index| index.extract()).transpose()
    }

    pub fn var(&self, name: &Bound<'_, PyAny>) -> PyResult<Var> {
        self.find(name)?.ok_or_else(|| undeclared(name))
    }

    pub fn name<'py>(&self, py: Python<'py>, var: Var) -> PyResult<Bound<'py, PyAny>> {
        let name = self.var_with_index.bind(py).get_item(var)?;
        name.ok_or_else(|| PyValueError::new_err(format!("no variable has the index {var}")))
    }

    /// The distinct variables of an iterable of names, ascending.
    pub fn vars(&self, names: &Bound<'_, PyAny>) -> PyResult<Vec<Var>> {
        let mut vars: Vec<Var> =
            names.try_iter()?.map(|name| self.var(&name?)).collect::<PyResult<_>>()?;
        vars.sort_unstable();
        vars.dedup();
        Ok(vars)
    }

    /// The literals of a `dict` from names to `bool`s, or of an iterable of names that are all true.
    pub fn literals(&self, cube: &Bound<'_, PyAny>) -> PyResult<Vec<(Var, bool)>> {
        let Ok(values) = cube.cast::<PyDict>() else {
            return Ok(self.vars(cube)?.into_iter().map(|var| (var, true)).collect());
        };
        let literal = |(name, value): (Bound<PyAny>, Bound<PyAny>)| match value.cast::<PyBool>() {
            Ok(value) => Ok((self.var(&name)?, value.is_true())),
            Err(_) => Err(PyValueError::new_err(format!(
                "the value of {name:?} is {value:?}, and must be True or False"
            ))),
        };
        let mut literals: Vec<(Var, bool)> = values.iter().map(literal).collect::<PyResult<_>>()?;
        literals.sort_unstable();
        Ok(literals)
    }

    /// The inverse of [`Self::literals`].
    pub fn assignment<'py>(
        &self,
        py: Python<'py>,
        literals: impl IntoIterator<Item = (Var, bool)>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let assignment = PyDict::new(py);
        for (var, value) in literals {
            assignment.set_item(self.name(py, var)?, value)?;
        }
        Ok(assignment)
    }
}

#[cold]
pub fn undeclared(name: &Bound<'_, PyAny>) -> PyErr {
    PyValueError::new_err(format!("undeclared variable {name:?}; add it with `declare`"))
}
