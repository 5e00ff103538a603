//! The fixed point of an until or a release, computed in turns.
//!
//! Both start with a backward saturation, which finds the states from which a path inside a set leads
//! to a *seed*. A release also holds where a path stays inside the set for ever. Those states are what
//! is left of the others once every state with no successor among them has been removed, again and
//! again.

use std::time::{Duration, Instant};

use strata_api::{BddBackend, Direction, Result};

use super::bounds::Bounds;
use super::formula::{PathFormula, TRUE};
use crate::analyses::context::{Context, Jumps};
use crate::analyses::reached::Reached;

/// A backend's own search first pauses after this many steps, and then after twice as many each time.
const FIRST_STEPS: u64 = 1 << 17;
/// An unfinished set is handed to the operators above only if it has at most this many times the nodes
/// that the fixed point started from. Such sets can be far larger than the final one.
const MOST_GROWTH: u64 = 4;

pub struct FixedPoint<B: BddBackend> {
    /// Whether it includes the states from which a path stays inside the set for ever.
    may_stay: bool,
    jumps: Jumps,
    seeds: B::Bdd,
    /// The set that a path must stay in. It includes the seeds.
    within: B::Bdd,
    /// The states that are known to lead to a seed.
    found: B::Bdd,
    stage: Stage<B::Bdd>,
    /// The round in which it last ran, and the time that it has had in that round.
    spent: (u64, Duration),
}

enum Stage<Bdd> {
    /// The saturation goes on, and next pauses after this many steps.
    Saturating(u64),
    /// A path from these states may stay inside the set for ever.
    Removing(Bdd),
    Complete,
}

/// The time that each fixed point gets in one round.
#[derive(Clone, Copy)]
pub struct Turn {
    pub round: u64,
    pub time: Duration,
}

impl<B: BddBackend> FixedPoint<B> {
    /// The position in `earlier` of the fixed point with these inputs. If there is none, it is added.
    pub fn resume(
        earlier: &mut Vec<Self>,
        path: PathFormula,
        (seeds, within): (&B::Bdd, &B::Bdd),
        reached: &Reached<B>,
    ) -> Result<usize> {
        let Context { backend, is_acyclic, .. } = *reached.context;
        for (at, other) in earlier.iter().enumerate() {
            if backend.equal(&other.seeds, seeds)? && backend.equal(&other.within, within)? {
                return Ok(at);
            }
        }
        let may_stay = path.is_release && !is_acyclic;
        let is_free =
            path.hold == TRUE || reached.is_complete && backend.equal(within, &reached.states)?;
        let jumps = if is_free { Jumps::Allowed } else { Jumps::Forbidden };
        let stage = if backend.equal(seeds, within)? {
            Stage::Complete
        } else if backend.as_constant(seeds) != Some(false) {
            Stage::Saturating(FIRST_STEPS)
        } else if may_stay {
            Stage::Removing(within.clone())
        } else {
            Stage::Complete
        };
        let (seeds, within, found) = (seeds.clone(), within.clone(), seeds.clone());
        earlier.push(Self {
            may_stay,
            jumps,
            seeds,
            within,
            found,
            stage,
            spent: (0, Duration::ZERO),
        });
        Ok(earlier.len() - 1)
    }

    /// Goes on until it is complete, or its turn is over, or it has decided all states of `focus`.
    pub fn advance(
        &mut self,
        turn: Turn,
        focus: Option<&B::Bdd>,
        context: &Context<B>,
    ) -> Result<()> {
        let before = if self.spent.0 == turn.round { self.spent.1 } else { Duration::ZERO };
        let (start, system) = (Instant::now(), context.system);
        let (mut closure, mut has_started) =
            (context.closure(Direction::Backward, self.jumps), false);
        while before + start.elapsed() < turn.time && !self.decides(focus, context)? {
            context.poll()?;
            match &mut self.stage {
                Stage::Complete => break,
                Stage::Saturating(steps) => {
                    if !std::mem::replace(&mut has_started, true) {
                        closure.start(&self.found, &self.within)?;
                    }
                    let is_closed = closure.advance(*steps)?;
                    (self.found, *steps) = (closure.states(), steps.saturating_mul(2));
                    if is_closed && self.may_stay {
                        self.stage = Stage::Removing(system.difference(&self.within, &self.found)?);
                    } else if is_closed {
                        self.stage = Stage::Complete;
                    }
                }
                Stage::Removing(staying) => {
                    let fewer = context.clusters()?.leading_to(staying, staying)?;
                    if system.is_empty(&fewer) || context.backend.equal(&fewer, staying)? {
                        self.found = system.union(&self.found, &fewer)?;
                        self.stage = Stage::Complete;
                    } else {
                        *staying = fewer;
                    }
                }
            }
        }
        self.spent = (turn.round, before + start.elapsed());
        Ok(())
    }

    /// What is known of the fixed point, in `focus` or else everywhere.
    pub fn bounds(&self, focus: Option<&B::Bdd>, context: &Context<B>) -> Result<Bounds<B>> {
        let Context { backend, system, .. } = *context;
        let cut = |states: &B::Bdd| {
            focus.map_or(Ok(states.clone()), |it| system.intersection(states, it))
        };
        let is_handy = |states: &B::Bdd| -> Result<bool> {
            let at_first = || {
                Ok::<u64, strata_api::Error>(
                    context.nodes(&self.seeds)? + context.nodes(&self.within)?,
                )
            };
            Ok(focus.is_some() || context.nodes(states)? <= MOST_GROWTH * at_first()?)
        };
        let (surely, maybe) = match &self.stage {
            Stage::Complete => return Ok(Bounds::exactly(cut(&self.found)?)),
            Stage::Saturating(_) if !is_handy(&self.found)? => (&self.seeds, cut(&self.within)?),
            Stage::Removing(staying) if is_handy(staying)? => {
                (&self.found, system.union(&cut(&self.found)?, &cut(staying)?)?)
            }
            _ => (&self.found, cut(&self.within)?),
        };
        Bounds::between(cut(surely)?, maybe, backend)
    }

    fn decides(&self, focus: Option<&B::Bdd>, context: &Context<B>) -> Result<bool> {
        Ok(focus.is_some() && self.bounds(focus, context)?.is_exact())
    }
}
