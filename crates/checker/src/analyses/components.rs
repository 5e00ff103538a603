//! Strongly connected components, by the Chain algorithm (Larsen and others, 2023).
//!
//! The algorithm picks one state of a region, the *pivot*, and finds the states that it reaches. Those
//! of them that reach the pivot again are its component. This leaves two smaller regions: the other
//! states that the pivot reaches, and the states that it does not reach. Each is decomposed in turn.
//! The next pivot in the first is among the states that the forward search found last. In the second
//! it is a predecessor of the component.
//!
//! A state with no successor or no predecessor in its region is a component of its own. Such states,
//! deadlocks among them, are removed all at once, so that they need no pivot each.

use num_bigint::BigUint;
use strata_api::{BddBackend, Error, Result, Var};

use super::region::Region;
use super::state_space::StateSpace;
use super::states::States;
use crate::encode::{Direction, TransitionSystem};
use crate::environment::Environment;

/// The strongly connected components of the reachable states.
pub struct Components<'a, B: BddBackend> {
    reachable: &'a States<'a, B>,
    /// The number of components that were found from a pivot.
    pivots: u64,
    /// The states of those components. Every other reachable state is a component of its own.
    covered: States<'a, B>,
}

impl<B: BddBackend> StateSpace<'_, B> {
    /// Decomposes the reachable states into strongly connected components.
    ///
    /// The components that have a cycle are found one at a time, so this can take far longer than
    /// the search for the reachable states.
    pub fn components(&self) -> Result<Components<'_, B>> {
        let reachable = &self.reachable;
        let (pivots, covered) = decompose(&self.system, &reachable.bdd, self.environment)?;
        Ok(Components { reachable, pivots, covered: reachable.with_bdd(covered) })
    }
}

impl<B: BddBackend> Components<'_, B> {
    /// The number of components. A state that lies on no cycle counts as one.
    pub fn count(&self) -> Result<BigUint> {
        Ok(self.reachable.count()?.states - self.covered.count()?.states + self.pivots)
    }
}

/// How a region was split off, which says where to look for its pivot.
enum Origin<'a, B: BddBackend> {
    /// The last pivot reaches the region, and the forward search from it ended in these states.
    After(B::Bdd),
    /// The last pivot does not reach the region. This is the component of that pivot.
    Before(Region<'a, B>),
}

/// Returns the number of pivots, and the states of their components.
fn decompose<B: BddBackend>(
    system: &TransitionSystem<B>,
    reached: &B::Bdd,
    environment: &dyn Environment,
) -> Result<(u64, B::Bdd)> {
    let (backend, none) = (system.backend, system.backend.constant(false)?);
    let (mut pivots, mut covered) = (0u64, none.clone());
    let mut whole = Region::new(system, reached.clone(), environment);
    whole.trim(Direction::Backward)?;
    let mut open: Vec<(Region<B>, Origin<B>)> = vec![(whole, Origin::After(none))];
    while let Some((mut region, origin)) = open.pop() {
        // Only on the side where a component was removed can states have lost their last neighbour.
        region.trim(match origin {
            Origin::After(_) => Direction::Forward,
            Origin::Before(_) => Direction::Backward,
        })?;
        if system.is_empty(&region.states) {
            continue;
        }
        let hint = match origin {
            Origin::After(last) => last,
            Origin::Before(component) => component.predecessors()?,
        };
        let pivot = pivot(system, &region.states, &hint)?;
        let (forward, last) = region.forward(&pivot)?;
        let before = system.difference(&region.states, &forward)?;
        let (component, after) = region.part(forward).backward(pivot)?;
        pivots += 1;
        covered = system.union(&covered, &component)?;
        open.push((region.part(before), Origin::Before(region.part(component))));
        open.push((region.part(after), Origin::After(last)));
        environment.progress(&|| {
            Ok(format!("pivot {pivots}, {} nodes", backend.nodes(&region.states)?))
        })?;
    }
    Ok((pivots, covered))
}

/// Picks one of `states`, which must not be empty. It prefers a state that is also in `hint`.
fn pivot<B: BddBackend>(
    system: &TransitionSystem<B>,
    states: &B::Bdd,
    hint: &B::Bdd,
) -> Result<B::Bdd> {
    let backend = system.backend;
    let preferred = system.intersection(hint, states)?;
    let picked = backend.pick(if system.is_empty(&preferred) { states } else { &preferred })?;
    let picked = picked
        .ok_or_else(|| Error::Failed("no state was picked from a set that has one".into()))?;
    let current = (0..backend.config().variables).step_by(2);
    let literals: Vec<(Var, bool)> =
        current.map(|var| (var, picked.binary_search(&var).is_ok())).collect();
    backend.cube(&literals)
}
