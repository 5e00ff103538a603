//! Any substitution in the shared table: each node is rebuilt from its new children.

use crate::Var;
use crate::operations::ite::ite;
use crate::tiers::depth_first::{Edge, SharedTable};

/// What takes the place of a variable.
pub(super) enum Replacement {
    Variable(Var),
    Function(Edge),
}

pub(super) struct Recursion<F> {
    /// Gives the replacement of a variable, or `None` to give up.
    pub(super) replacement: F,
    /// No variable from this one on changes.
    pub(super) end: Var,
    pub(super) opcode: u32,
}

impl<F: Fn(Var) -> Option<Replacement>> Recursion<F> {
    #[inline(always)]
    pub(super) fn run(&self, table: &mut SharedTable, f: Edge) -> Option<Edge> {
        if table.node(f).var >= self.end {
            return Some(f);
        }
        Some(self.expand(table, f & !1)? ^ (f & 1))
    }

    fn expand(&self, table: &mut SharedTable, f: Edge) -> Option<Edge> {
        table.cached(
            [f, 0, self.opcode],
            #[inline(always)]
            |table| {
                let node = table.node(f);
                table.prefetch([node.high & !1, 0, self.opcode]);
                let (low, high) = (self.run(table, node.low)?, self.run(table, node.high)?);
                // The children may now depend on variables above this one. Then even a variable
                // that stays needs an if-then-else.
                let condition = match (self.replacement)(node.var)? {
                    Replacement::Variable(var) => {
                        if var < table.node(low).var.min(table.node(high).var) {
                            return table.remake((f, node), var, low, high);
                        }
                        table.make(var, 0, 1)?
                    }
                    Replacement::Function(function) => function,
                };
                ite(table, [condition, high, low])
            },
        )
    }
}
