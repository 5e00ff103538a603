//! Puts nodes in their levels, each level in the order in which its nodes come.

use super::level_counts::LevelCounts;
use crate::batch::{Context, IndexWord, Scatter};
use crate::diagram::Level;
use crate::error::Outcome;
use crate::memory::{OVERHEAD, Writer};

/// A level is named by the number that `counts` gave to its variable.
pub(super) struct Sorter<'a, W> {
    counts: &'a LevelCounts,
    starts: Vec<u64>,
    target: Target<W>,
}

enum Target<W> {
    /// One writer for each level, if all of them fit in the quota.
    Levels(Vec<Writer<'static, W>>),
    /// Otherwise the nodes are scattered. The list holds the next free index of each level.
    Scatter(Scatter<W>, Vec<u64>),
}

impl<'a, W: IndexWord> Sorter<'a, W> {
    pub(super) fn new(context: &Context, counts: &'a LevelCounts) -> Outcome<Self> {
        let starts = counts.starts();
        let widths = || counts.levels.iter().map(|&(_, width)| width);
        let open_bytes = |width: u64| {
            let bytes = width * size_of::<[W; 2]>() as u64;
            bytes.min(context.store.block_bytes as u64) + (size_of::<Writer<W>>() + OVERHEAD) as u64
        };
        let target: Target<W> = if widths().map(open_bytes).sum::<u64>() <= context.quota as u64 {
            let open = |width: u64| Writer::expecting(context.store, 2 * width);
            Target::Levels(widths().map(open).collect::<Outcome<_>>()?)
        } else {
            Target::Scatter(Scatter::new(context, widths().sum())?, starts.clone())
        };
        Ok(Self { counts, starts, target })
    }

    /// The index of a level's first node.
    #[inline(always)]
    pub(super) fn start(&self, level: usize) -> u64 {
        self.starts[level]
    }

    #[inline(always)]
    pub(super) fn put(&mut self, level: usize, children: [W; 2]) -> Outcome<()> {
        match &mut self.target {
            Target::Levels(writers) => writers[level].write(&children),
            Target::Scatter(scatter, next) => {
                next[level] += 1;
                scatter.put(next[level] - 3, children)
            }
        }
    }

    /// The levels from the bottom up.
    pub(super) fn finish(self, context: &Context) -> Outcome<Vec<Level<W>>> {
        let Self { counts, starts, target } = self;
        let level = |number: usize, nodes: Writer<W>| -> Outcome<Level<W>> {
            let nodes = nodes.finish()?;
            Ok(Level { var: counts.levels[number].0, start: starts[number], nodes })
        };
        let take = |nodes: &mut Writer<'static, W>| std::mem::replace(nodes, context.writer());
        let mut numbers = counts.upwards().into_iter().peekable();
        let sorted: Scatter<W> = match target {
            Target::Levels(mut writers) => {
                return numbers.map(|number| level(number, take(&mut writers[number]))).collect();
            }
            Target::Scatter(scatter, _) => scatter,
        };
        let mut levels: Vec<Level<W>> = Vec::new();
        let mut nodes: Writer<W> = context.writer();
        sorted.finish(context, &mut |mut words| {
            while let Some(&number) = numbers.peek() {
                let missing: u64 = 2 * counts.levels[number].1 - nodes.len();
                let Some((last, rest)) = words.split_at_checked(missing as usize) else {
                    return nodes.write(words);
                };
                nodes.write(last)?;
                levels.push(level(number, take(&mut nodes))?);
                words = rest;
                numbers.next();
            }
            Ok(())
        })?;
        Ok(levels)
    }
}
