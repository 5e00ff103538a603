//! The class `Function`: a BDD, as `dd.cudd` shows one.
//!
//! CUDD has complement edges, so there `low` and `high` are the children of the *regular* node, which
//! is the one that is true where all variables are true. `negated` says whether the function is the
//! negation of that node.

use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::types::{PyDict, PySet, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};
use strata_adiar::Var;

use super::{Manager, Wrap};
use crate::label::Label;
use crate::operator::Operator;
use crate::registry::{Entry, Registered};

/// The level and the index that CUDD gives its constant node.
const CONSTANT_LEVEL: u32 = i32::MAX as u32;

/// A Boolean function. It never changes, and equal functions of one manager compare and hash equal.
#[pyclass(frozen, subclass, weakref, module = "strata_bdd.dd")]
pub struct Function {
    pub entry: Registered,
    pub manager: Py<Manager>,
}

impl Function {
    #[inline(always)]
    pub fn new(manager: &Bound<'_, Manager>, entry: Entry) -> Self {
        Self { entry: Registered::new(manager.py(), entry), manager: manager.clone().unbind() }
    }

    fn top_var(&self, py: Python<'_>) -> PyResult<Option<Var>> {
        self.manager.get().run(py, || self.entry.bdd.top_var())
    }

    fn child(&self, py: Python<'_>, side: bool) -> PyResult<Option<Self>> {
        let Entry { bdd, label, .. } = &*self.entry;
        let (is_negated, branch) =
            self.manager.get().run(py, || Ok((bdd.is_complemented()?, bdd.branch()?)))?;
        Ok(branch.map(|(var, low, high)| {
            let child = if side { high } else { low };
            self.manager.bind(py).wrap(if is_negated { !child } else { child }, |trace| {
                let cofactor = trace.cofactor(*label, &[(var, side)]);
                if is_negated { trace.call("not", &[cofactor]) } else { cofactor }
            })
        }))
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let (manager, f, g) = (self.manager.get(), &*self.entry, &*other.entry);
        manager.check(other)?;
        let is_equal = manager.run(py, || f.bdd.equals(&g.bdd))?;
        manager.record(|trace| trace.are_equal(f.label, g.label, is_equal));
        Ok(is_equal)
    }

    fn entails(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let (manager, f, g) = (self.manager.get(), &*self.entry, &*other.entry);
        manager.check(other)?;
        let holds = manager.run(py, || f.bdd.entails(&g.bdd))?;
        manager.record(|trace| {
            let implication = trace.apply(Operator::Implies, f.label, g.label);
            trace.are_equal(implication, Label::Constant(true), holds)
        });
        Ok(holds)
    }
}

