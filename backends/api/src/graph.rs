//! Import, export and pick, written once for every package whose nodes can be walked.
//!
//! Nothing here recurses, so the number of variables sets no limit.

use std::collections::HashMap;

use crate::{Error, Node, Result, Var};

/// What an edge leads to, with any complement mark already passed on to the children.
#[derive(Clone, Copy, Debug)]
pub enum View<Edge> {
    /// A terminal.
    Constant(bool),
    /// An inner node: its variable, then its children for false and for true.
    Inner(Var, Edge, Edge),
}

/// A read-only view of a package's nodes. No node may move or be freed during a walk.
pub trait Graph {
    /// A pointer to a node, with its complement mark if the package has them.
    type Edge;

    /// What `edge` leads to.
    fn view(&self, edge: &Self::Edge) -> View<Self::Edge>;

    /// A number that two edges share only if they are the same function.
    ///
    /// [`export`] takes four bytes for each number near one that it meets, so keep them dense.
    fn key(&self, edge: &Self::Edge) -> u64;
}

/// Builds a list of nodes bottom-up with `make(var, low, high)`, from `[false, true]`.
///
/// Every result of `make` is kept until the end, so that handles guard them from collection.
pub fn import<Edge>(
    nodes: impl Iterator<Item = Result<Node>>,
    constants: [Edge; 2],
    mut make: impl FnMut(Var, &Edge, &Edge) -> Result<Edge>,
) -> Result<Edge> {
    let mut edges: Vec<Edge> = constants.into();
    for node in nodes {
        let node: Node = node?;
        let (Some(low), Some(high)) = (edges.get(node.low as usize), edges.get(node.high as usize))
        else {
            return Err(Error::BadInput(format!("node {} points forward", edges.len())));
        };
        edges.push(make(node.var, low, high)?);
    }
    let root: usize = if edges.len() == 2 { 0 } else { edges.len() - 1 };
    Ok(edges.swap_remove(root))
}

/// Lists the inner nodes below `root` as a plain BDD, children first.
pub fn export<G: Graph>(
    graph: &G,
    root: G::Edge,
    mut sink: impl FnMut(Node) -> Result<()>,
) -> Result<()> {
    enum Step<Edge> {
        Visit(Edge),
        Emit { key: u64, var: Var },
    }
    let mut indices = Indices::default();
    let mut next_index: u32 = 2;
    let mut steps: Vec<Step<G::Edge>> = vec![Step::Visit(root)];
    let mut finished: Vec<u32> = Vec::new();
    while let Some(step) = steps.pop() {
        match step {
            Step::Visit(edge) => {
                let key: u64 = graph.key(&edge);
                match *indices.slot(key) {
                    UNSEEN => match graph.view(&edge) {
                        View::Constant(value) => finished.push(value.into()),
                        View::Inner(var, low, high) => {
                            steps.extend([
                                Step::Emit { key, var },
                                Step::Visit(high),
                                Step::Visit(low),
                            ]);
                        }
                    },
                    index => finished.push(index),
                }
            }
            Step::Emit { key, var } => {
                let at: usize = finished.len() - 2;
                sink(Node { var, low: finished[at].into(), high: finished[at + 1].into() })?;
                finished.truncate(at);
                finished.push(next_index);
                *indices.slot(key) = next_index;
                next_index = next_index.checked_add(1).ok_or_else(|| {
                    Error::Failed("cannot list a BDD of more than 2^32 nodes".into())
                })?;
            }
        }
    }
    Ok(())
}

/// The value of `root`, if it is a terminal.
pub fn as_constant<G: Graph>(graph: &G, root: &G::Edge) -> Option<bool> {
    match graph.view(root) {
        View::Constant(value) => Some(value),
        View::Inner(..) => None,
    }
}

/// Each of `vars` once, in ascending order.
pub fn distinct(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<Var> = vars.collect::<rustc_hash::FxHashSet<Var>>().into_iter().collect();
    vars.sort_unstable();
    vars
}

/// The true variables, ascending, of the assignment that satisfies `root` and is least in the
/// package's order.
pub fn pick<G: Graph>(graph: &G, root: &G::Edge) -> Option<Vec<Var>> {
    let mut true_variables: Vec<Var> = Vec::new();
    let mut view: View<G::Edge> = graph.view(root);
    loop {
        view = match view {
            View::Constant(value) => {
                true_variables.sort_unstable();
                return value.then_some(true_variables);
            }
            View::Inner(var, low, high) => match graph.view(&low) {
                View::Constant(false) => {
                    true_variables.push(var);
                    graph.view(&high)
                }
                low => low,
            },
        };
    }
}

const UNSEEN: u32 = 0;
const PAGE: usize = 512;

/// The index of each exported key: a sparse array, several times smaller than a hash map.
#[derive(Default)]
struct Indices {
    pages: HashMap<u64, Box<[u32; PAGE]>, rustc_hash::FxBuildHasher>,
}

impl Indices {
    fn slot(&mut self, key: u64) -> &mut u32 {
        let page = self.pages.entry(key / PAGE as u64).or_insert_with(|| Box::new([UNSEEN; PAGE]));
        &mut page[key as usize % PAGE]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The conjunction of all variables from an edge's number up to the length.
    struct Chain(u32);

    impl Graph for Chain {
        type Edge = Option<u32>;

        fn view(&self, edge: &Option<u32>) -> View<Option<u32>> {
            match *edge {
                Some(var) if var < self.0 => View::Inner(var, None, Some(var + 1)),
                end => View::Constant(end.is_some()),
            }
        }

        fn key(&self, edge: &Option<u32>) -> u64 {
            edge.map_or(0, |var| u64::from(var) + 1)
        }
    }

    #[test]
    fn a_million_levels_need_no_stack() {
        let mut nodes = Vec::new();
        export(&Chain(1_000_000), Some(0), |node| {
            nodes.push(node);
            Ok(())
        })
        .unwrap();
        let depth = import(nodes.into_iter().map(Ok), [0, 0], |_, _, high| Ok(high + 1));
        assert_eq!(depth.unwrap(), 1_000_000);
        assert_eq!(pick(&Chain(1_000_000), &Some(0)).unwrap().len(), 1_000_000);
    }

    #[test]
    fn an_index_that_points_forward_is_refused() {
        let nodes = [Ok(Node { var: 0, low: 0, high: 2 })];
        let result = import(nodes.into_iter(), [(), ()], |_, _, _| Ok(()));
        assert_eq!(result.unwrap_err().to_string(), "node 2 points forward");
    }
}
