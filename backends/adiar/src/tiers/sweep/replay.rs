//! Takes values down through the detours that the requests of an earlier sweep took.

use std::collections::BTreeMap;

use bytemuck::Pod;

use super::arcs::Detour;
use super::buckets::concatenate;
use crate::batch::Context;
use crate::error::Outcome;
use crate::memory::{Sequence, Writer};

pub(crate) struct Replay<'a, T> {
    /// The detours that are still to come.
    detours: &'a [Detour],
    /// The values of the requests in each bucket.
    buckets: BTreeMap<usize, Sequence<T>>,
}

impl<'a, T: Pod> Replay<'a, T> {
    pub(crate) fn new(detours: &'a [Detour]) -> Self {
        Self { detours, buckets: BTreeMap::new() }
    }

    /// Turns the values that the arcs of the level above lead to into those of the nodes of `level`.
    pub(crate) fn arriving(
        &mut self,
        context: &Context,
        level: usize,
        mut values: Sequence<T>,
    ) -> Outcome<Sequence<T>> {
        while let [detour, later @ ..] = self.detours
            && detour.level() == level
        {
            self.detours = later;
            values = match detour {
                Detour::Return { bucket, .. } => {
                    concatenate(context, [values, self.buckets.remove(bucket).unwrap_or_default()])?
                }
                Detour::Leave { first_bucket, route, .. } => {
                    let mut parts: Vec<Writer<T>> = context.split(3);
                    let (mut route, mut values) = (route.reader(), values.into_reader());
                    while let Some(entries) = route.next(usize::MAX)? {
                        for &part in entries {
                            parts[usize::from(part)].write(&values.row::<1>()?)?;
                        }
                    }
                    for (part, bucket) in parts.into_iter().zip(*first_bucket..) {
                        if part.len() > 0 {
                            self.buckets.insert(bucket, part.finish()?);
                        }
                    }
                    self.buckets.remove(first_bucket).unwrap_or_default()
                }
            };
        }
        Ok(values)
    }
}
