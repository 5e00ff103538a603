//! BDDs in which no arc skips a level, and the conversions from and to reduced BDDs.
//!
//! A level has one node for each distinct function that is left once the variables above it are
//! fixed, even if that function is constant or ignores the level's variable. Each conversion is one
//! sweep, and takes O(sort(Q)) I/Os for Q quasi-reduced nodes.

use crate::Var;
use crate::batch::{Context, IndexWord, Interner, KeyTable, Keys, Lookup, Span};
use crate::diagram::{Level, Operand};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// The nodes of one variable, as low and high. A child is a position in the next level.
#[derive(Clone)]
pub(super) struct QuasiLevel<W> {
    pub(super) var: Var,
    pub(super) nodes: Sequence<W>,
}

/// Invariant: the nodes of a level are distinct, and each is a root or has a parent.
pub(super) struct QuasiReduced<W> {
    /// From the top down. The children of the last level are terminals or, if the lower part of a
    /// BDD was left out, the indices that its nodes have there.
    pub(super) levels: Vec<QuasiLevel<W>>,
    /// The position of each BDD's root in the first level.
    roots: Vec<W>,
}

impl<W: IndexWord> QuasiLevel<W> {
    pub(super) fn width(&self) -> u64 {
        self.nodes.len() / 2
    }

    /// The nodes that the reduced BDD has on this level: those whose children differ.
    pub(super) fn reduced_width(&self) -> Outcome<u64> {
        let (mut nodes, mut count) = (self.nodes.reader(), 0);
        while let Some(words) = nodes.next(usize::MAX)? {
            let differ = |[low, high]: &[W; 2]| u32::from(low != high);
            count += u64::from(words.as_chunks().0.iter().map(differ).sum::<u32>());
        }
        Ok(count)
    }
}

impl<W: IndexWord> QuasiReduced<W> {
    /// Puts the skipped nodes back on the levels of `vars`, which ascend and are not empty.
    ///
    /// They must include every variable of the BDDs. Only a single BDD that is not negated may
    /// have more variables, all below the last of them.
    pub(super) fn new(context: &Context, bdds: &[Operand<W>], vars: &[Var]) -> Outcome<Self> {
        let mut table: KeyTable<W> = KeyTable::new(context);
        let mut rows: Vec<[W; 2]> = vec![[W::FALSE; 2]; context.tuning.batch];
        let mut numbers: Vec<W> = vec![W::FALSE; 2 * context.tuning.batch];
        let mut unread: Vec<_> = bdds.iter().map(|f| f.levels().peekable()).collect();
        // For each BDD, the nodes that an arc from above the current level leads to.
        let mut requests: Vec<Sequence<W>> = bdds
            .iter()
            .map(|f| Sequence::from_slice(context.store, &[f.bdd.root]))
            .collect::<Outcome<_>>()?;
        let mut levels: Vec<QuasiLevel<W>> = Vec::with_capacity(vars.len());
        for &var in vars {
            let is_last: bool = levels.len() + 1 == vars.len();
            let (mut nodes, mut first) = (context.writer(), 0);
            for ((f, unread), requests) in bdds.iter().zip(&mut unread).zip(&mut requests) {
                let (own, span) = match unread.next_if(|&(top, _)| top == var) {
                    Some((_, own)) => (own.nodes.reader(), Span::dense(own.start, own.width())),
                    None => (Sequence::default().into_reader(), Span::EMPTY),
                };
                let mut children: Lookup<W, 2> =
                    Lookup::new(context, own, span, (0, 1), || Ok(requests.clone()))?.loaded()?;
                let numbering: (u64, u64) = (first, 2 * requests.len());
                let mut reader: Reader<W> = std::mem::take(requests).into_reader();
                let mut next: Writer<W> = context.writer();
                let mut interner =
                    Interner::<W, 1>::new(context, &mut table, numbering, &mut next, &mut nodes)?;
                while let Some(indices) = reader.next(rows.len())? {
                    children.fill(indices.iter().copied(), &mut rows, |skips| [skips; 2])?;
                    let children: &[W] = rows[..indices.len()].as_flattened();
                    if is_last {
                        for (number, &child) in numbers.iter_mut().zip(children) {
                            *number = W::of(child.get() ^ u64::from(f.negated));
                        }
                    } else {
                        interner.number(Keys::fixed(children), &mut numbers)?;
                    }
                    interner.answer(&numbers[..children.len()])?;
                }
                first = interner.finish()?;
                *requests = next.finish()?;
            }
            levels.push(QuasiLevel { var, nodes: nodes.finish()? });
        }
        let mut all = Self { levels, roots: (0..bdds.len() as u64).map(W::of).collect() };
        context.counters.sweep(all.node_count());
        if bdds.len() > 1 {
            all.merge_equal_nodes(context, &mut table)?;
        }
        Ok(all)
    }

