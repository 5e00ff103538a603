//! If-then-else as a sweep in RAM.

use crate::batch::Counters;
use crate::diagram::{Flat, split, top_var};
use crate::error::Outcome;
use crate::tiers::resident::Workspace;
use crate::tiers::resident::queue::Request;

impl Workspace {
    /// `g` where `f` is true, and `h` elsewhere.
    ///
    /// A request holds only two words. The first is the node of `f`, and the second is the number
    /// that the other queue gives to the pair of the nodes of `g` and `h`.
    pub(super) fn ite(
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
}
