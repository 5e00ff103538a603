//! Decides whether every transition can always fire again.
//!
//! That is so exactly if every *bottom component*, which no step leaves, enables every transition
//! somewhere. Two methods take turns, and the first to finish decides. One goes from component to
//! component, and suits a model that has few. The other takes one transition at a time, and searches
//! backward from the states that enable it.

use strata_api::{BddBackend, Direction, Result};

use super::walks::wander;
use crate::analyses::context::{Context, Jumps};
use crate::analyses::reached::Reached;

/// How far the question has come. It can be interrupted at any point.
pub struct Liveness<B: BddBackend> {
    /// A set that no step leaves, and that includes every bottom component that is still in doubt.
    rest: B::Bdd,
    /// The states of `rest` among which the next pivot is picked.
    candidates: B::Bdd,
    pivots: usize,
    /// The transitions before this one can always fire again.
    transitions: usize,
}

impl<B: BddBackend> Liveness<B> {
    pub fn new(reached: &Reached<B>) -> Self {
        let (rest, candidates) = (reached.states.clone(), reached.context.initial.clone());
        Self { rest, candidates, pivots: 0, transitions: 0 }
    }

    pub fn decide(&mut self, context: &Context<B>) -> Result<bool> {
        while !context.system.is_empty(&self.rest)
            && self.transitions < context.explicit.transitions()
        {
            let is_live = match self.pivots <= self.transitions + 1 {
                true => self.try_pivot(context)?,
                false => self.try_transition(context)?,
            };
            if !is_live {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns false if a pivot can never enable some transition. Otherwise it removes the states that
    /// reach the pivot: if a bottom component is among them, it is all that the pivot reaches.
    fn try_pivot(&mut self, context: &Context<B>) -> Result<bool> {
        let Context { backend, encoded, system, .. } = *context;
        // A long walk is likely to end in a bottom component.
        let pivot = wander(context.explicit, context.pick(&self.candidates)?, self.pivots as u64);
        let pivot = context.singleton(&pivot)?;
        let ahead = context.close(&pivot, &self.rest, Direction::Forward, Jumps::Allowed)?;
        let ahead = Reached::new(context, ahead, false)?;
        for transition in 0..context.explicit.transitions() {
            context.poll()?;
            if !ahead.meets(&encoded.guard(backend, transition)?)? {
                return Ok(false);
            }
        }
        let behind = context.close(&pivot, &self.rest, Direction::Backward, Jumps::Allowed)?;
        let (rest, deeper) =
            (system.difference(&self.rest, &behind)?, system.difference(&ahead.states, &behind)?);
        self.candidates = if system.is_empty(&deeper) { rest.clone() } else { deeper };
        (self.rest, self.pivots) = (rest, self.pivots + 1);
        Ok(true)
    }

    fn try_transition(&mut self, context: &Context<B>) -> Result<bool> {
        let guard = context.encoded.guard(context.backend, self.transitions)?;
        let leading = context.close(&guard, &self.rest, Direction::Backward, Jumps::Allowed)?;
        let is_live = context.backend.equal(&leading, &self.rest)?;
        self.transitions += usize::from(is_live);
        Ok(is_live)
    }
}
