//! Describes attractors one at a time, by the names in the model.

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigUint;
use strata_api::{BddBackend, Direction, Result};

use super::classes::{Classes, single};
use super::explorer::Explorer;
use super::ranges::ranges;
use super::space::Space;
use crate::analyses::States;

/// One attractor: its size, and the values that each place or variable takes in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attractor {
    names: Arc<[Box<str>]>,
    ranges: Vec<(u32, u32)>,
    size: BigUint,
    is_fixed_point: bool,
}

impl Attractor {
    /// The number of its states.
    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// Whether it is one state with no successor.
    pub fn is_fixed_point(&self) -> bool {
        self.is_fixed_point
    }

    /// The name of each place or variable, in the order of the model, with the least and the greatest
    /// value that it takes. A variable oscillates if those differ.
    pub fn values(&self) -> impl ExactSizeIterator<Item = (&str, RangeInclusive<u32>)> {
        self.names.iter().zip(&self.ranges).map(|(name, &(least, most))| (&**name, least..=most))
    }
}

/// The sets that attractors are listed from.
pub struct Source<'a, B: BddBackend> {
    pub space: Space<'a, B>,
    pub fixed_points: States<'a, B>,
    /// One state of each attractor that is not a fixed point.
    pub representatives: States<'a, B>,
    pub states: States<'a, B>,
    /// No attractor has states in two of these.
    pub classes: Classes,
}

pub struct Listing<'a, B: BddBackend> {
    source: &'a Source<'a, B>,
    names: Arc<[Box<str>]>,
    /// The fixed points and the representatives that have not been listed.
    rest: [B::Bdd; 2],
    /// How many more attractors are wanted.
    left: usize,
    /// How many of those are to be cyclic, once that has been worked out.
    cyclic: Option<usize>,
    /// It is made when it is first needed.
    forward: Option<Explorer<'a, B>>,
}

impl<'a, B: BddBackend> Listing<'a, B> {
    pub fn new(source: &'a Source<'a, B>, most: usize) -> Self {
        let variables = source.space.encoded.model().variables.iter();
        Self {
            source,
            names: variables.map(|variable| variable.label().into()).collect(),
            rest: [source.fixed_points.bdd.clone(), source.representatives.bdd.clone()],
            left: most,
            cyclic: None,
            forward: None,
        }
    }

    fn describe_next(&mut self) -> Result<Option<Attractor>> {
        let space @ Space { backend, system, encoded, .. } = self.source.space;
        if self.cyclic.is_none() {
            let all = usize::try_from(self.source.representatives.count()?.states);
            self.cyclic = Some(all.unwrap_or(usize::MAX).min(self.left / 2));
        }
        let is_fixed_point = Some(self.left) > self.cyclic && !system.is_empty(&self.rest[0]);
        let rest = &mut self.rest[usize::from(!is_fixed_point)];
        let Some(picked) = backend.pick(rest)? else { return Ok(None) };
        let state = single(space, &picked)?;
        *rest = system.difference(rest, &state)?;
        let (ranges, size) = if is_fixed_point {
            let values = encoded.pick(backend, &state)?.into_iter().flatten();
            (values.map(|value| (value, value)).collect(), 1u8.into())
        } else {
            let states = self.attractor_of(&state)?;
            (ranges(space, &states)?, backend.count(&states)?.states)
        };
        Ok(Some(Attractor { names: Arc::clone(&self.names), ranges, size, is_fixed_point }))
    }

    /// An attractor that has its class to itself needs no search.
    fn attractor_of(&mut self, representative: &B::Bdd) -> Result<B::Bdd> {
        let Source { space, fixed_points, representatives, states, classes } = self.source;
        let Space { backend, system, .. } = *space;
        let class = classes.of(*space, representative)?;
        if backend.equal(&system.intersection(&representatives.bdd, &class)?, representative)? {
            return system
                .difference(&system.intersection(&states.bdd, &class)?, &fixed_points.bdd);
        }
        let forward = match &mut self.forward {
            Some(forward) => forward,
            none => none.insert(Explorer::new(*space, Direction::Forward)?),
        };
        forward.start(representative, &backend.constant(true)?)?;
        while !forward.advance(u64::MAX)? {}
        Ok(forward.states())
    }
}

impl<B: BddBackend> Iterator for Listing<'_, B> {
    type Item = Result<Attractor>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = (self.left > 0).then(|| self.describe_next())?.transpose();
        self.left = if matches!(next, Some(Ok(_))) { self.left - 1 } else { 0 };
        next
    }
}