#[pymethods]
impl Function {
    /// Another object for the same function. This is how a subclass gets its instances.
    #[new]
    #[pyo3(signature = (function, *_args, **_options))]
    fn copy(
        py: Python<'_>,
        function: &Self,
        _args: &Bound<'_, PyTuple>,
        _options: Option<&Bound<'_, PyDict>>,
    ) -> Self {
        Self::new(function.manager.bind(py), function.entry.clone())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.manager)
    }

    /// Its manager.
    #[getter]
    fn bdd(&self, py: Python<'_>) -> Py<Manager> {
        self.manager.clone_ref(py)
    }

    /// The name of its first variable, or `None` if it is constant.
    #[getter]
    fn var<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.top_var(py)?.map(|var| self.manager.get().names.name(py, var)).transpose()
    }

    #[getter(_index)]
    fn index(&self, py: Python<'_>) -> PyResult<u32> {
        Ok(self.top_var(py)?.unwrap_or(CONSTANT_LEVEL))
    }

    /// The level of its first variable. A constant is below all variables.
    #[getter]
    fn level(&self, py: Python<'_>) -> PyResult<u32> {
        let bdd = &self.entry.bdd;
        self.manager
            .get()
            .run(py, || bdd.top_var()?.map_or(Ok(CONSTANT_LEVEL), |var| bdd.engine().level_of(var)))
    }

    /// Whether it is false where all variables are true. Then `low` and `high` are its negation's.
    #[getter]
    fn negated(&self, py: Python<'_>) -> PyResult<bool> {
        self.manager.get().run(py, || self.entry.bdd.is_complemented())
    }

    /// The child for the value false, or `None` of a constant. See `negated`.
    #[getter]
    fn low(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.child(py, false)
    }

    /// The child for the value true, or `None` of a constant. See `negated`.
    #[getter]
    fn high(&self, py: Python<'_>) -> PyResult<Option<Self>> {
        self.child(py, true)
    }

    /// The names of the variables that it depends on.
    #[getter]
    fn support<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PySet>> {
        self.manager.get().support(py, self)
    }

    /// Its nodes as CUDD counts them: with complement edges, and with one constant.
    #[getter]
    fn dag_size(&self, py: Python<'_>) -> PyResult<usize> {
        let bdd = &self.entry.bdd;
        Ok(self.manager.get().run(py, || bdd.engine().complemented_size([bdd]))? as usize)
    }

    /// The objects and the live nodes that refer to its node. It walks all live functions.
    #[getter(r#ref)]
    fn references<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.get().manager.bind(this.py()).call_method1("_references", (this,))
    }

    fn __len__(&self, py: Python<'_>) -> PyResult<usize> {
        self.dag_size(py)
    }

    /// As in `dd.cudd`, even the constant false is true in an `if`.
    fn __bool__(&self) -> bool {
        true
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<u64> {
        let fingerprint = self.manager.get().run(py, || self.entry.bdd.fingerprint())?;
        // Comparing functions of two managers raises, so a `dict` must not find their hashes equal.
        Ok(fingerprint.wrapping_add(self.entry.manager.into()))
    }

    fn __int__(&self, py: Python<'_>) -> PyResult<u64> {
        self.manager.get().number_of(py, &self.entry)
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("@{}", self.__int__(py)?))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(match self.var(py)? {
            Some(name) => {
                format!("<Function of {} nodes, with {name:?} at the root>", self.dag_size(py)?)
            }
            None if self.negated(py)? => "<Function FALSE>".into(),
            None => "<Function TRUE>".into(),
        })
    }

    fn _repr_svg_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("strata_bdd.dd._drawing")?.call_method1("svg", (this,))
    }

    fn __richcmp__(&self, py: Python<'_>, other: &Self, relation: CompareOp) -> PyResult<bool> {
        Ok(match relation {
            CompareOp::Eq => self.equals(py, other)?,
            CompareOp::Ne => !self.equals(py, other)?,
            CompareOp::Le => self.entails(py, other)?,
            CompareOp::Ge => other.entails(py, self)?,
            CompareOp::Lt => !self.equals(py, other)? && self.entails(py, other)?,
            CompareOp::Gt => !self.equals(py, other)? && other.entails(py, self)?,
        })
    }

    pub fn __invert__(&self, py: Python<'_>) -> Self {
        self.manager.bind(py).wrap(!&self.entry.bdd, |trace| trace.call("not", &[self.entry.label]))
    }

    fn __and__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Operator::And.apply(py, self, other)
    }

    fn __or__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Operator::Or.apply(py, self, other)
    }

    fn __xor__(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Operator::Xor.apply(py, self, other)
    }

    /// The function `~self | other`. `self <= other` tells whether that is always true.
    fn implies(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Operator::Implies.apply(py, self, other)
    }

    /// The function that is true where both have the same value.
    fn equiv(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Operator::Equiv.apply(py, self, other)
    }

    /// Does the same as `BDD.let`, with the definitions as keywords.
    #[pyo3(name = "let", signature = (**definitions))]
    fn substitute(
        this: &Bound<'_, Self>,
        definitions: Option<Bound<'_, PyDict>>,
    ) -> PyResult<Py<PyAny>> {
        let py = this.py();
        let definitions = definitions.unwrap_or_else(|| PyDict::new(py));
        this.get().manager.call_method1(py, intern!(py, "let"), (definitions, this))
    }

    /// Does the same as `BDD.exist`.
    #[pyo3(signature = (*variables))]
    fn exist(&self, variables: &Bound<'_, PyTuple>) -> PyResult<Self> {
        Manager::quantify(self.manager.bind(variables.py()), self, variables, false)
    }

    /// Does the same as `BDD.forall`.
    #[pyo3(signature = (*variables))]
    fn forall(&self, variables: &Bound<'_, PyTuple>) -> PyResult<Self> {
        Manager::quantify(self.manager.bind(variables.py()), self, variables, true)
    }

    /// Does the same as `BDD.pick`.
    #[pyo3(signature = (care_vars = None))]
    fn pick(this: &Bound<'_, Self>, care_vars: Option<Py<PyAny>>) -> PyResult<Py<PyAny>> {
        this.get().manager.call_method1(this.py(), "pick", (this, care_vars))
    }

    /// Does the same as `BDD.count`.
    #[pyo3(signature = (nvars = None))]
    fn count(this: &Bound<'_, Self>, nvars: Option<Py<PyAny>>) -> PyResult<Py<PyAny>> {
        this.get().manager.call_method1(this.py(), "count", (this, nvars))
    }
}

impl Operator {
    #[inline(always)]
    pub fn apply(self, py: Python<'_>, left: &Function, right: &Function) -> PyResult<Function> {
        let manager = left.manager.bind(py);
        let (f, g) = (&*left.entry, manager.get().check(right)?);
        let bdd = manager.get().run(py, || match self {
            Self::And => &f.bdd & &g.bdd,
            Self::Or => &f.bdd | &g.bdd,
            Self::Xor => &f.bdd ^ &g.bdd,
            Self::Implies => f.bdd.implies(&g.bdd),
            Self::Equiv => f.bdd.iff(&g.bdd),
            Self::Difference => f.bdd.apply(&g.bdd, |f, g| f && !g),
        })?;
        Ok(manager.wrap(bdd, |trace| trace.apply(self, f.label, g.label)))
    }
}
