//! Apply by a sweep in RAM, which appends the nodes of the result to those of the operands.
//!
//! An image in RAM uses the same sweep for its ORs.

use crate::batch::Counters;
use crate::diagram::{Flat, Packed, split, top_var};
use crate::error::Outcome;
use crate::tiers::resident::Workspace;
use crate::tiers::resident::queue::Request;
use crate::truth_table::TruthTable;

impl Workspace {
    /// `None` means that the result is `f`.
    pub(crate) fn apply(
        &mut self,
        operator: TruthTable,
        (f, g): (&Flat, &Flat),
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        self.start(&f.pin()?, bytes)?;
        let g_root = self.add(g)?;
        let root = self.request_binary(operator, f.root, g_root)?;
        self.sweep_binary(operator)?;
        counters.sweep(self.ors.count());
        let root = self.ors.node(root);
        (root != f.root).then(|| self.pack(root)).transpose()
    }

    #[inline(always)]
    pub(crate) fn request_binary(&mut self, operator: TruthTable, f: u32, g: u32) -> Outcome<u32> {
        if let Some(node) = operator.resolve(f, g) {
            return Ok(node);
        }
        let var = top_var(&self.table.nodes, [f, g]);
        self.ors
            .request(var, if operator == TruthTable::OR { [f.min(g), f.max(g)] } else { [f, g] })
    }

    #[inline(always)]
    fn sweep_binary(&mut self, operator: TruthTable) -> Outcome<()> {
        while let Some(number) = self.ors.descend() {
            let Request { pair: [f, g], value: var, .. } = self.ors.requests[number];
            let [[f0, g0], [f1, g1]] = split(&self.table.nodes, [f, g], var);
            let low = self.request_binary(operator, f0, g0)?;
            let high = self.request_binary(operator, f1, g1)?;
            self.ors.requests[number].children = [low, high, 0, 0];
        }
        while let Some(number) = self.ors.ascend() {
            let Request { pair: [f, g], children, value: var, .. } = self.ors.requests[number];
            let (low, high) = (self.ors.node(children[0]), self.ors.node(children[1]));
            // The result is often one of the operands, and then its level need not be hashed.
            let is_answer = |node: &Packed| (node.var, node.low, node.high) == (var, low, high);
            let known = [f, g].into_iter().find(|&at| is_answer(&self.table.nodes[at as usize]));
            self.ors.requests[number].value =
                known.map_or_else(|| self.make(var, low, high), Ok)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(crate) fn sweep_ors(&mut self) -> Outcome<()> {
        self.sweep_binary(TruthTable::OR)
    }
}
