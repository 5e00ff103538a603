//! Attractors: the strongly connected components that no step leaves.
//!
//! The fixed points are found all at once. For the other attractors, which we call *cyclic*, we keep a
//! set of *candidates*: states among which every cyclic attractor has at least one. The set shrinks
//! until it has exactly one state of each, its *representative*. So attractors are never listed in
//! order to be counted.
//!
//! | Step | File |
//! |---|---|
//! | In an asynchronous network, constants are propagated. | `regulation.rs` |
//! | A few variables that break all negative cycles are chosen. | `feedback.rs` |
//! | They give the first candidates. Nets and synchronous networks start with more. | `candidates.rs` |
//! | All candidates take the same random walk, on which most of them meet. | `walk.rs`, with `route.rs`, `updates.rs` and `lanes.rs` |
//! | A forward search finds all that the candidates reach. | `enclosure.rs` |
//! | The candidates that reach another one, or a fixed point, are removed. | `representatives.rs` |
//!
//! `finder.rs` runs these steps, and `listing.rs` describes single attractors afterwards.

mod candidates;
mod classes;
mod enclosure;
mod explorer;
mod feedback;
mod finder;
mod lanes;
mod listing;
mod ranges;
mod regulation;
mod representatives;
mod route;
mod searches;
mod searching;
mod space;
#[cfg(test)]
mod tests;
mod trial;
mod updates;
mod walk;

use num_bigint::BigUint;
use strata_api::{BddBackend, Result};

use self::finder::{Finder, Sets};
pub use self::listing::Attractor;
use self::listing::{Listing, Source};
use self::space::Space;
pub use self::trial::purpose_for_attractors;
use super::state_space::StateSpace;
use super::states::States;
use crate::search::AnalysisCheckpoint;

/// The attractors among the reachable states: the sets that no step leaves, and in which every state
/// reaches every other. A fixed point, or a deadlock of a net, is an attractor of one state.
pub struct Attractors<'a, B: BddBackend>(Source<'a, B>);

impl<B: BddBackend> StateSpace<'_, B> {
    /// Finds the attractors. The time depends on the sizes of the BDDs, and not on how many
    /// attractors or states there are.
    pub fn attractors(&self) -> Result<Attractors<'_, B>> {
        self.attractors_with(None)
    }

    /// Does the same, goes on from `checkpoint`, and saves its progress there.
    #[doc(hidden)]
    pub fn attractors_with(
        &self,
        checkpoint: Option<&mut AnalysisCheckpoint>,
    ) -> Result<Attractors<'_, B>> {
        let mut finder = Finder::new(self, checkpoint)?;
        finder.run()?;
        let (Sets { fixed_points, representatives, cyclic, .. }, classes) = finder.finish();
        let set = |bdd: B::Bdd| self.reachable.with_bdd(bdd);
        Ok(Attractors(Source {
            space: Space::of(self),
            states: set(self.system.union(&fixed_points, &cyclic)?),
            fixed_points: set(fixed_points),
            representatives: set(representatives),
            classes,
        }))
    }
}

impl<'a, B: BddBackend> Attractors<'a, B> {
    /// The number of attractors, fixed points included.
    pub fn count(&self) -> Result<BigUint> {
        Ok(self.0.fixed_points.count()?.states + self.0.representatives.count()?.states)
    }

    /// The states of all attractors.
    pub fn states(&self) -> &States<'a, B> {
        &self.0.states
    }

    /// The states that have no successor.
    pub fn fixed_points(&self) -> &States<'a, B> {
        &self.0.fixed_points
    }

    /// Describes `most` attractors, or all if there are fewer. The fixed points come first. If not
    /// all fit, the fixed points and the others share the list equally, as far as there are enough.
    pub fn first(&self, most: usize) -> impl Iterator<Item = Result<Attractor>> {
        Listing::new(&self.0, most)
    }
}
