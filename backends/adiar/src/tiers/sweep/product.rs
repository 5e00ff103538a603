//! The top-down sweep over pairs of nodes: the paper's Apply.
//!
//! Each level looks up the children of its distinct pairs. A child that the operator decides
//! becomes a terminal, and the others are numbered as the requests of the next level. That is two
//! lookups and one numbering, so O(sort(T)) I/Os for T pairs.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::arcs::{Arcs, REQUEST, Unreduced};
use super::buckets::{Descent, Expanded};
use super::operand_tables::{cofactors, lookup};
use super::plan::Step;
use super::scratch::Scratch;
use super::targets::Omitter;
use crate::batch::{Context, IndexWord, Interner, Keys, Lookup, Vectors};
use crate::diagram::Operand;
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};
use crate::truth_table::TruthTable;

pub(crate) struct Product<'a, W> {
    context: &'a Context<'a>,
    /// The tag of the pair `(f, g)` is in the two bits from `2 * (4f + g)` on. There `f` and `g`
    /// are 0 or 1 for a terminal, and 2 for any inner node.
    tag_table: u32,
    /// The terminal of `g` that makes an AND false.
    g_false: W,
    /// Set by an inner sweep. Both operands are the same forest and the operator is OR, so
    /// `(f, g)` and `(g, f)` are one request.
    pub(crate) within_one_forest: bool,
    /// The paper's Optimisation 2: a quantified node with a true child is true.
    pub(crate) prune: bool,
    /// Whether [targets](super::targets) may be left out. They cannot be read singly then.
    pub(crate) omits_targets: bool,
    /// As in a [`Descent`].
    pub(crate) patience: u64,
    /// The expanded pairs that had a node of `f` on their level. If `g` is constant, that is the
    /// number of nodes that the root of `f` reaches.
    pub(crate) reached: AtomicU64,
}

impl<'a, W: IndexWord> Product<'a, W> {
    pub(crate) fn new(
        context: &'a Context<'a>,
        operator: TruthTable,
        (f, g): (Operand<W>, Operand<W>),
    ) -> Self {
        let operator = operator.negating(f.negated, g.negated);
        let terminal = |class: u32| (class < 2).then_some(class == 1);
        let tag = |at: u32| operator.shortcut(terminal(at / 4), terminal(at % 4));
        Self {
            context,
            tag_table: (0..11)
                .map(|at| tag(at).map_or(REQUEST.into(), u32::from) << (2 * at))
                .sum(),
            g_false: W::from(g.negated.into()),
            within_one_forest: false,
            prune: false,
            omits_targets: true,
            patience: context.tuning.patience,
            reached: AtomicU64::new(0),
        }
    }

    /// Sweeps from one pair, with `N` children a node.
    pub(crate) fn sweep<const N: usize>(
        &self,
        root: [W; 2],
        steps: &[Step<W>],
    ) -> Outcome<Unreduced<W>> {
        self.sweep_all::<N>(Sequence::from_slice(self.context.store, &root)?, steps)
    }

    /// Sweeps from each of the pairs in `roots`.
    pub(crate) fn sweep_all<const N: usize>(
        &self,
        roots: Sequence<W>,
        steps: &[Step<W>],
    ) -> Outcome<Unreduced<W>> {
        let context = self.context;
        let mut requests: Writer<W> = context.writer();
        let entry = self.enter(roots.into_reader(), &mut requests)?;
        let starts = |level: usize| {
            let Step { f, g: [upper, lower], .. } = &steps[level];
            [*f, lower.or(*upper)].map(|level| level.map(|level| level.start))
        };
        let descent =
            Descent { context, levels: steps.len(), patience: self.patience, starts: &starts };
        let (levels, detours) =
            descent.run(requests.finish()?, &|scratch, level, requests, next| {
                steps.get(level + 1).into_iter().for_each(Step::read_ahead);
                self.level::<N>(scratch, &steps[level], requests, next)
            })?;
        let unreduced = Unreduced { entry, levels, detours };
        context.counters.sweep(unreduced.node_count());
        Ok(unreduced)
    }

    /// Turns the roots into the requests of the first level.
    fn enter(&self, mut roots: Reader<W>, next: &mut Writer<W>) -> Outcome<Arcs<W>> {
        let context = self.context;
        let Scratch { table, keys, numbers, tags, .. } = &mut Scratch::new(context);
        let (mut all_tags, mut targets) = (context.writer(), context.writer());
        let mut interner = Interner::<W, 2>::new(context, table, (0, 0), next, &mut targets)?;
        while let Some(words) = roots.next(2 * context.tuning.batch)? {
            let pairs = words.as_chunks().0.iter().map(|&pair| [self.ordered(pair)]);
            let count = self.tag_children(pairs, keys, tags);
            all_tags.write(&tags[..words.len() / 2])?;
            interner.number(Keys::fixed(&keys[..2 * count]), numbers)?;
            interner.answer(&numbers[..count])?;
        }
        let below = interner.finish()?;
        Ok(Arcs { var: None, tags: all_tags.finish()?, targets: targets.finish()?, below })
    }

