//! Strongly connected components, by the Chain algorithm (Larsen and others, 2023).
//!
//! A pivot's component is what reaches it within its forward set. That leaves two regions, and no
//! component crosses their border. The next pivots follow a chain: from the last states that the
//! forward search found, and from the component's predecessors.
//!
//! Deadlocks are components of one state, and are removed first. So is every state that this
//! leaves with no successor, or that has no predecessor, which spares each of them a pivot.

use num_bigint::BigUint;
use strata_api::{BddBackend, Error, Result, Var};

use super::check::{self, Timed};
use super::options::Order;
use super::region::Region;
use super::symbolic::{Direction, System};
use super::{About, Answer, Context, Definition, Reads, Request};

pub struct Scc;

impl Definition for Scc {
    const ABOUT: About = About {
        summary: "Count the strongly connected components of the reachable states",
        examples: &["network.sbml --mem 512M", "net.pnml --order force --backend all"],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["states", "nodes", "sccs"],
        starts_with: Some("reach"),
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        check::run::<B>(request, Timed::Conclusion, context, |_, system, reached| {
            let (backend, _) = (system.backend, system.take_steps());
            let count = backend.count(reached)?;
            context.phase("finding the components");
            let found = context.timed(backend, || components(&system, reached, context))?;
            let sccs = Some(found.count(backend, &count.states)?.to_string());
            Ok(Answer { sccs, ..Answer::of_states(count, system.take_steps()) })
        })
    }
}

/// The components that needed a pivot. Every other state is a component of its own.
struct Components<B: BddBackend> {
    pivots: u64,
    states: B::Bdd,
}

impl<B: BddBackend> Components<B> {
    /// The number of all components, given that of all states.
    fn count(&self, backend: &B, states: &BigUint) -> Result<BigUint> {
        Ok(states - backend.count(&self.states)?.states + self.pivots)
    }
}

/// How a region came about, which says where to look for its pivot.
enum Origin<'a, B: BddBackend> {
    /// It follows a component, and the forward search ended in these states.
    After(B::Bdd),
    /// It may precede this component.
    Before(Region<'a, B>),
}

fn components<B: BddBackend>(
    system: &System<B>,
    reached: &B::Bdd,
    context: &Context,
) -> Result<Components<B>> {
    let (backend, none) = (system.backend, system.backend.constant(false)?);
    let mut found = Components { pivots: 0, states: none.clone() };
    let mut whole = Region::new(system, reached.clone(), context);
    whole.trim(Direction::Backward)?;
    let mut open: Vec<(Region<B>, Origin<B>)> = vec![(whole, Origin::After(none))];
    while let Some((mut region, origin)) = open.pop() {
        // Only the side from which a component was cut can have new loose ends.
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
        found.pivots += 1;
        found.states = system.union(&found.states, &component)?;
        open.push((region.part(before), Origin::Before(region.part(component))));
        open.push((region.part(after), Origin::After(last)));
        context.progress(|| {
            Ok(format!("pivot {}, {} nodes", found.pivots, backend.nodes(&region.states)?))
        })?;
    }
    Ok(found)
}

/// One of `states`, which is not empty, and one of `hint` too if there is such.
fn pivot<B: BddBackend>(system: &System<B>, states: &B::Bdd, hint: &B::Bdd) -> Result<B::Bdd> {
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
