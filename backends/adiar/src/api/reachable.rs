//! All the states that a set can reach.

use super::relation::check_is_set;
use crate::diagram::Handle;
use crate::operations::{OrderFollower, Search};
use crate::transition::Direction;
use crate::{Bdd, Engine, Relation, Result};

/// A search for the states that a set reaches, or that reach it, in any number of steps.
///
/// A hybrid engine saturates node by node, in nearly all the memory that is free. If the nodes
/// outgrow that, it goes on with most of them on disk. Other engines compute one image after another.
/// Give it one relation for each transition, with a small support.
///
/// ```
/// use strata_adiar::{Engine, Error, Reachability, Relation};
///
/// let engine = Engine::new(16 << 20)?;
/// let (a, b) = (engine.var(0)?, engine.var(2)?);
/// // Bit 0 can be set at any time, and bit 1 once bit 0 is set.
/// let relations = [
///     Relation::with_support(&engine.var(1)?, [0])?,
///     Relation::with_support(&(&a & &engine.var(3)?)?, [1])?,
/// ];
/// let start = (&!&a & &!&b)?;
/// assert!(start.reachable(&relations)?.equals(&b.implies(&a)?)?);
///
/// let (end, allowed) = ((&a & &b)?, (&a | &b)?);
/// let before = Reachability::backward(&end, &relations, Some(&allowed))?.finish()?;
/// assert!(before.equals(&allowed)?);
/// # Ok::<(), Error>(())
/// ```
pub struct Reachability {
    engine: Engine,
    search: Search,
    follower: OrderFollower,
}

impl Reachability {
    /// A search for what `states` reach. With `within`, a path starts and stays inside that set.
    /// Neither set may have a next-state variable.
    pub fn forward(states: &Bdd, relations: &[Relation], within: Option<&Bdd>) -> Result<Self> {
        Self::new(states, relations, within, Direction::Next)
    }

    /// The same, for what reaches `states`.
    pub fn backward(states: &Bdd, relations: &[Relation], within: Option<&Bdd>) -> Result<Self> {
        Self::new(states, relations, within, Direction::Prev)
    }

    fn new(
        states: &Bdd,
        relations: &[Relation],
        within: Option<&Bdd>,
        direction: Direction,
    ) -> Result<Self> {
        let engine = states.engine.clone();
        let [start, within] = checked_sets(&engine, states, within)?;
        let transitions = relations.iter().map(|relation| relation.transition(states));
        let transitions = transitions.collect::<Result<_>>()?;
        let search = Search::new(start, within, transitions, direction);
        Ok(Self { engine, search, follower: OrderFollower::default() })
    }

    /// Starts over from other `states`, under the same relations and in the same direction. That is
    /// faster than a new search, since it keeps the prepared relations and the results in the cache.
    pub fn restart(&mut self, states: &Bdd, within: Option<&Bdd>) -> Result<()> {
        let [start, within] = checked_sets(&self.engine, states, within)?;
        self.search.restart(start, within);
        Ok(())
    }

    /// Searches on for a while, and says whether the set is complete. Node by node, that is for
    /// about `steps` of [`Progress::depth_first_steps`](crate::Progress::depth_first_steps).
    /// Otherwise it is until the set has grown.
    ///
    /// After a pause some work is repeated, so let `steps` grow from call to call: a search that
    /// always gets too few may never end. After an error the search can go on.
    pub fn advance(&mut self, steps: u64) -> Result<bool> {
        Ok(self.follower.advance(&mut self.search, &mut self.engine.lock()?, steps)?)
    }

    /// The states found so far.
    pub fn states(&self) -> Bdd {
        Bdd::new(&self.engine, self.search.states.clone())
    }

    /// Searches to the end.
    pub fn finish(mut self) -> Result<Bdd> {
        while !self.advance(u64::MAX)? {}
        Ok(self.states())
    }
}

/// The states from which a search starts, and those that it may visit.
fn checked_sets(engine: &Engine, states: &Bdd, within: Option<&Bdd>) -> Result<[Handle; 2]> {
    let within = within.map_or_else(|| engine.constant(true), Bdd::clone);
    for set in [states, &within] {
        engine.check_is(&set.engine)?;
        set.read(check_is_set)?;
    }
    Ok([(states & &within)?.handle, within.handle])
}

impl Bdd {
    /// These states and all that they reach. [`Reachability`] has more choices.
    pub fn reachable(&self, relations: &[Relation]) -> Result<Bdd> {
        Reachability::forward(self, relations, None)?.finish()
    }
}

impl std::fmt::Debug for Reachability {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Reachability").finish_non_exhaustive()
    }
}
