//! The tables in which one level of a product looks up the nodes of its operands.

use super::plan::Step;
use crate::batch::{Context, IndexWord, Lookup, Span};
use crate::diagram::Level;
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// A table of the children of every node on the step's two levels of `g`.
pub(super) fn cofactors<W: IndexWord, const N: usize>(
    context: &Context,
    (step, g_false): (&Step<W>, W),
    buffer: &mut [W],
    requests: &mut Reader<W>,
) -> Outcome<Lookup<'static, W, N>> {
    let batch = context.tuning.batch;
    let mut table: Writer<W> = context.writer();
    let [upper, lower] = step.g;
    if let Some(lower) = lower {
        let mut nodes = lower.nodes.reader();
        while let Some(words) = nodes.next(2 * batch)? {
            for (row, &[low, high]) in buffer.as_chunks_mut().0.iter_mut().zip(words.as_chunks().0)
            {
                *row = step.shaped::<N>([low, high, low, high], g_false);
            }
            table.write(&buffer[..words.len() / 2 * N])?;
        }
    }
    if let Some(upper) = upper {
        let mut below: Lookup<W, 2> = lookup(context, lower, (0, 1), || Ok(upper.nodes.clone()))?;
        let mut nodes = upper.nodes.reader();
        while let Some(words) = nodes.next(2 * batch)? {
            below.fill(words.iter().copied(), buffer.as_chunks_mut().0, |child| [child; 2])?;
            for row in &mut buffer.as_chunks_mut().0[..words.len() / 2] {
                *row = step.shaped(*row, g_false);
            }
            table.write(&buffer[..2 * words.len()])?;
        }
    }
    let rows = table.len() / N as u64;
    let span = match (lower, upper) {
        (Some(lower), Some(upper)) => {
            let gap = upper.start - lower.start - lower.width();
            Span { start: lower.start, rows, gap_end: upper.start, gap }
        }
        _ => lower.or(upper).map_or(Span::EMPTY, Level::span),
    };
    let table = table.finish()?.into_reader();
    Lookup::new(context, table, span, (1, 2), || requests.snapshot())?.loaded()
}

/// A table of the two children of every node of `level`. `column` and `keys` are as for a [`Lookup`].
pub(super) fn lookup<'a, W: IndexWord, const N: usize>(
    context: &Context,
    level: Option<&'a Level<W>>,
    column: (usize, usize),
    keys: impl FnOnce() -> Outcome<Sequence<W>>,
) -> Outcome<Lookup<'a, W, N>> {
    let (nodes, span) = match level {
        Some(level) => (level.nodes.reader(), level.span()),
        None => (Sequence::default().into_reader(), Span::EMPTY),
    };
    Lookup::new(context, nodes, span, column, keys)?.loaded()
}
