//! Next and Prev by sweeps in RAM, which append their nodes to a copy of the states.
//!
//! The product sweeps down over single pairs. On the way up, each level that has ORs runs an inner
//! sweep for them, which adds its nodes to the levels below and leaves the old ones in place. The
//! levels above the relation are only copied, and those below it are not visited.

use crate::batch::Counters;
use crate::diagram::{Flat, Packed, cofactors, relation_cofactors};
use crate::error::Outcome;
use crate::tiers::resident::Workspace;
use crate::tiers::resident::queue::Request;
use crate::transition::Image;
use crate::truth_table::TruthTable;
use crate::tuning::ImageAlgorithm;

impl Workspace {
    /// `None` means that the result is `states`.
    pub(super) fn image(
        &mut self,
        image: Image,
        (states, relation): (&Flat, &Flat),
        bytes: usize,
        counters: &Counters,
    ) -> Outcome<Option<Flat>> {
        counters.note(ImageAlgorithm::Append);
        let (nodes, r_nodes) = (states.pin()?, relation.pin()?);
        let top = image.top_var(r_nodes[relation.root as usize].var);
        let (lower, upper) = nodes.split_at(nodes.partition_point(|node| node.var >= top));
        self.start(lower, bytes)?;

        // The product starts from each lower node that an upper node points to.
        self.images.zero(nodes.len())?;
        self.images[states.root as usize] = 1;
        for node in upper {
            (self.images[node.low as usize], self.images[node.high as usize]) = (1, 1);
        }
        let first: usize = 1 + self.images[1..].iter().position(|&root| root == 1).unwrap_or(0);
        let mut roots: usize = 0;
        for node in first..lower.len() {
            if self.images[node] == 1 {
                let child = self.request_pair(image, &r_nodes, node as u32, relation.root)?;
                self.roots.reserve(roots + 1, roots)?;
                self.roots[roots] = [node as u32, child];
                roots += 1;
            }
        }
        self.sweep_pairs(image, &r_nodes)?;
        for root in 0..roots {
            let [node, child] = self.roots[root];
            let own: u32 = if image.extend { node } else { 0 };
            self.roots[root][1] =
                self.request_binary(TruthTable::OR, own, self.pairs.node(child))?;
        }
        self.sweep_ors()?;
        counters.sweep(self.pairs.count() + self.ors.count());

        let (mut same, mut empty) = (true, true);
        self.images[0] = 0;
        for &[node, child] in &self.roots[..roots] {
            let result = self.ors.node(child);
            self.images[node as usize] = result;
            (same, empty) = (same && result == node, empty && result == 0);
        }
        if same || empty {
            return (!same).then(|| self.pack(0)).transpose();
        }
        for (node, index) in upper.iter().zip(lower.len()..) {
            let (low, high) = (self.images[node.low as usize], self.images[node.high as usize]);
            self.images[index] = self.make(node.var, low, high)?;
        }
        self.pack(self.images[states.root as usize]).map(Some)
    }

    #[inline(always)]
    fn request_pair(&mut self, image: Image, r_nodes: &[Packed], s: u32, r: u32) -> Outcome<u32> {
        if s == 0 || r == 0 {
            return Ok(0);
        }
        let var = self.table.nodes[s as usize].var;
        if r == 1 && var >= image.written.end_var() {
            return Ok(s);
        }
        self.pairs.request(var.min(r_nodes[r as usize].var & !1), [s, r])
    }

    fn sweep_pairs(&mut self, image: Image, r_nodes: &[Packed]) -> Outcome<()> {
        while let Some(number) = self.pairs.descend() {
            let Request { pair: [s, r], value: var, .. } = self.pairs.requests[number];
            let states = cofactors(&self.table.nodes, s, var);
            let relations = if image.written.contains(var / 2) {
                relation_cofactors(r_nodes, r, var, image)
            } else {
                let [low, high] = cofactors(r_nodes, r, var);
                [low, 0, 0, high]
            };
            for (child, r) in relations.into_iter().enumerate() {
                self.pairs.requests[number].children[child] =
                    self.request_pair(image, r_nodes, states[child % 2], r)?;
            }
        }
        while self.pairs.expanded != 0 {
            let var = self.pairs.requests[self.pairs.expanded as usize].value;
            let mut end = self.pairs.expanded;
            while end != 0 && self.pairs.requests[end as usize].value == var {
                let Request { children, link, .. } = self.pairs.requests[end as usize];
                let [a, b, c, d] = children.map(|child| self.pairs.node(child));
                let low = self.request_binary(TruthTable::OR, a, b)?;
                let high = self.request_binary(TruthTable::OR, c, d)?;
                self.pairs.requests[end as usize].children = [low, high, 0, 0];
                end = link;
            }
            self.sweep_ors()?;
            while self.pairs.expanded != end
                && let Some(number) = self.pairs.ascend()
            {
                let [low, high, ..] = self.pairs.requests[number].children;
                let (low, high) = (self.ors.node(low), self.ors.node(high));
                self.pairs.requests[number].value = self.make(var, low, high)?;
            }
        }
        Ok(())
    }
}
