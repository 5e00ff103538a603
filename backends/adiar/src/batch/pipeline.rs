//! Runs the levels of a sweep, each on what the one before it wrote.
//!
//! A level writes its output in order while it reads its input in order, so the next level can
//! start on another thread almost at once. Threads take the levels in turn, each with tables of its
//! own. They share nothing but the pipes between them, and do no work that one thread would not.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;

use super::Context;
use crate::error::{Error, Outcome, Stop};
use crate::memory::{Charge, Pipe, Reader, Sequence, Writer, lock};
use crate::monitor::SweepProgress;

/// A thread's stack and scratch space take at most this much for each request of a batch, and
/// [`SCRATCH_BLOCKS`] more. The margin holds them for the first thread, and the others are charged.
const SCRATCH_BYTES_PER_REQUEST: usize = 256;
const SCRATCH_BLOCKS: usize = 4;

/// Does one level, given a thread's scratch space, the level's number, its input and its output.
/// It must read the input to its end.
pub(crate) type LevelTask<'s, S, T, R> =
    &'s (dyn Fn(&mut S, usize, Reader<T>, &mut Writer<T>) -> Outcome<R> + Sync);

/// Is given each level's number and result, in order, and says whether the run should end.
type Until<'u, R> = &'u mut (dyn FnMut(usize, &R) -> bool + Send);

/// One sweep, which may do its levels in several runs.
pub(crate) struct Pipeline<'a, S> {
    context: &'a Context<'a>,
    progress: SweepProgress<'a>,
    /// Makes the scratch space of one thread.
    new_scratch: &'a (dyn Fn() -> S + Sync),
    scratch: Option<S>,
    _lists: Charge,
}

/// Runs `task` for each level, and returns the tasks' results and the last output.
pub(crate) fn pipeline<S, T: Pod + Send, R: Send>(
    context: &Context,
    levels: usize,
    data: Sequence<T>,
    scratch: &(dyn Fn() -> S + Sync),
    task: LevelTask<S, T, R>,
) -> Outcome<(Vec<R>, Sequence<T>)> {
    let (mut pipeline, mut results) =
        (Pipeline::new(context, levels, scratch)?, Vec::with_capacity(levels));
    let last = pipeline.run((0..levels, false), &mut |_, _| false, data, task, &mut results)?;
    Ok((results, last))
}

impl<'a, S> Pipeline<'a, S> {
    pub(crate) fn new(
        context: &'a Context<'a>,
        levels: usize,
        new_scratch: &'a (dyn Fn() -> S + Sync),
    ) -> Outcome<Self> {
        let _lists = context.charge_lists(levels)?;
        let progress = context.store.monitor.start_sweep(levels);
        Ok(Self { context, progress, new_scratch, scratch: None, _lists })
    }

    /// Runs `task` for each of `levels`, appends to `results`, and returns the last output.
    ///
    /// With `stop_if_empty` it may end at a level that has no input. When `until` ends it, the levels
    /// that other threads have begun still run.
    pub(crate) fn run<T: Pod + Send, R: Send>(
        &mut self,
        (levels, stop_if_empty): (Range<usize>, bool),
        until: Until<R>,
        mut data: Sequence<T>,
        task: LevelTask<S, T, R>,
        results: &mut Vec<R>,
    ) -> Outcome<Sequence<T>> {
        let (context, progress) = (self.context, &self.progress);
        let task: LevelTask<S, T, R> = &|own, level, input, output| {
            progress.next_level().and_then(|()| task(own, level, input, output))
        };
        for level in levels.clone() {
            if stop_if_empty && data.is_empty() {
                break;
            }
            if context.threads > 1 && data.len() >= context.tuning.parallel_width {
                self.scratch = None;
                let (rest, last) =
                    in_turns(context, level..levels.end, until, data, self.new_scratch, task)?;
                results.extend(rest);
                return Ok(last);
            }
            let (own, mut output) =
                (self.scratch.get_or_insert_with(self.new_scratch), context.writer());
            let result = task(own, level, data.into_reader(), &mut output)?;
            data = output.finish()?;
            let is_last = until(level, &result);
            results.push(result);
            if is_last {
                break;
            }
        }
        Ok(data)
    }
}

/// Closes a thread's pipe however the thread ends, so that no other waits for ever.
struct Closer<'a>(&'a Pipe);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.close();
    }
}

fn in_turns<S, T: Pod + Send, R: Send>(
    context: &Context,
    levels: Range<usize>,
    until: Until<R>,
    input: Sequence<T>,
    scratch: &(dyn Fn() -> S + Sync),
    task: LevelTask<S, T, R>,
) -> Outcome<(Vec<R>, Sequence<T>)> {
    let threads = context.threads.min(levels.len());
    context.counters.parallel_sweeps.fetch_add(1, Relaxed);
    let per_thread = SCRATCH_BYTES_PER_REQUEST * context.tuning.batch
        + SCRATCH_BLOCKS * context.store.block_bytes;
    let mut charge = Charge::new(context.store);
    charge.raise_to((threads - 1) * per_thread)?;
    let pipes: Vec<Pipe> = (0..threads).map(|_| Pipe::default()).collect();
    let (until, end) = (Mutex::new(until), AtomicUsize::new(levels.end));
    let work = |thread: usize, mut input: Option<Sequence<T>>| -> Outcome<Vec<R>> {
        let outlet = Closer(&pipes[(thread + 1) % threads]);
        let mut own = scratch();
        let run = |level: usize| {
            let reader: Reader<T> =
                input.take().map_or_else(|| Reader::piped(&pipes[thread]), Sequence::into_reader);
            let mut output: Writer<T> = Writer::piped(context.store, outlet.0);
            let result = task(&mut own, level, reader, &mut output)?;
            // No later level can end before this output does, so no thread misses the new end.
            if end.load(Relaxed) == levels.end && lock(&until)(level, &result) {
                end.fetch_min(level + threads, Relaxed);
            }
            output.finish().map(|_| result)
        };
        let turns = levels.clone().skip(thread).step_by(threads);
        turns.take_while(|&level| level < end.load(Relaxed)).map(run).collect()
    };
    let outcomes = std::thread::scope(|scope| {
        let work = &work;
        let spawn =
            |thread| std::thread::Builder::new().spawn_scoped(scope, move || work(thread, None));
        let others: Vec<_> = match (1..threads).map(spawn).collect() {
            Ok(others) => others,
            Err(source) => {
                pipes.iter().for_each(Pipe::close);
                return vec![Err(Error::Threads { threads, source }.into())];
            }
        };
        let join = |other: std::thread::ScopedJoinHandle<_>| {
            other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        std::iter::once(work(0, Some(input))).chain(others.into_iter().map(join)).collect()
    });
    let mut by_thread: Vec<std::vec::IntoIter<R>> = Vec::new();
    for outcome in outcomes {
        match outcome {
            Ok(results) => by_thread.push(results.into_iter()),
            Err(Stop::Interrupted) => {}
            Err(cause) => return Err(cause),
        }
    }
    if by_thread.len() < threads {
        return Err(Stop::Interrupted);
    }
    let count = end.into_inner() - levels.start;
    let results = (0..count).filter_map(|turn| by_thread[turn % threads].next()).collect();
    Ok((results, Reader::piped(&pipes[count % threads]).snapshot()?))
}
