//! CUDD's operations, behind a safe interface. The invariant is that of [`crate::manager`].

use std::ffi::c_int;

use strata_api::{Error, Operator, Result, Var};
use strata_cudd_link::{self as sys, DdNode};

use crate::manager::{Bdd, Manager, complement};

/// The new name of every variable.
pub struct Permutation(Vec<c_int>);

/// The function that replaces each variable, for every variable.
pub struct Functions {
    nodes: Vec<*mut DdNode>,
    _kept_alive: Vec<(Var, Bdd)>,
}

// SAFETY of every call below: the manager is alive, and each operand holds a reference. CUDD only
// reads a permutation or a list of functions, and those have an entry for every variable.
impl Manager {
    pub fn constant(&self, value: bool) -> Result<Bdd> {
        Bdd::new(complement(self.one, usize::from(!value)))
    }

    /// The node of a variable, which the manager keeps alive.
    fn projection(&self, var: Var) -> Result<*mut DdNode> {
        if var >= self.variables {
            return Err(Error::BadInput(format!("there is no variable {var}")));
        }
        Ok(unsafe { sys::Cudd_bddIthVar(self.raw, var as c_int) })
    }

    pub fn variable(&self, var: Var) -> Result<Bdd> {
        Bdd::new(self.projection(var)?)
    }

    pub fn node(&self, var: Var, low: &Bdd, high: &Bdd) -> Result<Bdd> {
        let variable: *mut DdNode = self.projection(var)?;
        Bdd::new(unsafe { sys::Cudd_bddIte(self.raw, variable, high.0, low.0) })
    }

    pub fn not(&self, f: &Bdd) -> Result<Bdd> {
        Bdd::new(complement(f.0, 1))
    }

    pub fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Result<Bdd> {
        Bdd::new(match operator {
            Operator::And => unsafe { sys::Cudd_bddAnd(self.raw, f.0, g.0) },
            Operator::Or => unsafe { sys::Cudd_bddOr(self.raw, f.0, g.0) },
            Operator::Xor => unsafe { sys::Cudd_bddXor(self.raw, f.0, g.0) },
            Operator::Diff => unsafe { sys::Cudd_bddAnd(self.raw, f.0, complement(g.0, 1)) },
        })
    }

    pub fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddIte(self.raw, f.0, g.0, h.0) })
    }

    pub fn exists(&self, f: &Bdd, cube: &Bdd) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddExistAbstract(self.raw, f.0, cube.0) })
    }

    pub fn forall(&self, f: &Bdd, cube: &Bdd) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddUnivAbstract(self.raw, f.0, cube.0) })
    }

    pub fn and_exists(&self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddAndAbstract(self.raw, f.0, g.0, cube.0) })
    }

    /// Exchanges `x` and `x'` for every state bit.
    pub fn swap_partners(&self, f: &Bdd) -> Result<Bdd> {
        let partner = |var: Var| (var ^ 1).min(self.variables - 1) as c_int;
        let mut permutation: Vec<c_int> = (0..self.variables).map(partner).collect();
        Bdd::new(unsafe { sys::Cudd_bddPermute(self.raw, f.0, permutation.as_mut_ptr()) })
    }

    pub fn permutation(&self, pairs: &[(Var, Var)]) -> Result<Permutation> {
        let mut names: Vec<c_int> = (0..self.variables as c_int).collect();
        for &(old, new) in pairs {
            self.projection(old.max(new))?;
            names[old as usize] = new as c_int;
        }
        Ok(Permutation(names))
    }

    /// CUDD makes each node by an if-then-else, so two variables may get the same name.
    pub fn permute(&self, f: &Bdd, Permutation(names): &Permutation) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddPermute(self.raw, f.0, names.as_ptr().cast_mut()) })
    }

    /// Sets the manager's one map, which exchanges the two variables of each pair.
    pub fn set_exchange(&self, pairs: &[(Var, Var)]) -> Result<()> {
        let nodes = pairs.iter().map(|&(x, y)| Ok((self.projection(x)?, self.projection(y)?)));
        let (mut x, mut y): (Vec<*mut DdNode>, Vec<*mut DdNode>) = nodes.collect::<Result<_>>()?;
        let count = pairs.len() as c_int;
        match unsafe { sys::Cudd_SetVarMap(self.raw, x.as_mut_ptr(), y.as_mut_ptr(), count) } {
            0 => Err(Error::OutOfMemory),
            _ => Ok(()),
        }
    }

    /// Applies the map of [`Self::set_exchange`]. The cache keeps its results between calls.
    pub fn exchange(&self, f: &Bdd) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddVarMap(self.raw, f.0) })
    }

    pub fn functions(&self, functions: Vec<(Var, Bdd)>) -> Result<Functions> {
        let mut nodes: Vec<*mut DdNode> =
            (0..self.variables).map(|var| self.projection(var)).collect::<Result<_>>()?;
        for (var, function) in &functions {
            self.projection(*var)?;
            nodes[*var as usize] = function.0;
        }
        Ok(Functions { nodes, _kept_alive: functions })
    }

    pub fn compose_all(&self, f: &Bdd, Functions { nodes, .. }: &Functions) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_bddVectorCompose(self.raw, f.0, nodes.as_ptr().cast_mut()) })
    }

    pub fn compose(&self, f: &Bdd, var: Var, function: &Bdd) -> Result<Bdd> {
        self.projection(var)?;
        Bdd::new(unsafe { sys::Cudd_bddCompose(self.raw, f.0, function.0, var as c_int) })
    }

    pub fn support(&self, f: &Bdd) -> Result<Bdd> {
        Bdd::new(unsafe { sys::Cudd_Support(self.raw, f.0) })
    }

    /// A reordering interrupts the recursion, which then returns null and must start again.
    pub fn simplify(&self, f: &Bdd, care: &Bdd) -> Result<Bdd> {
        if care.0 == complement(self.one, 1) {
            return Ok(care.clone());
        }
        loop {
            let before = unsafe { sys::Cudd_ReadReorderings(self.raw) };
            let result = unsafe { sys::cuddBddRestrictRecur(self.raw, f.0, care.0) };
            let was_interrupted = result.is_null()
                && unsafe { sys::Cudd_ReadReorderings(self.raw) } != before
                && matches!(
                    unsafe { sys::Cudd_ReadErrorCode(self.raw) },
                    sys::Cudd_ErrorType::CUDD_NO_ERROR
                );
            if !was_interrupted {
                return Bdd::new(result);
            }
        }
    }
}
