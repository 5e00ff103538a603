//! Builds a BDD from nodes that come in any order, children first.
//!
//! Counting the nodes of each variable gives every node its place. One lookup renames the children,
//! and one scatter puts the nodes in their levels. A copy then reduces them, unless a cheaper look
//! shows that they are reduced already: O(sort(N)) I/Os in all.

use super::apply::transpose;
use super::census::Census;
use super::reduce::{is_reduced, reduce};
use super::{Layered, Level};
use crate::batch::{Context, Lookup, Scatter, Span, Word};
use crate::error::Outcome;
use crate::memory::{Array, Reader, Sequence, Writer};
use crate::node::{Built, Node, child_not_below};

/// Takes nodes whose children are earlier nodes.
pub(crate) struct Importer {
    /// The census's number for each node's variable.
    vars: Writer<'static, u32>,
    /// The children of the first nodes, while their indices are narrow, and then of the rest.
    narrow: Writer<'static, u32>,
    wide: Writer<'static, u64>,
    census: Census,
    narrow_nodes: u64,
}

/// All the nodes, in the order in which they came.
pub(crate) struct Listing {
    vars: Sequence<u32>,
    narrow: Sequence<u32>,
    wide: Sequence<u64>,
    census: Census,
}

impl Importer {
    pub(crate) fn new(context: &Context) -> Self {
        let (vars, narrow, wide) = (context.writer(), context.writer(), context.writer());
        let narrow_nodes: u64 = context.tuning.narrow_indices - 2;
        Self { vars, narrow, wide, census: Census::default(), narrow_nodes }
    }

    #[inline]
    pub(crate) fn push(&mut self, Node { var, low, high }: Node) -> Outcome<()> {
        self.vars.write(&[self.census.add(var)])?;
        if self.vars.len() <= self.narrow_nodes {
            self.narrow.write(&[low as u32, high as u32])
        } else {
            self.wide.write(&[low, high])
        }
    }

    pub(crate) fn finish(self) -> Outcome<Listing> {
        let (narrow, wide) = (self.narrow.finish()?, self.wide.finish()?);
        Ok(Listing { vars: self.vars.finish()?, narrow, wide, census: self.census })
    }
}

impl Listing {
    /// The BDD of the last node.
    pub(crate) fn build<W: Word>(&self, context: &Context) -> Outcome<Built<Layered<W>>> {
        let nodes: u64 = self.vars.len();
        context.check_width::<W>(nodes + 2)?;
        let (sorted, all_reached) = self.sort::<W>(context)?;
        if all_reached && is_reduced(context, &sorted)? {
            return Ok(Built { bdd: sorted, unreached: 0 });
        }
        let (transposed, reached) = transpose(context, sorted.plain(), Some)?;
        drop(sorted);
        Ok(Built { bdd: reduce(context, transposed)?, unreached: nodes - reached })
    }

    /// Also says whether the root is known to reach every node, as it does if all others have a parent.
    fn sort<W: Word>(&self, context: &Context) -> Outcome<(Layered<W>, bool)> {
        let nodes: u64 = self.vars.len();
        let starts: Vec<u64> = self.census.starts();
        let mut next: Vec<u64> = starts.clone();
        let places: Sequence<W> = self.vars.map(context.store, |var| {
            next[var as usize] += 1;
            W::of(next[var as usize] - 1)
        })?;
        let span: Span = Span::dense(2, nodes);
        let keys = || self.children::<W>(context);
        let mut lookup: Lookup<W, 1> =
            Lookup::new(context, places.reader(), span, (0, 1), keys)?.loaded()?;
        let mut scatter: Scatter<W> = Scatter::new(context, nodes)?;
        let (mut vars, mut own_places) = (self.vars.reader(), places.reader());
        let mut renamed: Vec<[W; 1]> = vec![[W::FALSE]; 2 * context.tuning.batch];
        let (mut index, mut root) = (2, W::FALSE);
        let words: usize =
            Some((nodes / 64 + 2) as usize).filter(|words| 8 * words <= context.quota).unwrap_or(0);
        let mut has_parent: Array<u64> = Array::empty(context.store);
        has_parent.zero(words)?;
        self.for_each_batch(context, &mut |children: &[W]| {
            for child in children.iter().map(|child| child.get()).take_while(|_| words > 0) {
                has_parent[(child / 64) as usize] |= 1 << (child % 64);
            }
            lookup.fill(children.iter().copied(), &mut renamed, |terminal| [terminal])?;
            for &[[low], [high]] in renamed[..children.len()].as_chunks().0 {
                let ([var], [place]) = (vars.row()?, own_places.row()?);
                if low.max(high).get() >= starts[var as usize] {
                    return Err(child_not_below(index, self.census.levels[var as usize].0).into());
                }
                scatter.put(place.get() - 2, [low, high])?;
                (index, root) = (index + 1, place);
            }
            Ok(())
        })?;
        drop(lookup);
        let children: u64 =
            has_parent[..words].iter().map(|word| u64::from(word.count_ones())).sum();
        // A reduced BDD reaches both terminals, and its root is the one node with no parent.
        let all_reached: bool = children == nodes + 1;
        Ok((Layered { levels: self.cut(context, scatter, &starts)?, root }, all_reached))
    }

    fn for_each_batch<W: Word>(
        &self,
        context: &Context,
        visit: &mut dyn FnMut(&[W]) -> Outcome<()>,
    ) -> Outcome<()> {
        fn each<V: Word, W: Word>(
            mut children: Reader<V>,
            most: usize,
            visit: &mut dyn FnMut(&[W]) -> Outcome<()>,
        ) -> Outcome<()> {
            let mut batch: Vec<W> = Vec::new();
            while let Some(words) = children.next(most)? {
                batch.clear();
                batch.extend(words.iter().map(|word| W::of(word.get())));
                visit(&batch)?;
            }
            Ok(())
        }
        each(self.narrow.reader(), 2 * context.tuning.batch, visit)?;
        each(self.wide.reader(), 2 * context.tuning.batch, visit)
    }

    fn children<W: Word>(&self, context: &Context) -> Outcome<Sequence<W>> {
        let mut children: Writer<W> = context.writer();
        self.for_each_batch(context, &mut |batch| children.write(batch))?;
        children.finish()
    }

    /// Cuts the sorted nodes into levels.
    fn cut<W: Word>(
        &self,
        context: &Context,
        sorted: Scatter<W>,
        starts: &[u64],
    ) -> Outcome<Vec<Level<W>>> {
        let mut vars = self.census.upwards().into_iter().peekable();
        let mut levels: Vec<Level<W>> = Vec::new();
        let mut nodes: Writer<W> = context.writer();
        sorted.finish(context, &mut |mut words| {
            while let Some(&number) = vars.peek() {
                let (var, width) = self.census.levels[number];
                let missing: u64 = 2 * width - nodes.len();
                let Some((last, rest)) = words.split_at_checked(missing as usize) else {
                    return nodes.write(words);
                };
                nodes.write(last)?;
                let nodes: Sequence<W> =
                    std::mem::replace(&mut nodes, context.writer()).finish()?;
                levels.push(Level { var, start: starts[number], nodes });
                words = rest;
                vars.next();
            }
            Ok(())
        })?;
        Ok(levels)
    }
}
