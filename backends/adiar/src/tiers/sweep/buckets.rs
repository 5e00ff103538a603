//! Lets the requests that skip many levels wait in buckets, so that they are not passed through each.
//!
//! A request is passed through the levels above its own. Once the passes have cost more than it
//! takes to sort the requests, those are split 16 ways by their own level. The nearest part goes
//! on, and each other part waits in a bucket until the sweep is close. There it may be split again.
//! So a request that skips `d` levels is handled O(log d / log 16) times, like a key in a radix
//! sort. The bottom-up sweep undoes these [`Detour`]s in reverse.

use std::collections::BTreeMap;

use bytemuck::Pod;

use super::arcs::{Arcs, Detour};
use super::scratch::Scratch;
use crate::batch::{Context, FAN_OUT, IndexWord, LevelTask, Pipeline};
use crate::error::Outcome;
use crate::memory::{Reader, Sequence, Writer};

/// The fewest levels that a part covers. To wait for fewer costs as much as to pass through them.
const LEAST_LEVELS_PER_PART: usize = 4;

/// The patience of a sweep whose arcs must all end on the next level.
pub(crate) const NO_BUCKETS: u64 = u64::MAX;

/// A level's arcs, and how many of the nodes in its requests were on that level.
pub(crate) type Expanded<W> = (Arcs<W>, u64);

/// A top-down sweep whose requests have `N` words each.
pub(crate) struct Descent<'a, const N: usize> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) levels: usize,
    /// The passes that are put up with for each request that is expanded.
    pub(crate) patience: u64,
    /// For each word of a request, the index of its operand's first node on a level, if it has one.
    pub(crate) starts: &'a dyn Fn(usize) -> [Option<u64>; N],
}

impl<const N: usize> Descent<'_, N> {
    /// Runs `expand` on each level, and returns the arcs and the detours from the top down.
    pub(crate) fn run<W: IndexWord>(
        &self,
        mut requests: Sequence<W>,
        expand: LevelTask<Scratch<W>, W, Expanded<W>>,
    ) -> Outcome<(Vec<Arcs<W>>, Vec<Detour>)> {
        let (context, patience) = (self.context, self.patience);
        let new_scratch = || Scratch::new(context);
        let mut pipeline = Pipeline::new(context, self.levels, &new_scratch)?;
        let mut levels: Vec<Expanded<W>> = Vec::with_capacity(self.levels);
        let (mut detours, mut lowest_nodes) = (Vec::new(), Vec::new());
        // The requests in each bucket, by the level where they come back and the bucket's number.
        let mut buckets: BTreeMap<(usize, usize), Sequence<W>> = BTreeMap::new();
        let mut passes = 0u64;
        loop {
            let end = buckets.first_key_value().map_or(self.levels, |(&(level, _), _)| level);
            let mut is_due = false;
            let mut until = |_, (arcs, found): &Expanded<W>| {
                let passed = arcs.tags.len().saturating_sub(*found);
                passes = (passes + passed).saturating_sub(patience.saturating_mul(*found));
                is_due = arcs.below >= context.tuning.fewest_waiting
                    && passes > patience.saturating_mul(arcs.below);
                is_due
            };
            let segment = (levels.len()..end, buckets.is_empty());
            requests = pipeline.run(segment, &mut until, requests, expand, &mut levels)?;
            let level = levels.len();
            if buckets.is_empty() && requests.is_empty() {
                return Ok((levels.into_iter().map(|(arcs, _)| arcs).collect(), detours));
            }
            while let Some(entry) = buckets.first_entry().filter(|entry| entry.key().0 == level) {
                let (bucket, others) = (entry.key().1, requests.len() / N as u64);
                detours.push(Detour::Return { level, bucket, others });
                requests = concatenate(context, [requests, entry.remove()])?;
            }
            if is_due {
                if lowest_nodes.is_empty() {
                    lowest_nodes = self.lowest_nodes();
                }
                let (parts, route, levels_per_part) =
                    split(context, requests, &lowest_nodes[level..])?;
                let first_bucket = FAN_OUT * detours.len();
                detours.push(Detour::Leave { level, first_bucket, route });
                let mut parts = parts.into_iter().enumerate();
                requests = parts.next().unwrap_or_default().1;
                for (part, waiting) in parts.filter(|(_, waiting)| !waiting.is_empty()) {
                    buckets.insert((level + part * levels_per_part, first_bucket + part), waiting);
                }
                passes = 0;
            }
        }
    }

    /// For each level and each word of a request, the lowest index on that level or above it.
    fn lowest_nodes(&self) -> Vec<[u64; N]> {
        let mut lowest = [u64::MAX; N];
        let next = |level: usize| {
            let starts = (self.starts)(level);
            lowest = std::array::from_fn(|word| starts[word].unwrap_or(lowest[word]));
            lowest
        };
        (0..self.levels).map(next).collect()
    }
}

