//! A BDD as a plain array in RAM, for the operations that read it in passes of their own.

use super::Dispatcher;
use crate::Var;
use crate::diagram::Handle;
use crate::error::{Outcome, Stop, unless_outgrown};
use crate::memory::Array;

/// The inner nodes of a function, children first. The first has the index 2, and the root is last.
pub(crate) struct NodeList {
    nodes: Array<[u32; 3]>,
    len: usize,
}

impl NodeList {
    /// The variable, the low child and the high child of each node.
    pub(crate) fn nodes(&self) -> &[[u32; 3]] {
        &self.nodes[..self.len]
    }

    /// Gives each node the variable that `rename` makes of its own.
    pub(crate) fn relabel(&mut self, rename: impl Fn(Var) -> Var) {
        self.nodes[..self.len].iter_mut().for_each(|node| node[0] = rename(node[0]));
    }
}

impl Dispatcher<'_> {
    /// The nodes of `f`, which is not constant. It is `None` if `f` needs a sweep, because a table
    /// with a value of `value_bytes` for each node would exceed the quota.
    pub(crate) fn node_list(
        &mut self,
        f: &Handle,
        value_bytes: usize,
    ) -> Outcome<Option<NodeList>> {
        let context = self.context();
        let most = (context.quota / value_bytes.max(size_of::<[u32; 3]>())).saturating_sub(2);
        if !context.tuning.allows_ram() || f.stored_nodes() > most as u64 {
            return Ok(None);
        }
        let mut list = NodeList { nodes: Array::empty(context.store), len: 0 };
        let mut push = |var: Var, low: u32, high: u32| {
            if list.len == list.nodes.len().min(most) {
                (list.len < most).then_some(()).ok_or(Stop::Outgrown)?;
                list.nodes.reserve(list.len + 64, list.len)?;
            }
            list.nodes[list.len] = [var, low, high];
            list.len += 1;
            Ok(())
        };
        let listed = match f.shared_edge() {
            Some(edge) => self.table()?.list(edge, push).map(drop),
            None => self.stored(f)?.form.for_each(|node| {
                let node = f.view(node);
                push(node.var, node.low as u32, node.high as u32)
            }),
        };
        Ok(unless_outgrown(listed)?.map(|()| list))
    }
}