    /// Expands the requests of one level, and writes the distinct ones of the next to `next`.
    fn level<const N: usize>(
        &self,
        scratch: &mut Scratch<W>,
        step: &Step<W>,
        mut requests: Reader<W>,
        next: &mut Writer<W>,
    ) -> Outcome<Expanded<W>> {
        let context = self.context;
        let Scratch { table, rows, other_rows, keys, numbers, tags } = scratch;
        let mut f: Lookup<W, 2> = lookup(context, step.f, (0, 2), || requests.snapshot())?;
        let mut g: Lookup<W, N> = match N {
            2 => lookup(context, step.g[0], (1, 2), || requests.snapshot())?,
            _ => cofactors(
                &context.with_spare_quota(),
                (step, self.g_false),
                other_rows,
                &mut requests,
            )?,
        };
        let (mut all_tags, mut targets) = (context.writer(), context.writer());
        let mut interner =
            Interner::<W, 2>::new(context, table, (0, u64::MAX), next, &mut targets)?;
        let (f_rows, g_rows) = (rows.as_chunks_mut().0, other_rows.as_chunks_mut().0);
        let mut omitter = Omitter::new(context, self.omits_targets);
        let (mut f_found, mut g_found) = (0, 0);
        while let Some(words) = requests.next_batch(2 * context.tuning.batch)? {
            let pairs = words.as_chunks::<2>().0;
            let passed = f.fill(pairs.iter().map(|pair| pair[0]), f_rows, |f| [f; 2])?;
            f_found += (pairs.len() - passed) as u64;
            let passed = g.fill(pairs.iter().map(|pair| pair[1]), g_rows, |g| {
                step.shaped([g; 4], self.g_false)
            })?;
            g_found += (pairs.len() - passed) as u64;
            let children = f_rows[..pairs.len()].iter().zip(&*g_rows).map(|(f, g)| {
                std::array::from_fn::<[W; 2], N, _>(|child| [f[child % 2], g[child]])
            });
            let count: usize = if N == 4 {
                self.tag_four_children(
                    &f_rows[..pairs.len()],
                    g_rows.as_flattened().as_chunks().0,
                    keys,
                    tags,
                )
            } else if N == 2 && self.within_one_forest {
                self.tag_children(
                    children.map(|row| row.map(|pair| self.ordered(pair))),
                    keys,
                    tags,
                )
            } else if N == 2 && self.prune && step.var.is_none() {
                let is_true = |pair: &[W; 2]| self.tag(*pair) == 1;
                let pruned =
                    |row: [[W; 2]; N]| row.into_iter().find(is_true).map_or(row, |t| [t; N]);
                self.tag_children(children.map(pruned), keys, tags)
            } else {
                self.tag_children(children, keys, tags)
            };
            interner.number(Keys::fixed(&keys[..2 * count]), numbers)?;
            interner.answer(omitter.omit(&mut tags[..pairs.len()], numbers, count))?;
            all_tags.write(&tags[..pairs.len()])?;
        }
        let below = interner.finish()?;
        self.reached.fetch_add(f_found, Relaxed);
        let arcs =
            Arcs { var: step.var, tags: all_tags.finish()?, targets: targets.finish()?, below };
        Ok((arcs, f_found + g_found))
    }

    /// Tags each node's children, lists those that are requests in `keys`, and counts them.
    #[inline(always)]
    fn tag_children<const N: usize>(
        &self,
        nodes: impl Iterator<Item = [[W; 2]; N]>,
        keys: &mut [W],
        tags: &mut [u8],
    ) -> usize {
        let keys = keys.as_chunks_mut().0;
        let mut count: usize = 0;
        for (children, node_tag) in nodes.zip(tags) {
            let mut all: u8 = 0;
            for (position, pair) in children.into_iter().enumerate() {
                let tag = self.tag(pair);
                keys[count] = pair;
                count += usize::from(tag >> 1);
                all |= tag << (2 * position);
            }
            *node_tag = all;
        }
        count
    }

    /// [`Product::tag_children`] for four children a node, whose pairs fill a vector.
    fn tag_four_children(
        &self,
        f: &[[W; 2]],
        g: &[[W; 4]],
        keys: &mut [W],
        tags: &mut [u8],
    ) -> usize {
        let tag_table = self.tag_table;
        Vectors::with(
            #[inline(always)]
            |vectors| {
                let mut words: usize = 0;
                for ((f, g), tag) in f.iter().zip(g).zip(tags) {
                    let pairs = [f[0], g[0], f[1], g[1], f[0], g[2], f[1], g[3]];
                    *tag = vectors.classify(pairs, tag_table);
                    let kept = (*tag >> 1 & 0x55) * 3;
                    vectors.pack(pairs, kept, &mut keys[words..]);
                    words += kept.count_ones() as usize;
                }
                words / 2
            },
        )
    }

    #[inline(always)]
    fn tag(&self, [f, g]: [W; 2]) -> u8 {
        (self.tag_table >> (8 * f.get().min(2) + 2 * g.get().min(2))) as u8 & 3
    }

    /// Within one forest: puts the larger node first, and writes `f ∨ f` as `f ∨ false`.
    #[inline(always)]
    fn ordered(&self, [f, g]: [W; 2]) -> [W; 2] {
        match self.within_one_forest {
            true => [f.max(g), if f == g { W::FALSE } else { f.min(g) }],
            false => [f, g],
        }
    }
}
