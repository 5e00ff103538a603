//! The methods of `dd.cudd.BDD` that programs call in their inner loops.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySet};
use strata_adiar::{Options, Var};

use super::function::Function;
use super::{Manager, Wrap, substitution};
use crate::label::Label;
use crate::operator::Operator;

fn options(budget: usize, threads: usize, temp_dir: Option<PathBuf>) -> Options {
    let mut options = Options::new(budget);
    options.threads = threads;
    options.temp_dir = temp_dir.unwrap_or(options.temp_dir);
    options
}

fn constant(this: &Bound<'_, Manager>, value: bool) -> Function {
    this.wrap(this.get().engine().constant(value), |_| Label::Constant(value))
}

fn quantify(
    this: &Bound<'_, Manager>,
    u: &Function,
    vars: &[Var],
    forall: bool,
) -> PyResult<Function> {
    let (f, list) = (this.get().check(u)?, vars.iter().copied());
    let work = || if forall { f.bdd.forall(list) } else { f.bdd.exists(list) };
    Ok(this.wrap(this.get().run(this.py(), work)?, |trace| {
        let cube = trace.positive_cube(vars);
        trace.call(if forall { "forall" } else { "exists" }, &[f.label, cube])
    }))
}

#[pymethods]
impl Manager {
    #[new]
    fn new(py: Python, budget: usize, threads: usize, temp_dir: Option<PathBuf>) -> PyResult<Self> {
        Self::start(py, options(budget, threads, temp_dir))
    }

    fn _restart(
        &self,
        py: Python<'_>,
        budget: usize,
        threads: usize,
        temp_dir: Option<PathBuf>,
    ) -> PyResult<bool> {
        self.restart(py, options(budget, threads, temp_dir))
    }

    /// Two processes that wrote to the same spill files would destroy each other's BDDs.
    fn _after_fork(&self) {
        self.gate.after_fork(self.engine().statistics().spilled_bytes > 0);
    }

    #[getter(_index_of_var)]
    fn index_of_var(&self, py: Python<'_>) -> Py<PyDict> {
        self.names.index_of_var.clone_ref(py)
    }

    #[getter(_var_with_index)]
    fn var_with_index(&self, py: Python<'_>) -> Py<PyDict> {
        self.names.var_with_index.clone_ref(py)
    }

    /// Gives the variable `index` a name.
    fn _name(&self, var: &Bound<'_, PyAny>, index: Var) -> PyResult<()> {
        let py = var.py();
        // The engine refuses an index that is too large.
        self.run(py, || self.engine().var(index))?;
        self.names.index_of_var.bind(py).set_item(var, index)?;
        self.names.var_with_index.bind(py).set_item(index, var)?;
        let name = format!("{var:?}");
        self.record(|trace| trace.declare(index, name));
        Ok(())
    }

    fn _index_at_level(&self, py: Python<'_>, level: u32) -> PyResult<Var> {
        self.run(py, || self.engine().var_at(level))
    }

    /// The position of a variable in the current order. The root is at 0.
    fn level_of_var(&self, var: &Bound<'_, PyAny>) -> PyResult<u32> {
        let index = self.names.var(var)?;
        self.run(var.py(), || self.engine().level_of(index))
    }

    /// The function that is always true.
    #[getter(r#true)]
    fn one(this: &Bound<'_, Self>) -> Function {
        constant(this, true)
    }

    /// The function that is always false.
    #[getter(r#false)]
    fn zero(this: &Bound<'_, Self>) -> Function {
        constant(this, false)
    }

    /// The function that is true when the variable is.
    fn var(this: &Bound<'_, Self>, var: &Bound<'_, PyAny>) -> PyResult<Function> {
        let (manager, index) = (this.get(), this.get().names.var(var)?);
        let bdd = manager.run(this.py(), || manager.engine().var(index))?;
        Ok(this.wrap(bdd, |trace| trace.input(index)))
    }

    /// The conjunction of the literals in a `dict`, or of the variables in any other iterable.
    fn cube(this: &Bound<'_, Self>, dvars: &Bound<'_, PyAny>) -> PyResult<Function> {
        let (manager, literals) = (this.get(), this.get().names.literals(dvars)?);
        let bdd = manager.run(this.py(), || manager.engine().cube(&literals))?;
        Ok(this.wrap(bdd, |trace| trace.cube(&literals)))
    }

