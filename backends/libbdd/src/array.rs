//! Walks over the array of a BDD's nodes.

use biodivine_lib_bdd::{Bdd, BddPointer};
use strata_api::Var;
use strata_api::graph::{Graph, View};

pub struct Array<'a>(pub &'a Bdd);

impl Graph for Array<'_> {
    type Edge = BddPointer;

    fn view(&self, &node: &BddPointer) -> View<BddPointer> {
        let Self(bdd) = self;
        match node.as_bool() {
            Some(value) => View::Constant(value),
            None => View::Inner(
                bdd.var_of(node).to_index() as Var,
                bdd.low_link_of(node),
                bdd.high_link_of(node),
            ),
        }
    }

    fn key(&self, node: &BddPointer) -> u64 {
        node.to_index() as u64
    }
}