    fn node_count(&self) -> u64 {
        self.levels.iter().map(QuasiLevel::width).sum()
    }

    /// Makes the BDDs share the nodes that they have in common, from the bottom up.
    fn merge_equal_nodes(&mut self, context: &Context, table: &mut KeyTable<W>) -> Outcome<()> {
        context.counters.sweep(self.node_count());
        let mut numbers: Vec<W> = vec![W::FALSE; context.tuning.batch];
        let mut below: Option<Sequence<W>> = None;
        for level in self.levels.iter_mut().rev() {
            let (mut distinct, mut positions) = (context.writer(), context.writer());
            let numbering: (u64, u64) = (0, level.width());
            let mut interner =
                Interner::<W, 2>::new(context, table, numbering, &mut distinct, &mut positions)?;
            for_each_batch(context, std::mem::take(&mut level.nodes), below, |words| {
                let count: usize = interner.number(Keys::fixed(words), &mut numbers)?;
                interner.answer(&numbers[..count])
            })?;
            interner.finish()?;
            (level.nodes, below) = (distinct.finish()?, Some(positions.finish()?));
        }
        self.roots = translate_roots(&self.roots, below)?;
        Ok(())
    }

    /// Drops the nodes with equal children, and numbers the others from `start` on. Returns the
    /// levels from the bottom up, and the index of each root. No node needs to be merged.
    pub(super) fn reduce(self, context: &Context, start: u64) -> Outcome<(Vec<Level<W>>, Vec<W>)> {
        context.counters.sweep(self.node_count());
        let mut kept: Vec<[W; 2]> = vec![[W::FALSE; 2]; context.tuning.batch];
        let mut indices: Vec<W> = vec![W::FALSE; context.tuning.batch];
        let mut levels: Vec<Level<W>> = Vec::with_capacity(self.levels.len());
        let (mut below, mut end) = (None, start);
        for QuasiLevel { var, nodes } in self.levels.into_iter().rev() {
            context.check_width::<W>(end + nodes.len() / 2)?;
            let (start, mut reduced, mut results) = (end, context.writer(), context.writer());
            for_each_batch(context, nodes, below, |words| {
                let mut count: usize = 0;
                for (&[low, high], index) in words.as_chunks().0.iter().zip(&mut indices) {
                    kept[count] = [low, high];
                    let own: W = W::of(end + count as u64);
                    *index = std::hint::select_unpredictable(low == high, low, own);
                    count += usize::from(low != high);
                }
                end += count as u64;
                reduced.write(kept[..count].as_flattened())?;
                results.write(&indices[..words.len() / 2])
            })?;
            levels.push(Level { var, start, nodes: reduced.finish()? });
            below = Some(results.finish()?);
        }
        Ok((levels, translate_roots(&self.roots, below)?))
    }
}

/// Hands `nodes` to `visit` in batches, with each child replaced by its entry in `below`, if given.
fn for_each_batch<W: IndexWord>(
    context: &Context,
    nodes: Sequence<W>,
    below: Option<Sequence<W>>,
    mut visit: impl FnMut(&[W]) -> Outcome<()>,
) -> Outcome<()> {
    let below: Sequence<W> = below.unwrap_or_default();
    let span: Span = Span::dense(0, below.len());
    let mut entries: Lookup<W, 1> =
        Lookup::new(context, below.into_reader(), span, (0, 1), || Ok(nodes.clone()))?.loaded()?;
    let batch: usize = (2 * context.tuning.batch).min(nodes.len() as usize);
    let mut children: Vec<[W; 1]> = vec![[W::FALSE]; batch];
    let mut nodes: Reader<W> = nodes.into_reader();
    while let Some(words) = nodes.next(batch)? {
        entries.fill(words.iter().copied(), &mut children, |child| [child])?;
        visit(children[..words.len()].as_flattened())?;
    }
    Ok(())
}

/// The entry of each root in `top`, which has one for each node of the first level.
fn translate_roots<W: IndexWord>(roots: &[W], top: Option<Sequence<W>>) -> Outcome<Vec<W>> {
    let top: Sequence<W> = top.unwrap_or_default();
    let mut entries: Vec<W> = vec![W::FALSE; top.len() as usize];
    top.into_reader().fill(&mut entries)?;
    Ok(roots.iter().map(|root| entries[root.get() as usize]).collect())
}
