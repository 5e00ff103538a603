//! The top-down sweep over tuples of nodes, one from each of `K` operands.
//!
//! It is the paper's Apply for any number of operands, of which each may have some variables fixed.
//! A level does one lookup for each operand and one numbering, so T tuples take O(K · sort(T))
//! I/Os. A tuple is stored as `N` words, since rows of two or of four never straddle a block.

use super::arcs::{Arcs, Detour, REQUEST, Unreduced};
use super::buckets::{Descent, Expanded};
use super::operand_tables::lookup;
use super::scratch::Scratch;
use crate::Var;
use crate::batch::{Context, IndexWord, Interner, Keys, LevelTask, Lookup};
use crate::diagram::{Level, Operand};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// An operand, and the values of its fixed variables in ascending order.
pub(crate) type Restricted<'a, W> = (Operand<'a, W>, &'a [(Var, bool)]);

/// One variable of the sweep.
pub(crate) struct Step<'a, W, const K: usize> {
    var: Var,
    /// Each operand's nodes of that variable, if it has any.
    pub(crate) levels: [Option<&'a Level<W>>; K],
    /// For each operand, which of its children goes to the low and which to the high tuple.
    choices: [[usize; 2]; K],
}

/// The steps for all the variables of the operands, from the top down.
pub(crate) fn plan<'a, W: IndexWord, const K: usize>(
    operands: [Restricted<'a, W>; K],
) -> Vec<Step<'a, W, K>> {
    let mut rest = operands.map(|(operand, _)| operand.levels().peekable());
    let mut steps = Vec::new();
    while let Some(var) = rest.iter_mut().filter_map(|levels| Some(levels.peek()?.0)).min() {
        let levels = rest.each_mut().map(|levels| Some(levels.next_if(|top| top.0 == var)?.1));
        let choices = operands.map(|(_, fixed)| {
            let position = fixed.binary_search_by_key(&var, |literal| literal.0);
            position.map_or([0, 1], |at| [usize::from(fixed[at].1); 2])
        });
        steps.push(Step { var, levels, choices });
    }
    steps
}

/// Sweeps from the tuple of the operands' roots. `resolve` gives the tag of a tuple: the value of a
/// terminal, or [`REQUEST`]. It may also rewrite the tuple, to make equivalent requests equal.
pub(crate) fn sweep<W: IndexWord, const K: usize, const N: usize>(
    context: &Context,
    operands: [Restricted<W>; K],
    resolve: impl Fn(&mut [W; N]) -> u8 + Sync,
) -> Outcome<Unreduced<W>> {
    // The quota allows for two lookups at a time.
    let context = &Context { quota: context.quota / K.div_ceil(2), ..*context };
    let mut root = std::array::from_fn(|at| operands.get(at).map_or(W::FALSE, |f| f.0.bdd.root));
    let tag = resolve(&mut root);
    let below = usize::from(tag == REQUEST);
    let entry = Arcs {
        var: None,
        tags: Sequence::from_slice(context.store, &[tag])?,
        targets: Sequence::from_slice(context.store, &[W::FALSE][..below])?,
        below: below as u64,
    };
    let steps = plan(operands);
    let requests = Sequence::from_slice(context.store, &root[..N * below])?;
    let (levels, detours) =
        descend::<W, K, N>(context, &steps, requests, &|scratch, position, requests, next| {
            steps[position].expand(context, scratch, (requests, next), |_| {}, &resolve)
        })?;
    let unreduced = Unreduced { entry, levels, detours };
    context.counters.sweep(unreduced.node_count());
    Ok(unreduced)
}

/// Runs `expand` for each of the `steps`, from the `requests` of the first.
pub(crate) fn descend<W: IndexWord, const K: usize, const N: usize>(
    context: &Context,
    steps: &[Step<W, K>],
    requests: Sequence<W>,
    expand: LevelTask<Scratch<W>, W, Expanded<W>>,
) -> Outcome<(Vec<Arcs<W>>, Vec<Detour>)> {
    let starts = |position: usize| -> [Option<u64>; N] {
        std::array::from_fn(|word| Some(steps[position].levels.get(word)?.as_ref()?.start))
    };
    let descent = Descent {
        context,
        levels: steps.len(),
        patience: context.tuning.patience,
        starts: &starts,
    };
    descent.run(requests, &|scratch, position, requests, next| {
        steps.get(position + 1).into_iter().for_each(Step::read_ahead);
        expand(scratch, position, requests, next)
    })
}

impl<W: IndexWord, const K: usize> Step<'_, W, K> {
    fn read_ahead(&self) {
        self.levels.iter().flatten().for_each(|level| level.nodes.read_ahead());
    }

    /// Expands the requests of this level, and writes the distinct ones of the next to `next`.
    /// `inspect` sees each batch of requests first.
    pub(crate) fn expand<const N: usize>(
        &self,
        context: &Context,
        scratch: &mut Scratch<W>,
        (mut requests, next): (Reader<W>, &mut Writer<W>),
        mut inspect: impl FnMut(&[[W; N]]),
        mut resolve: impl FnMut(&mut [W; N]) -> u8,
    ) -> Outcome<Expanded<W>> {
        let Scratch { table, rows, keys, numbers, tags, .. } = scratch;
        let mut lookups: Vec<Lookup<W, 2>> = Vec::new();
        for (column, level) in self.levels.iter().enumerate() {
            lookups.push(lookup(context, *level, (column, N), || requests.snapshot())?);
        }
        let (mut all_tags, mut targets) = (context.writer(), context.writer());
        let mut interner =
            Interner::<W, N>::new(context, table, (0, u64::MAX), next, &mut targets)?;
        let (rows, children) = (rows.as_chunks_mut::<2>().0, keys.as_chunks_mut::<N>().0);
        let mut found = 0;
        while let Some(words) = requests.next_batch(N * context.tuning.batch)? {
            let tuples = words.as_chunks::<N>().0;
            inspect(tuples);
            children[..2 * tuples.len()].fill([W::FALSE; N]);
            for (column, (lookup, [low, high])) in lookups.iter_mut().zip(self.choices).enumerate()
            {
                let passed =
                    lookup
                        .fill(tuples.iter().map(|tuple| tuple[column]), rows, |node| [node; 2])?;
                found += (tuples.len() - passed) as u64;
                for (pair, row) in
                    children.as_chunks_mut::<2>().0.iter_mut().zip(&rows[..tuples.len()])
                {
                    (pair[0][column], pair[1][column]) = (row[low], row[high]);
                }
            }
            // The children that are requests move to the front.
            let mut count = 0;
            for (node, node_tag) in tags[..tuples.len()].iter_mut().enumerate() {
                *node_tag = 0;
                for side in 0..2 {
                    let mut child = children[2 * node + side];
                    let tag = resolve(&mut child);
                    children[count] = child;
                    count += usize::from(tag == REQUEST);
                    *node_tag |= tag << (2 * side);
                }
            }
            all_tags.write(&tags[..tuples.len()])?;
            interner.number(Keys::fixed(children[..count].as_flattened()), numbers)?;
            interner.answer(&numbers[..count])?;
        }
        let below = interner.finish()?;
        let (tags, targets) = (all_tags.finish()?, targets.finish()?);
        Ok((Arcs { var: Some(self.var), tags, targets, below }, found))
    }
}

/// The tag of one node of `operand`: its value if it is a terminal, and otherwise [`REQUEST`].
#[inline(always)]
pub(crate) fn tag_of<W: IndexWord>(operand: &Operand<W>, node: W) -> u8 {
    if node > W::TRUE { REQUEST } else { u8::from((node == W::TRUE) != operand.negated) }
}
