//! Walks over OxiDD's nodes.

use oxidd::bcdd::BCDDFunction as Bdd;
use oxidd::{BooleanFunction, Function, HasLevel, Manager};
use oxidd_core::Countable;
use rustc_hash::FxHashSet;
use strata_api::Var;
use strata_api::graph::{Graph, View};

/// The variables of `f` in ascending order, for which OxiDD has no operation. The walk meets each
/// stored node once, whatever the complement marks on the edges to it.
pub fn support(f: &Bdd) -> Vec<Var> {
    let mut vars: Vec<Var> = f.with_manager_shared(|manager, root| {
        let (mut seen, mut vars) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![root];
        while let Some(edge) = pending.pop() {
            if seen.insert(edge.node_id())
                && let View::Inner(var, low, high) = Nodes(manager).view(&edge)
            {
                vars.insert(var);
                pending.extend([low, high]);
            }
        }
        vars.into_iter().collect()
    });
    vars.sort_unstable();
    vars
}

pub struct Nodes<'a, 'id: 'a>(pub &'a <Bdd as Function>::Manager<'id>);

impl<'a, 'id> Graph for Nodes<'a, 'id> {
    type Edge = oxidd_core::util::Ref<'a, oxidd_core::function::EdgeOfFunc<'id, Bdd>>;

    fn view(&self, &edge: &Self::Edge) -> View<Self::Edge> {
        match self.0.get_node(edge) {
            oxidd::Node::Terminal(_) => View::Constant(edge.tag().as_usize() == 0),
            oxidd::Node::Inner(node) => {
                let (high, low) = Bdd::cofactors_node(edge.tag(), node);
                View::Inner(node.level(), low, high)
            }
        }
    }

    fn key(&self, edge: &Self::Edge) -> u64 {
        (2 * edge.node_id() + edge.tag().as_usize()) as u64
    }
}
