//! A BDD as one block.

use std::sync::Arc;

use super::{Layered, Level, Packed};
use crate::Var;
use crate::batch::IndexWord;
use crate::error::{Outcome, Stop};
use crate::memory::{Array, Block, Buffer, Store, Writer};

/// Invariant: the block holds the terminals, then the levels from the bottom up, with no marks.
#[derive(Clone)]
pub(crate) struct Flat {
    block: Block,
    pub(crate) root: u32,
}

/// A flat BDD that is held in RAM.
pub(crate) struct Pinned {
    buffer: Arc<Buffer>,
    len: usize,
}

impl std::ops::Deref for Pinned {
    type Target = [Packed];

    fn deref(&self) -> &[Packed] {
        &self.buffer.items()[..self.len]
    }
}

impl Flat {
    pub(crate) fn new(nodes: Array<Packed>, len: usize, root: u32) -> Outcome<Self> {
        Ok(Self { block: Block::movable(nodes.into_buffer(), len * size_of::<Packed>())?, root })
    }

    pub(crate) fn node_count(&self) -> u64 {
        (self.block.bytes() / size_of::<Packed>() - 2) as u64
    }

    pub(crate) fn pin(&self) -> Outcome<Pinned> {
        Ok(Pinned { buffer: self.block.read_and_keep()?, len: self.node_count() as usize + 2 })
    }

    /// Whether both have the same shape, given that they have as many nodes.
    pub(crate) fn is_isomorphic(&self, other: &Self, store: &Arc<Store>) -> Outcome<bool> {
        let (own, others) = (self.pin()?, other.pin()?);
        // `twins` maps each node to its counterpart in `other`. Parents are visited first, so a
        // node's entry is set by the time that it is reached.
        let mut twins: Array<u32> = Array::new(store, own.len())?;
        twins[..own.len()].fill(u32::MAX);
        (twins[0], twins[1], twins[self.root as usize]) = (0, 1, other.root);
        Ok(own.iter().enumerate().skip(2).rev().all(|(index, node)| {
            let twin = others[twins[index] as usize];
            let mut pair = |child: u32, with: u32| {
                let known = std::mem::replace(&mut twins[child as usize], with);
                known == with || known == u32::MAX
            };
            node.var == twin.var && pair(node.low, twin.low) && pair(node.high, twin.high)
        }))
    }

    /// A copy, perhaps negated, under a monotone renaming.
    pub(crate) fn transformed(
        &self,
        store: &Arc<Store>,
        negated: bool,
        rename: impl Fn(Var) -> Var,
    ) -> Outcome<Self> {
        let old = self.pin()?;
        let flip = |index: u32| index ^ u32::from(negated && index < 2);
        let mut nodes: Array<Packed> = Array::new(store, old.len())?;
        nodes[..2].copy_from_slice(&Packed::TERMINALS);
        for (index, node) in old.iter().enumerate().skip(2) {
            nodes[index] = Packed::new(&nodes, rename(node.var), flip(node.low), flip(node.high));
        }
        Self::new(nodes, old.len(), flip(self.root))
    }

    pub(crate) fn from_layered<W: IndexWord>(
        store: &Arc<Store>,
        bdd: &Layered<W>,
    ) -> Outcome<Self> {
        let mut nodes: Array<Packed> = Array::new(store, bdd.node_count() as usize + 2)?;
        nodes[..2].copy_from_slice(&Packed::TERMINALS);
        let mut len: usize = 2;
        bdd.for_each::<Stop>(|node| {
            nodes[len] = Packed::new(&nodes, node.var, node.low as u32, node.high as u32);
            len += 1;
            Ok(())
        })?;
        Self::new(nodes, len, if len > 2 { len as u32 - 1 } else { bdd.root.get() as u32 })
    }

    pub(crate) fn to_layered<W: IndexWord>(&self, store: &Arc<Store>) -> Outcome<Layered<W>> {
        let mut levels: Vec<Level<W>> = Vec::new();
        let mut start: u64 = 2;
        let mut batch: Vec<[W; 2]> = Vec::new();
        for level in self.pin()?[2..].chunk_by(|a, b| a.var == b.var) {
            let mut nodes: Writer<W> = Writer::new(store);
            for part in level.chunks(512) {
                batch.clear();
                batch.extend(part.iter().map(|node| [node.low, node.high].map(W::from)));
                nodes.write(batch.as_flattened())?;
            }
            levels.push(Level { var: level[0].var, start, nodes: nodes.finish()? });
            start += level.len() as u64;
        }
        Ok(Layered { levels, root: W::from(self.root) })
    }
}
