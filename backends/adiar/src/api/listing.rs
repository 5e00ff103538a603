//! Lists the nodes of a BDD, and draws them.

use std::fmt::Write;
use std::sync::Arc;

use crate::diagram::{Body, Handle, Order, Stored};
use crate::error::{Outcome, Stop};
use crate::operations::order::by_number;
use crate::tiers::Dispatcher;
use crate::{Bdd, Error, Node, Result};

const MOST_DRAWN_NODES: u64 = 10_000;

/// A BDD outside the shared table, with the order that it is in. It can be read without the engine's
/// lock, and no reordering changes it.
pub(crate) struct Snapshot {
    pub(crate) stored: Arc<Stored>,
    /// It has the negation and the shift.
    handle: Handle,
    order: Option<Arc<Order>>,
}

impl Snapshot {
    fn new(dispatcher: &mut Dispatcher, f: &Handle, order: Option<Arc<Order>>) -> Outcome<Self> {
        let stored = dispatcher.stored(f)?;
        let handle = Handle { body: Body::Stored(Arc::clone(&stored)), ..*f };
        Ok(Self { stored, handle, order })
    }

    /// A node of the body as the BDD has it.
    #[inline]
    pub(super) fn view(&self, node: Node) -> Node {
        let node = self.handle.view(node);
        Node { var: self.order.as_ref().map_or(node.var, |order| order.var(node.var)), ..node }
    }

    pub(crate) fn for_each<E: From<Error>>(
        &self,
        mut visit: impl FnMut(Node) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        struct Failure<E>(E);
        impl<E: From<Error>> From<Stop> for Failure<E> {
            fn from(stop: Stop) -> Self {
                Failure(Error::from(stop).into())
            }
        }
        let outcome = self.stored.form.for_each(|node| visit(self.view(node)).map_err(Failure));
        outcome.map_err(|error| error.0)
    }
}

impl Bdd {
    /// Lists its inner nodes, level by level from the bottom, until `visit` fails.
    ///
    /// Such a list is always in the order of the variables' numbers, as [`Builder`](crate::Builder)
    /// takes it. If the engine has another order, the BDD is first converted, and may grow much.
    pub fn for_each_node<E: From<Error>>(
        &self,
        visit: impl FnMut(Node) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.snapshot_by_number()?.for_each(visit)
    }

    /// Like [`Bdd::for_each_node`], but in the engine's current order.
    pub fn for_each_node_in_order<E: From<Error>>(
        &self,
        visit: impl FnMut(Node) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.snapshot()?.for_each(visit)
    }

    /// A drawing in Graphviz's DOT language, with dashed low arcs. At most 10,000 nodes.
    pub fn to_dot(&self) -> Result<String> {
        let nodes = self.node_count()?;
        if nodes > MOST_DRAWN_NODES {
            return Err(Error::Invalid(format!("{nodes} nodes are too many to draw")));
        }
        let mut dot: String = "digraph bdd {\n".into();
        for value in [false, true].into_iter().filter(|&v| self.as_constant() != Some(!v)) {
            let _ = writeln!(dot, "  n{0} [shape=box, label=\"{0}\"];", u8::from(value));
        }
        let mut index: u64 = 1;
        self.for_each_node_in_order::<Error>(|Node { var, low, high }| {
            index += 1;
            let _ = writeln!(dot, "  n{index} [label=\"x{var}\"];");
            let _ = writeln!(dot, "  n{index} -> n{low} [style=dashed];\n  n{index} -> n{high};");
            Ok(())
        })?;
        Ok(dot + "}\n")
    }

    pub(super) fn snapshot(&self) -> Result<Snapshot> {
        self.read(|dispatcher, f, _| {
            let order = dispatcher.changed_order();
            Snapshot::new(dispatcher, f, order)
        })
    }

    pub(crate) fn snapshot_by_number(&self) -> Result<Snapshot> {
        self.read(|dispatcher, f, order| {
            let f = by_number(dispatcher, f, order)?;
            Snapshot::new(dispatcher, &f, None)
        })
    }
}
