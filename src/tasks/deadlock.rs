//! Deadlocks: the reachable states with no successor, S \ Prev(S).

use strata_api::{BddBackend, Result};

use super::Context;
use super::symbolic::{Direction, System};

/// `reached` must be closed under the relations.
///
/// Within such a set, Prev(S) is where a relation is enabled at all. So of several relations each
/// takes the product with true, whose cost does not depend on S. A joint one takes it with S.
pub fn deadlocks<B: BddBackend>(
    system: &System<B>,
    reached: &B::Bdd,
    context: &Context,
) -> Result<B::Bdd> {
    let (backend, relations) = (system.backend, system.relations().len());
    let targets = if relations == 1 { reached.clone() } else { backend.constant(true)? };
    let mut stuck = reached.clone();
    for relation in system.relations() {
        if system.is_empty(&stuck) {
            break;
        }
        stuck =
            system.difference(&stuck, &system.image(&targets, relation, Direction::Backward)?)?;
        context.progress(|| {
            Ok(format!(
                "relation {} of {relations}, {} nodes",
                relation + 1,
                backend.nodes(&stuck)?
            ))
        })?;
    }
    Ok(stuck)
}
