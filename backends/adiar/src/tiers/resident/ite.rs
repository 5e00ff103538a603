//! If-then-else and Restrict in RAM.

use super::Workspace;
use super::queue::Request;
use crate::Var;
use crate::batch::Counters;
use crate::diagram::{Flat, Packed, split, top_var};
use crate::error::Outcome;

impl Workspace {
    /// `g` where `f` is true, and `h` elsewhere.
    ///
    /// A request holds only two words. The first is the node of `f`, and the second is the number
    /// that the other queue gives to the pair of the nodes of `g` and `h`.
    pub(crate) fn ite(
        &mut self,
        [f, g, h]: [&Flat; 3],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Flat> {
        self.start(&f.pin()?, bytes)?;
        let roots = [f.root, self.add(g)?, self.add(h)?];
        let root = self.request_ite(roots)?;
        while let Some(number) = self.ors.descend() {
            let Request { pair: [f, branches], value: var, .. } = self.ors.requests[number];
            let [g, h] = self.pairs.pair(branches);
            let [low, high] = split(&self.table.nodes, [f, g, h], var);
            let children = [self.request_ite(low)?, self.request_ite(high)?, 0, 0];
            self.ors.requests[number].children = children;
        }
        while let Some(number) = self.ors.ascend() {
            let Request { children: [low, high, ..], value: var, .. } = self.ors.requests[number];
            let (low, high) = (self.ors.node(low), self.ors.node(high));
            self.ors.requests[number].value = self.make(var, low, high)?;
        }
        counters.sweep(self.ors.count());
        self.pack(self.ors.node(root))
    }

    #[inline(always)]
    fn request_ite(&mut self, [f, g, h]: [u32; 3]) -> Outcome<u32> {
        if f < 2 || g == h {
            return Ok(if f == 0 { h } else { g });
        }
        let branches = self.pairs.request(0, [g, h])?;
        self.ors.request(top_var(&self.table.nodes, [f, g, h]), [f, branches])
    }

    /// `f` with the variables of `literals`, which ascend, fixed to their values. It is one pass
    /// from the bottom up.
    pub(crate) fn restrict(
        &mut self,
        f: &Flat,
        literals: &[(Var, bool)],
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Flat> {
        self.start(&Packed::TERMINALS, bytes)?;
        let root = self.add_restricted(f, literals)?;
        counters.sweep(f.node_count());
        self.pack(root)
    }
}
