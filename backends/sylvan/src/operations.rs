//! Sylvan's operations, behind a safe interface. The invariant is that of [`crate::session`].

use strata_api::{Operator, Var};
use strata_sylvan_sys::{COMPLEMENT, Edge};

use crate::roots::Bdd;
use crate::session::Session;

/// A map from variables to functions. It is a chain of nodes, which keeps the functions alive.
pub struct Map(Bdd);

// SAFETY of every call below: the session's invariant, and each operand is a root.
impl Session {
    pub fn variable(&self, var: Var) -> Bdd {
        Bdd::new(unsafe { (self.sylvan._mtbdd_makenode)(var, 0, COMPLEMENT) })
    }

    pub fn not(&self, f: &Bdd) -> Bdd {
        Bdd::new(f.edge() ^ COMPLEMENT)
    }

    pub fn apply(&self, operator: Operator, f: &Bdd, g: &Bdd) -> Bdd {
        let (Self { sylvan, worker, head }, f, g) = (self, f.edge(), g.edge());
        let and = |f: Edge, g: Edge| unsafe { (sylvan.sylvan_and_CALL)(*worker, *head, f, g, 0) };
        Bdd::new(match operator {
            Operator::And => and(f, g),
            Operator::Or => and(f ^ COMPLEMENT, g ^ COMPLEMENT) ^ COMPLEMENT,
            Operator::Xor => unsafe { (sylvan.sylvan_xor_CALL)(*worker, *head, f, g, 0) },
            Operator::Diff => and(f, g ^ COMPLEMENT),
        })
    }

    pub fn ite(&self, f: &Bdd, g: &Bdd, h: &Bdd) -> Bdd {
        let ite = self.sylvan.sylvan_ite_CALL;
        Bdd::new(unsafe { ite(self.worker, self.head, f.edge(), g.edge(), h.edge(), 0) })
    }

    pub fn exists(&self, f: &Bdd, cube: &Bdd) -> Bdd {
        let exists = self.sylvan.sylvan_exists_CALL;
        Bdd::new(unsafe { exists(self.worker, self.head, f.edge(), cube.edge(), 0) })
    }

    pub fn forall(&self, f: &Bdd, cube: &Bdd) -> Bdd {
        let (exists, negated) = (self.sylvan.sylvan_exists_CALL, f.edge() ^ COMPLEMENT);
        Bdd::new(unsafe { exists(self.worker, self.head, negated, cube.edge(), 0) } ^ COMPLEMENT)
    }

    pub fn and_exists(&self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Bdd {
        let product = self.sylvan.sylvan_and_exists_CALL;
        Bdd::new(unsafe { product(self.worker, self.head, f.edge(), g.edge(), cube.edge(), 0) })
    }

    pub fn support(&self, f: &Bdd) -> Bdd {
        Bdd::new(unsafe { (self.sylvan.mtbdd_support_CALL)(self.worker, self.head, f.edge()) })
    }

    pub fn simplify(&self, f: &Bdd, care: &Bdd) -> Bdd {
        let restrict = self.sylvan.sylvan_restrict_CALL;
        Bdd::new(unsafe { restrict(self.worker, self.head, f.edge(), care.edge(), 0) })
    }

    pub fn map(&self, mut functions: Vec<(Var, Bdd)>) -> Map {
        // From the last variable up, each one adds a single node to the front of the chain.
        functions.sort_unstable_by_key(|&(var, _)| var);
        Map(functions.iter().rev().fold(self.constant(false), |map, (var, function)| {
            Bdd::new(unsafe { (self.sylvan.mtbdd_map_add)(map.edge(), *var, function.edge()) })
        }))
    }

    pub fn compose(&self, f: &Bdd, Map(map): &Map) -> Bdd {
        let compose = self.sylvan.sylvan_compose_CALL;
        Bdd::new(unsafe { compose(self.worker, self.head, f.edge(), map.edge(), 0) })
    }

    pub fn next(&self, states: &Bdd, relation: &Bdd, support: &Bdd) -> Bdd {
        let product = self.sylvan.sylvan_relnext_CALL;
        Bdd::new(unsafe {
            product(self.worker, self.head, states.edge(), relation.edge(), support.edge(), 0)
        })
    }

    pub fn prev(&self, states: &Bdd, relation: &Bdd, support: &Bdd) -> Bdd {
        let product = self.sylvan.sylvan_relprev_CALL;
        Bdd::new(unsafe {
            product(self.worker, self.head, relation.edge(), states.edge(), support.edge(), 0)
        })
    }
}
