//! Builds a BDD from nodes that come in any order, children first.
//!
//! Counting the nodes of each variable gives every node its place. One lookup renames the children,
//! and a sorter puts the nodes in their levels. A Transpose and a Reduce follow, unless a cheaper
//! check shows that the nodes are reduced already. That is O(sort(N)) I/Os in all.

use super::level_counts::LevelCounts;
use super::reduce::{is_reduced, reduce};
use super::sorter::Sorter;
use super::transpose::transpose;
use crate::batch::{Context, IndexWord, Lookup, Span};
use crate::diagram::{Form, Layered, Width, narrow_or_wide};
use crate::error::Outcome;
use crate::memory::{Array, Reader, Sequence, Writer};
use crate::node::{Built, Node, child_not_below};

/// Takes nodes whose children are earlier nodes.
pub(crate) struct Importer {
    /// For each node, the number that `counts` gave to its variable.
    vars: Writer<'static, u32>,
    /// The children of the first nodes, while their indices are narrow, and then of the rest.
    narrow: Writer<'static, u32>,
    wide: Writer<'static, u64>,
    counts: LevelCounts,
    narrow_nodes: u64,
}

/// All the nodes, in the order in which they came.
struct Listing {
    vars: Sequence<u32>,
    narrow: Sequence<u32>,
    wide: Sequence<u64>,
    counts: LevelCounts,
}

impl Importer {
    pub(crate) fn new(context: &Context) -> Self {
        let (vars, narrow, wide) = (context.writer(), context.writer(), context.writer());
        let narrow_nodes = context.tuning.narrow_indices - 2;
        Self { vars, narrow, wide, counts: LevelCounts::default(), narrow_nodes }
    }

    #[inline]
    pub(crate) fn push(&mut self, Node { var, low, high }: Node) -> Outcome<()> {
        self.vars.write(&[self.counts.add(var)])?;
        if self.vars.len() <= self.narrow_nodes {
            self.narrow.write(&[low as u32, high as u32])
        } else {
            self.wide.write(&[low, high])
        }
    }

    /// The reduced BDD of the last node.
    pub(crate) fn finish(self, context: &Context) -> Outcome<Built<Form>> {
        let (narrow, wide) = (self.narrow.finish()?, self.wide.finish()?);
        let listing = Listing { vars: self.vars.finish()?, narrow, wide, counts: self.counts };
        let (sorted, is_reduced) = match context.check_width::<u32>(listing.len() + 2) {
            Ok(()) => listing.sort(context).map(|(bdd, known)| (Form::Narrow(bdd), known)),
            Err(_) => listing.sort(context).map(|(bdd, known)| (Form::Wide(bdd), known)),
        }?;
        if is_reduced {
            return Ok(Built { bdd: sorted, unreached: 0 });
        }
        narrow_or_wide!(reduced_copy(context, &sorted))
    }
}

impl Listing {
    fn len(&self) -> u64 {
        self.vars.len()
    }

    /// The nodes in their levels, with the last as the root, and whether they are known to be a
    /// reduced BDD. The word must hold every index.
    fn sort<W: IndexWord>(self, context: &Context) -> Outcome<(Layered<W>, bool)> {
        let nodes = self.len();
        let Self { vars, narrow, wide, counts } = self;
        let mut next = counts.starts();
        let mut root = W::FALSE;
        let places: Sequence<W> = vars.map(context.store, |level| {
            root = W::of(next[level as usize]);
            next[level as usize] += 1;
            root
        })?;
        let keys = || {
            let mut children: Writer<W> = context.writer();
            for_each_batch(context, (narrow.reader(), wide.reader()), |b| children.write(b))?;
            children.finish()
        };
        let mut places: Lookup<W, 1> =
            Lookup::new(context, places.into_reader(), Span::dense(2, nodes), (0, 1), keys)?
                .loaded()?;
        let words =
            Some((nodes / 64 + 2) as usize).filter(|words| 8 * words <= context.quota).unwrap_or(0);
        let mut has_parent: Array<u64> = Array::empty(context.store);
        has_parent.zero(words)?;

        let mut sorter: Sorter<W> = Sorter::new(context, &counts)?;
        let mut vars = vars.into_reader();
        let mut levels: Vec<u32> = vec![0; context.tuning.batch];
        let mut renamed: Vec<[W; 1]> = vec![[W::FALSE]; 2 * context.tuning.batch];
        let mut index: u64 = 2;
        for_each_batch(context, (narrow.into_reader(), wide.into_reader()), |children: &[W]| {
            let marks = &mut has_parent[..words];
            for child in children.iter().map(|child| child.get()).take_while(|_| words > 0) {
                marks[(child / 64) as usize] |= 1 << (child % 64);
            }
            places.fill(children.iter().copied(), &mut renamed, |terminal| [terminal])?;
            let levels = &mut levels[..children.len() / 2];
            vars.fill(levels)?;
            for (&level, &[[low], [high]]) in levels.iter().zip(renamed.as_chunks().0) {
                if low.max(high).get() >= sorter.start(level as usize) {
                    return Err(child_not_below(index, counts.levels[level as usize].0).into());
                }
                sorter.put(level as usize, [low, high])?;
                index += 1;
            }
            Ok(())
        })?;
        // A reduced BDD reaches both terminals, and its root is the one node with no parent.
        let children: u64 =
            has_parent[..words].iter().map(|word| u64::from(word.count_ones())).sum();
        drop((places, has_parent, vars));
        let bdd = Layered { levels: sorter.finish(context)?, root };
        let is_reduced = children == nodes + 1 && is_reduced(context, &bdd)?;
        Ok((bdd, is_reduced))
    }
}

/// The BDD of the root of sorted nodes.
fn reduced_copy<W: Width>(context: &Context, sorted: &Form) -> Outcome<Built<Form>> {
    let sorted = sorted.layered::<W>(context)?;
    let (transposed, reached) = transpose(context, sorted.plain(), Some)?;
    let bdd = W::wrap(reduce(context, transposed)?);
    Ok(Built { bdd, unreached: sorted.node_count() - reached })
}

fn for_each_batch<W: IndexWord>(
    context: &Context,
    (narrow, wide): (Reader<u32>, Reader<u64>),
    mut visit: impl FnMut(&[W]) -> Outcome<()>,
) -> Outcome<()> {
    fn each<V: IndexWord, W: IndexWord>(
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
    each(narrow, 2 * context.tuning.batch, &mut visit)?;
    each(wide, 2 * context.tuning.batch, &mut visit)
}
