//! BuDDy's operations, behind a safe interface. The invariant is that of [`crate::kernel`].

use std::cell::Cell;
use std::ffi::c_int;
use std::sync::atomic::Ordering::Relaxed;

use strata_api::{Operator, Var};
use strata_buddy_sys as sys;

use crate::kernel::{Bdd, Kernel, NAMES_COLLIDED, SUPPORT_VARIABLES};

/// The bits of a cube's index that are left in the key of the quantification cache.
const CUBE_BITS: u32 = 24;

/// A map of variables. BuDDy frees it when it stops.
pub struct Renaming(*mut sys::bddPair);

/// A map from variables to functions, which it keeps alive until it is dropped.
pub struct Map {
    pairs: Renaming,
    /// Whether `bdd_replace` may be tried: the functions are variables, and it has never failed.
    renames: Cell<bool>,
}

impl Drop for Map {
    fn drop(&mut self) {
        // SAFETY: a map does not outlive the backend, and nothing else has this pointer.
        unsafe { sys::bdd_freepair(self.pairs.0) };
    }
}

// SAFETY of every call below: BuDDy runs, and each operand holds a reference.
impl Kernel {
    pub fn constant(&self, value: bool) -> Bdd {
        Bdd::new(value.into())
    }

    pub fn variable(&self, var: Var) -> Bdd {
        Bdd::new(unsafe { sys::bdd_ithvar(var as c_int) })
    }

    pub fn node(&self, var: Var, low: &Bdd, high: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_ite(sys::bdd_ithvar(var as c_int), high.0, low.0) })
    }

    pub fn not(&self, f: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_not(f.0) })
    }

    pub fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Bdd {
        Bdd::new(match operator {
            Operator::And => unsafe { sys::bdd_and(f.0, g.0) },
            Operator::Or => unsafe { sys::bdd_or(f.0, g.0) },
            Operator::Xor => unsafe { sys::bdd_xor(f.0, g.0) },
            // `bddop_diff` has no shortcut for a constant operand, and would walk the other one.
            Operator::Diff => unsafe { sys::bdd_ite(g.0, 0, f.0) },
        })
    }

    pub fn apply_negated(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Bdd {
        let code = match operator {
            Operator::And => sys::bddop_nand,
            Operator::Or => sys::bddop_nor,
            Operator::Xor => sys::bddop_biimp,
            Operator::Diff => sys::bddop_imp,
        };
        Bdd::new(unsafe { sys::bdd_apply(f.0, g.0, code as c_int) })
    }

    pub fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_ite(f.0, g.0, h.0) })
    }

    /// The index of a cube that is about to be quantified. If the cache could take it for a cube
    /// that was quantified earlier, the caches are emptied first.
    fn admit(&self, cube: &Bdd) -> sys::BDD {
        let mut cubes = self.cubes.borrow_mut();
        let tag: sys::BDD = cube.0 % (1 << CUBE_BITS);
        if cubes.insert(tag, cube.0).is_some_and(|earlier| earlier != cube.0) {
            unsafe { sys::bdd_operator_reset() };
            cubes.retain(|&other, _| other == tag);
        }
        cube.0
    }

    pub fn exists(&self, f: &Bdd, cube: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_exist(f.0, self.admit(cube)) })
    }

    pub fn forall(&self, f: &Bdd, cube: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_forall(f.0, self.admit(cube)) })
    }

    pub fn and_exists(&self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_appex(f.0, g.0, sys::bddop_and as c_int, self.admit(cube)) })
    }

    pub fn renaming(&self, pairs: impl Iterator<Item = (Var, Var)>) -> Renaming {
        let map: *mut sys::bddPair = unsafe { sys::bdd_newpair() };
        for (old, new) in pairs {
            unsafe { sys::bdd_setpair(map, old as c_int, new as c_int) };
        }
        Renaming(map)
    }

    pub fn rename(&self, f: &Bdd, renaming: &Renaming) -> Bdd {
        Bdd::new(unsafe { sys::bdd_replace(f.0, renaming.0) })
    }

    pub fn map_to_variables(&self, pairs: &[(Var, Var)]) -> Map {
        Map { pairs: self.renaming(pairs.iter().copied()), renames: Cell::new(true) }
    }

    pub fn map_to_functions(&self, functions: &[(Var, Bdd)]) -> Map {
        let pairs: Renaming = self.renaming(std::iter::empty());
        for (var, function) in functions {
            unsafe { sys::bdd_setbddpair(pairs.0, *var as c_int, function.0) };
        }
        Map { pairs, renames: Cell::new(false) }
    }

    pub fn substitute(&self, f: &Bdd, map: &Map) -> Bdd {
        if map.renames.get() {
            NAMES_COLLIDED.store(false, Relaxed);
            let renamed: Bdd = self.rename(f, &map.pairs);
            if !NAMES_COLLIDED.load(Relaxed) {
                return renamed;
            }
            // The cache now holds wrong results of `bdd_replace` for this map.
            map.renames.set(false);
        }
        Bdd::new(unsafe { sys::bdd_veccompose(f.0, map.pairs.0) })
    }

    pub fn compose(&self, f: &Bdd, var: Var, function: &Bdd) -> Bdd {
        Bdd::new(unsafe { sys::bdd_compose(f.0, function.0, var as c_int) })
    }

    pub fn support(&self, f: &Bdd) -> Bdd {
        // BuDDy would give false for a constant.
        if f.as_constant().is_some() {
            return self.constant(true);
        }
        SUPPORT_VARIABLES.store(self.variables, Relaxed);
        Bdd::new(unsafe { sys::bdd_support(f.0) })
    }

    pub fn simplify(&self, f: &Bdd, care: &Bdd) -> Bdd {
        // BuDDy would keep a constant `f` where `care` is false.
        Bdd::new(if care.0 == 0 { 0 } else { unsafe { sys::bdd_simplify(f.0, care.0) } })
    }
}
