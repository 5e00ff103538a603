//! Finds the fixed points, and the first candidates for the other attractors.

use std::cmp::Reverse;

use strata_api::{BddBackend, Direction, Result};
use strata_models::Dynamics;

use super::feedback::negative_feedback_set;
use super::finder::{Finder, Stage};
use super::regulation::{Gene, Regulation};
use super::space::Space;
use super::walk::Walk;

impl<B: BddBackend> Finder<'_, '_, B> {
    pub fn find_first_candidates(&mut self) -> Result<Stage> {
        let space @ Space { system, encoded, reachable, .. } = self.space;
        if system.is_empty(reachable) {
            return Ok(Stage::Done);
        }
        match &encoded.model().dynamics {
            Dynamics::Network(rules) if !encoded.is_synchronous() => {
                let regulation = Regulation::new(space, rules)?;
                let is_feedback = negative_feedback_set(&regulation.regulators);
                let (fixed_points, candidates) = resting(space, &regulation, &is_feedback)?;
                let walk = Walk::new(space, regulation, &candidates)?;
                self.walk = Some(walk.with_restless(is_feedback));
                (self.sets.fixed_points, self.sets.candidates) = (fixed_points, candidates);
                Ok(Stage::Walk)
            }
            Dynamics::Network(_) => {
                self.sets.fixed_points = self.deadlocks()?;
                self.sets.region = on_cycles(space)?;
                self.sets.candidates = self.sets.region.clone();
                Ok(Stage::Pivots(0))
            }
            Dynamics::Net(_) => {
                self.sets.fixed_points = self.deadlocks()?;
                self.sets.region = reachable.clone();
                self.sets.candidates = system.difference(reachable, &self.sets.fixed_points)?;
                Ok(Stage::Basin)
            }
        }
    }
}

/// The fixed points of an asynchronous network, and its candidates.
///
/// Suppose that each gene of a negative feedback vertex set could move in only one direction. Then these
/// genes would come to rest on every path. So could the others, since a network with no negative cycle
/// can always reach a fixed point. Such a path is also one of the true network, and cannot leave an
/// attractor. So every attractor has a state in which only the forbidden moves are possible.
fn resting<B: BddBackend>(
    space: Space<B>,
    regulation: &Regulation<B>,
    is_feedback: &[bool],
) -> Result<(B::Bdd, B::Bdd)> {
    let Space { backend, system, encoded, environment, .. } = space;
    let mut genes: Vec<(&Gene<B>, bool)> =
        regulation.genes.iter().zip(is_feedback.iter().copied()).collect();
    // The set grows from the terminals up, so each subtraction visits only its top levels.
    genes.sort_by_key(|(gene, _)| Reverse(gene.span));
    let (mut resting, mut forbidden) = (backend.constant(true)?, Vec::new());
    for (done, &(Gene { rises, falls, .. }, is_feedback)) in genes.iter().enumerate() {
        let allowed = if !is_feedback {
            system.union(rises, falls)?
        } else if space.count(rises)? > space.count(falls)? {
            // The commoner move stays allowed, which leaves fewer states at rest.
            forbidden.push(falls);
            rises.clone()
        } else {
            forbidden.push(rises);
            falls.clone()
        };
        resting = system.difference(&resting, &allowed)?;
        environment.progress(&|| {
            Ok(format!("rule {} of {}, {} nodes", done + 1, genes.len(), backend.nodes(&resting)?))
        })?;
    }
    let mut literals = Vec::new();
    for (&variable, &level) in &regulation.constants {
        let digits = encoded.digits(variable).into_iter().rev();
        literals.extend(digits.zip(0..).map(|(var, at)| (var, level >> at & 1 == 1)));
    }
    literals.sort_unstable();
    let possible = system.intersection(space.reachable, &backend.cube(&literals)?)?;
    let resting = system.intersection(&resting, &possible)?;
    let fixed_points = (forbidden.into_iter())
        .try_fold(resting.clone(), |states, moving| system.difference(&states, moving))?;
    let candidates = system.difference(&resting, &fixed_points)?;
    Ok((fixed_points, candidates))
}

/// The states of a synchronous network that lie on cycles. A state has at most one successor, so those
/// are the ones that remain after any number of steps. A fixed point has no step, and drops out.
fn on_cycles<B: BddBackend>(space: Space<B>) -> Result<B::Bdd> {
    let Space { backend, system, environment, .. } = space;
    environment.phase("finding the cycles");
    let mut states = space.reachable.clone();
    for step in 1u64.. {
        let later = system.joined_image(&states, system.relations(), Direction::Forward)?;
        if backend.equal(&later, &states)? {
            break;
        }
        states = later;
        environment.progress(&|| Ok(format!("step {step}, {} nodes", backend.nodes(&states)?)))?;
    }
    Ok(states)
}
