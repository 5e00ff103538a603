//! Strongly connected components, by the Chain algorithm (Larsen and others, 2023).
//!
//! A pivot's component is what reaches it within its forward set. That leaves two regions, and no
//! component crosses their border. The next pivots follow a chain: from the last states that the
//! forward search found, and from the component's predecessors.
//!
//! Deadlocks are components of one state, and are removed first. So is every state that this
//! leaves with no successor, or that has no predecessor, which spares each of them a pivot.
//!
//! Every region is convex: no path leaves it and comes back. Both searches rely on that.

use num_bigint::BigUint;
use strata_api::{BddBackend, Error, Result, Var};

use super::Context;
use super::symbolic::{Direction, System};

/// The components that needed a pivot. Every other state is a component of its own.
pub struct Components<B: BddBackend> {
    pivots: u64,
    states: B::Bdd,
}

impl<B: BddBackend> Components<B> {
    /// The number of all components, given that of all states.
    pub fn count(&self, backend: &B, states: &BigUint) -> Result<BigUint> {
        Ok(states - backend.count(&self.states)?.states + self.pivots)
    }
}

/// Whole components that are still to be told apart.
struct Region<B: BddBackend> {
    states: B::Bdd,
    /// Where to look for a pivot first.
    hint: Hint<B>,
}

enum Hint<B: BddBackend> {
    /// The region follows a component, so it may have new states with no predecessor.
    Among(B::Bdd),
    /// The region precedes this component, so it may have new states with no successor.
    Before(B::Bdd),
}

pub fn components<B: BddBackend>(
    system: &System<B>,
    reached: &B::Bdd,
    context: &Context,
) -> Result<Components<B>> {
    let backend = system.backend;
    let mut found = Components { pivots: 0, states: backend.constant(false)? };
    let states = trim(system, reached.clone(), Direction::Backward, context)?;
    let mut regions: Vec<Region<B>> =
        vec![Region { states, hint: Hint::Among(backend.constant(false)?) }];
    while let Some(Region { states, hint }) = regions.pop() {
        let direction =
            if matches!(hint, Hint::Among(_)) { Direction::Forward } else { Direction::Backward };
        let states = trim(system, states, direction, context)?;
        if system.is_empty(&states) {
            continue;
        }
        let pivot = pivot(system, &states, hint)?;
        let (forward, last) = forward(system, &pivot, &states, context)?;
        let (component, after) = backward(system, pivot, &forward, context)?;
        found = Components {
            pivots: found.pivots + 1,
            states: system.union(&found.states, &component)?,
        };
        regions.push(Region {
            states: system.difference(&states, &forward)?,
            hint: Hint::Before(component),
        });
        regions.push(Region { states: after, hint: Hint::Among(last) });
        context.progress(|| {
            Ok(format!("pivot {}, {} nodes", found.pivots, backend.nodes(&states)?))
        })?;
    }
    Ok(found)
}

/// The largest subset of `states` that lies within its own image.
fn trim<B: BddBackend>(
    system: &System<B>,
    mut states: B::Bdd,
    direction: Direction,
    context: &Context,
) -> Result<B::Bdd> {
    let mut relations: Vec<usize> = system.relations().collect();
    while !system.is_empty(&states) {
        let mut loose = states.clone();
        let mut still_useful: Vec<usize> = Vec::with_capacity(relations.len());
        for relation in relations {
            let image = system.image(&states, relation, direction)?;
            loose = system.difference(&loose, &image)?;
            if system.is_empty(&loose) {
                return Ok(states);
            }
            still_useful.extend((!system.is_empty(&image)).then_some(relation));
        }
        relations = still_useful;
        states = system.difference(&states, &loose)?;
        context.progress(|| {
            Ok(format!("removing single states, {} nodes", system.backend.nodes(&states)?))
        })?;
    }
    Ok(states)
}

/// One of `states`, which is not empty.
fn pivot<B: BddBackend>(system: &System<B>, states: &B::Bdd, hint: Hint<B>) -> Result<B::Bdd> {
    let backend = system.backend;
    let hinted = match hint {
        Hint::Among(last) => last,
        Hint::Before(component) => system.whole_image(&component, Direction::Backward)?,
    };
    let preferred = system.intersection(&hinted, states)?;
    let picked = backend.pick(if system.is_empty(&preferred) { states } else { &preferred })?;
    let picked = picked
        .ok_or_else(|| Error::Failed("no state was picked from a set that has one".into()))?;
    let current = (0..backend.config().variables).step_by(2);
    let literals: Vec<(Var, bool)> =
        current.map(|var| (var, picked.binary_search(&var).is_ok())).collect();
    backend.cube(&literals)
}

/// What `pivot` reaches within `region`, and the part of it that the last pass added.
///
/// A path that has left the region stays out, so it is enough to cut the set back once a pass.
fn forward<B: BddBackend>(
    system: &System<B>,
    pivot: &B::Bdd,
    region: &B::Bdd,
    context: &Context,
) -> Result<(B::Bdd, B::Bdd)> {
    let backend = system.backend;
    let mut agenda = system.agenda(Direction::Forward);
    let (mut earlier, mut reached) = (backend.constant(false)?, pivot.clone());
    while agenda.rewind() && !backend.equal(&reached, region)? {
        let mut grown = reached.clone();
        while let Some(relation) = agenda.take() {
            if system.extend(&mut grown, relation)? {
                agenda.fired(relation);
            }
        }
        grown = system.intersection(&grown, region)?;
        if backend.equal(&grown, &reached)? {
            break;
        }
        earlier = std::mem::replace(&mut reached, grown);
        context
            .progress(|| Ok(format!("searching forward, {} nodes", backend.nodes(&reached)?)))?;
    }
    let last = system.difference(&reached, &earlier)?;
    Ok((reached, last))
}

/// What reaches `pivot` within `region`, and the rest of the region.
fn backward<B: BddBackend>(
    system: &System<B>,
    pivot: B::Bdd,
    region: &B::Bdd,
    context: &Context,
) -> Result<(B::Bdd, B::Bdd)> {
    let mut agenda = system.agenda(Direction::Backward);
    let (mut rest, mut reached) = (system.difference(region, &pivot)?, pivot);
    while !system.is_empty(&rest) {
        let Some(relation) = agenda.take().or_else(|| agenda.rewind().then(|| agenda.take())?)
        else {
            break;
        };
        let new =
            system.intersection(&system.image(&reached, relation, Direction::Backward)?, &rest)?;
        if !system.is_empty(&new) {
            (reached, rest) = (system.union(&reached, &new)?, system.difference(&rest, &new)?);
            agenda.fired(relation);
            context.progress(|| {
                Ok(format!("searching backward, {} nodes", system.backend.nodes(&reached)?))
            })?;
        }
    }
    Ok((reached, rest))
}