/// The parts of the requests by their own levels, the part of each, and the levels that a part
/// covers. A request comes back one level early, so that it is merged with any equal one there.
fn split<W: IndexWord, const N: usize>(
    context: &Context,
    requests: Sequence<W>,
    lowest_nodes: &[[u64; N]],
) -> Outcome<(Vec<Sequence<W>>, Sequence<u8>, usize)> {
    let distance = |request: &[W; N]| {
        let is_below =
            |lowest: &[u64; N]| request.iter().zip(lowest).all(|(node, l)| node.get() < *l);
        lowest_nodes.partition_point(is_below)
    };
    let (mut reader, mut farthest) = (requests.reader(), 0);
    while let Some(words) = reader.next(usize::MAX)? {
        farthest = words.as_chunks().0.iter().map(distance).fold(farthest, usize::max);
    }
    let levels_per_part = farthest.div_ceil(FAN_OUT).max(LEAST_LEVELS_PER_PART);
    let (mut parts, mut route) = (context.split::<W>(3), context.writer());
    let mut reader = requests.into_reader();
    while let Some(words) = reader.next(usize::MAX)? {
        for request in words.as_chunks().0 {
            let part = distance(request).saturating_sub(1) / levels_per_part;
            parts[part].write(request)?;
            route.write(&[part as u8])?;
        }
    }
    let parts = parts.into_iter().map(Writer::finish).collect::<Outcome<_>>()?;
    Ok((parts, route.finish()?, levels_per_part))
}

pub(crate) fn concatenate<T: Pod>(
    context: &Context,
    parts: impl IntoIterator<Item = Sequence<T>>,
) -> Outcome<Sequence<T>> {
    let mut whole = context.writer();
    for part in parts {
        let mut part = part.into_reader();
        while let Some(items) = part.next(usize::MAX)? {
            whole.write(items)?;
        }
    }
    whole.finish()
}

/// The next `count` items, or all that are left if those are fewer.
pub(crate) fn take<T: Pod>(
    context: &Context,
    items: &mut Reader<T>,
    count: u64,
) -> Outcome<Sequence<T>> {
    let mut front = context.writer();
    while front.len() < count
        && let Some(items) =
            items.next(usize::try_from(count - front.len()).unwrap_or(usize::MAX))?
    {
        front.write(items)?;
    }
    front.finish()
}

/// The first `count` items, and the others.
pub(crate) fn cut<T: Pod>(
    context: &Context,
    items: Sequence<T>,
    count: u64,
) -> Outcome<[Sequence<T>; 2]> {
    let mut items = items.into_reader();
    Ok([take(context, &mut items, count)?, take(context, &mut items, u64::MAX)?])
}

/// For each entry of `route`, the next item of that part. An empty part stands for zeros.
pub(crate) fn interleave<T: Pod>(
    context: &Context,
    route: &Sequence<u8>,
    parts: impl Iterator<Item = Sequence<T>>,
) -> Outcome<Sequence<T>> {
    let mut parts: Vec<Option<Reader<T>>> =
        parts.map(|part| (!part.is_empty()).then(|| part.into_reader())).collect();
    let (mut route, mut whole) = (route.reader(), context.writer());
    while let Some(entries) = route.next(usize::MAX)? {
        for &part in entries {
            whole.write(
                &parts[usize::from(part)].as_mut().map_or(Ok([T::zeroed()]), Reader::row)?,
            )?;
        }
    }
    whole.finish()
}

/// Takes the values of a bottom-up sweep back through the detours of their requests.
pub(crate) struct Ascent<T> {
    detours: Vec<Detour>,
    /// The values of the requests in each bucket.
    pub(crate) buckets: BTreeMap<usize, Sequence<T>>,
}

impl<T: Pod> Ascent<T> {
    pub(crate) fn new(detours: Vec<Detour>) -> Self {
        Self { detours, buckets: BTreeMap::new() }
    }

    /// The level just below the next detour, or the top level if there is none.
    pub(crate) fn next_level(&self) -> usize {
        self.detours.last().map_or(0, Detour::level)
    }

    /// Turns the values of the nodes of `level` into those that the arcs of the level above lead to.
    pub(crate) fn above(
        &mut self,
        context: &Context,
        level: usize,
        mut values: Sequence<T>,
    ) -> Outcome<Sequence<T>> {
        while let Some(detour) = self.detours.pop_if(|detour| detour.level() == level) {
            values = match detour {
                Detour::Return { bucket, others, .. } => {
                    let [others, waiting] = cut(context, values, others)?;
                    self.buckets.insert(bucket, waiting);
                    others
                }
                Detour::Leave { first_bucket, route, .. } => {
                    let bucket =
                        |part| self.buckets.remove(&(first_bucket + part)).unwrap_or_default();
                    interleave(
                        context,
                        &route,
                        [values].into_iter().chain((1..FAN_OUT).map(bucket)),
                    )?
                }
            };
        }
        Ok(values)
    }
}