    /// Applies an operator such as `'and'` or `'=>'`. A quantifier takes a cube `u` and a function `v`.
    #[pyo3(signature = (op, u, v = None, w = None))]
    fn apply(
        this: &Bound<'_, Self>,
        op: &str,
        u: &Function,
        v: Option<&Function>,
        w: Option<&Function>,
    ) -> PyResult<Function> {
        let (py, f) = (this.py(), this.get().check(u)?);
        let wrong = |count: &str| Err(PyValueError::new_err(format!("{op:?} takes {count}")));
        match (Operator::from_symbol(op), op, v, w) {
            (Some(operator), _, Some(v), None) => operator.apply(py, u, v),
            (_, "not" | "~" | "!", None, None) => Ok(u.__invert__(py)),
            (_, "ite", Some(v), Some(w)) => Self::ite(this, u, v, w),
            (_, "exists" | "\\E" | "forall" | "\\A", Some(v), None) => {
                let vars = this.get().run(py, || {
                    let is_cube = f.bdd.support_cube()?.equals(&f.bdd)?;
                    is_cube.then(|| f.bdd.support()).transpose()
                })?;
                match vars {
                    Some(vars) => quantify(this, v, &vars, matches!(op, "forall" | "\\A")),
                    None => wrong("a conjunction of variables as its first operand"),
                }
            }
            (Some(_), ..) | (_, "exists" | "\\E" | "forall" | "\\A", ..) => wrong("two operands"),
            (_, "not" | "~" | "!", ..) => wrong("one operand"),
            (_, "ite", ..) => wrong("three operands"),
            _ => Err(PyValueError::new_err(format!("unknown operator {op:?}"))),
        }
    }

    /// The function that is `u` where `g` is true, and `v` elsewhere.
    fn ite(this: &Bound<'_, Self>, g: &Function, u: &Function, v: &Function) -> PyResult<Function> {
        let manager = this.get();
        let (g, u, v) = (manager.check(g)?, manager.check(u)?, manager.check(v)?);
        let bdd = manager.run(this.py(), || g.bdd.ite(&u.bdd, &v.bdd))?;
        Ok(this.wrap(bdd, |trace| trace.call("ite", &[g.label, u.label, v.label])))
    }

    /// Quantifies the variables `qvars` in `u`, existentially unless `forall` is set.
    #[pyo3(signature = (u, qvars, forall = false))]
    pub fn quantify(
        this: &Bound<'_, Self>,
        u: &Function,
        qvars: &Bound<'_, PyAny>,
        #[pyo3(from_py_with = PyAnyMethods::is_truthy)] forall: bool,
    ) -> PyResult<Function> {
        quantify(this, u, &this.get().names.vars(qvars)?, forall)
    }

    /// The function that is true where `u` is for some values of the variables.
    fn exist(this: &Bound<Self>, variables: &Bound<PyAny>, u: &Function) -> PyResult<Function> {
        Self::quantify(this, u, variables, false)
    }

    /// The function that is true where `u` is for all values of the variables.
    fn forall(this: &Bound<Self>, variables: &Bound<PyAny>, u: &Function) -> PyResult<Function> {
        Self::quantify(this, u, variables, true)
    }

    /// Replaces variables in `u`, all at the same time, by `bool`s, by names or by functions.
    #[pyo3(name = "let")]
    fn substitute<'py>(
        this: &Bound<'py, Self>,
        definitions: &Bound<'py, PyAny>,
        u: Bound<'py, Function>,
    ) -> PyResult<Bound<'py, Function>> {
        if !definitions.is_truthy()? {
            return Ok(u);
        }
        Bound::new(this.py(), substitution::substitute(this, definitions, u.get())?)
    }

    /// The names of the variables that `u` depends on.
    pub fn support<'py>(&self, py: Python<'py>, u: &Function) -> PyResult<Bound<'py, PySet>> {
        let f = self.check(u)?;
        let vars = self.run(py, || f.bdd.support())?;
        self.record(|trace| trace.call("support_vars", &[f.label]));
        let names = PySet::empty(py)?;
        vars.into_iter().try_for_each(|var| names.add(self.names.name(py, var)?))?;
        Ok(names)
    }

    /// The inverse of `int(u)`, for a function that is alive or is a part of a live one.
    fn _add_int(this: &Bound<'_, Self>, i: i128) -> PyResult<Function> {
        let (entry, is_negated) = this.get().numbered(this.py(), i)?;
        let function = Function::new(this, entry);
        Ok(if is_negated { function.__invert__(this.py()) } else { function })
    }
}
