//! Simplification in external memory: one sweep down, and one Reduce.
//!
//! A request is a node of the function with a set of nodes of the care set, which stands for their
//! OR. It is stored as one list of words. The function's node comes first, and the others follow in
//! ascending order, moved past all indices of the function. The sweep takes O(sort(M)) I/Os for the
//! M words of all distinct requests. One request has to fit in memory.

use crate::batch::{Context, IndexWord, Interner, KeyTable, Keys, Lookup, OVERREACH, SETS, Span};
use crate::diagram::{Layered, Level, Operand};
use crate::error::Outcome;
use crate::memory::{Charge, Sequence, Writer};
use crate::tiers::sweep::arcs::{Arcs, REQUEST, Unreduced};
use crate::tiers::sweep::plan::{self, Step};
use crate::tiers::sweep::reduce::reduce;
use crate::tiers::sweep::tuples::tag_of;

pub(super) fn simplify<W: IndexWord>(
    context: &Context,
    f: Operand<W>,
    care: Operand<W>,
) -> Outcome<Layered<W>> {
    context.check_width::<W>(f.bdd.end() + care.bdd.end())?;
    let offset = W::of(f.bdd.end());
    let [care_false, care_true] =
        [false, true].map(|value| offset + W::from((value != care.negated).into()));
    let sweep = Sweep { context, f, offset, care_false, care_true };
    let store = context.store;
    let (tags, targets) =
        (Sequence::from_slice(store, &[REQUEST])?, Sequence::from_slice(store, &[W::FALSE])?);
    let mut unreduced = Unreduced {
        entry: Arcs { var: None, tags, targets, below: 1 },
        levels: Vec::new(),
        detours: Vec::new(),
    };
    let mut requests =
        Sequence::from_slice(store, &[f.bdd.root, (care.bdd.root + offset) | W::FLAG])?;
    let (steps, mut table) = (plan::binary(f, care, Some), KeyTable::new(context));
    let progress = store.monitor.start_sweep(steps.len());
    for step in &steps {
        progress.next_level()?;
        let mut next: Writer<W> = context.writer();
        unreduced.levels.push(sweep.level(&mut table, step, requests, &mut next)?);
        requests = next.finish()?;
        if requests.is_empty() {
            break;
        }
    }
    drop((table, progress));
    context.counters.sweep(unreduced.node_count());
    reduce(context, unreduced)
}

struct Sweep<'a, W> {
    context: &'a Context<'a>,
    f: Operand<'a, W>,
    /// What is added to the indices of the care set, and its terminals with that added.
    offset: W,
    care_false: W,
    care_true: W,
}

impl<W: IndexWord> Sweep<'_, W> {
    /// Expands the requests of one level, and writes the distinct ones of the next to `next`.
    fn level(
        &self,
        table: &mut KeyTable<W>,
        step: &Step<W>,
        requests: Sequence<W>,
        next: &mut Writer<W>,
    ) -> Outcome<Arcs<W>> {
        let (context, offset) = (self.context, self.offset);
        let mut f_level = lookup(context, step.f, 0, &requests)?;
        let mut care_level = lookup(context, step.g[0], offset.get(), &requests)?;
        let (mut tags, mut targets) = (context.writer(), context.writer());
        let mut interner =
            Interner::<W, SETS>::new(context, table, (0, u64::MAX), next, &mut targets)?;
        let [mut f_rows, mut care_rows] =
            [(); 2].map(|()| vec![[W::FALSE; 2]; context.tuning.batch]);
        // The low and the high child of the request that is being read.
        let (mut children, mut charge) = ([Vec::new(), Vec::new()], Charge::new(context.store));
        let mut requests = requests.into_reader();
        while let Some(words) = requests.next(context.tuning.batch)? {
            let nodes = words.iter().map(|word| word.unflagged());
            f_level.fill(nodes.clone(), &mut f_rows, |node| [node; 2])?;
            care_level.fill(nodes, &mut care_rows, |node| [node.max(offset) - offset; 2])?;
            charge.raise_to(8 * size_of::<W>() * (children[0].len() + children[1].len()))?;
            for ((word, f_row), care_row) in words.iter().zip(&f_rows).zip(&care_rows) {
                let row = if *word < offset { *f_row } else { care_row.map(|node| node + offset) };
                for (child, node) in children.iter_mut().zip(row) {
                    child.extend((node != self.care_false).then_some(node));
                }
                if word.is_flagged() {
                    tags.write(&[self.finish(&mut children, &mut interner)?])?;
                }
            }
        }
        let below = interner.finish()?;
        Ok(Arcs { var: step.var, tags: tags.finish()?, targets: targets.finish()?, below })
    }

    /// Numbers the two children of a request, empties their lists, and returns their tags.
    fn finish(
        &self,
        [low, high]: &mut [Vec<W>; 2],
        interner: &mut Interner<W, SETS>,
    ) -> Outcome<u8> {
        if low[0] == high[0] {
            // The function does not test this variable, so it is quantified away from the care set.
            low.extend(high.drain(1..));
        } else if low.len() == 1 {
            std::mem::swap(low, high);
        }
        let low_tag = self.request(low, interner)?;
        let high_tag = self.request(if high.len() == 1 { low } else { high }, interner)?;
        low.clear();
        high.clear();
        Ok(low_tag | high_tag << 2)
    }

    fn request(&self, words: &mut Vec<W>, interner: &mut Interner<W, SETS>) -> Outcome<u8> {
        let tag = tag_of(&self.f, words[0]);
        if tag == REQUEST {
            if words.contains(&self.care_true) {
                words.splice(1.., [self.care_true]);
            }
            words.sort_unstable();
            words.dedup();
            let len = words.len();
            words[len - 1] = words[len - 1] | W::FLAG;
            words.extend([W::FALSE; OVERREACH]);
            let mut number = [W::FALSE];
            interner.number(Keys::spaced(words, &[0], &[len as u32]), &mut number)?;
            interner.answer(&number)?;
            words.truncate(len);
            words[len - 1] = words[len - 1].unflagged();
        }
        Ok(tag)
    }
}

/// The children of the nodes of `level`, whose indices have `offset` added in the `requests`.
fn lookup<'a, W: IndexWord>(
    context: &Context,
    level: Option<&'a Level<W>>,
    offset: u64,
    requests: &Sequence<W>,
) -> Outcome<Lookup<'a, W, 2>> {
    let (nodes, span) = match level {
        Some(level) => (level.nodes.reader(), Span::dense(level.start + offset, level.width())),
        None => (Sequence::default().into_reader(), Span::EMPTY),
    };
    Lookup::new(context, nodes, span, (0, 1), || Ok(requests.clone()))?.loaded()
}
