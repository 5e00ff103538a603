//! Paths from an initial state to a set of states.
//!
//! Three searches are tried in turn. `layers.rs` has a breadth-first search, which finds a shortest
//! path but is given up when its sets grow large. `guided.rs` fires transitions on single states,
//! toward one of the ends. `layers.rs` also has chaining, which always finds a path in the end.

mod guided;
mod layers;

use std::collections::HashMap;

use strata_api::{BddBackend, Error, Result};

use super::context::Context;
use super::reached::Reached;
use super::state_space::StateSpace;
use super::states::{State, States};

/// [`StateSpace::path_to`] has no memory set aside, so its lists take only one part in this many of
/// the backend's.
const UNRESERVED_SHARE: u64 = 64;

/// A path from an initial state, which has been replayed on the model itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    start: State,
    end: State,
    /// Each distinct step once. A long path repeats few.
    labels: Vec<Box<str>>,
    steps: Vec<u32>,
    is_shortest: bool,
}

/// A path as a search finds it.
pub struct Path {
    pub start: Vec<u32>,
    /// The positions of its transitions or rules.
    pub steps: Vec<u32>,
    pub is_shortest: bool,
}

/// What a path must do.
pub struct Goal<'g, 'a, B: BddBackend> {
    pub reached: &'g Reached<'g, 'a, B>,
    /// The set that all its states but the last must be in, if there is one.
    pub through: Option<&'g B::Bdd>,
    /// Gives those of some states in which it may end.
    pub ends_among: &'g dyn Fn(&B::Bdd) -> Result<B::Bdd>,
}

impl Witness {
    /// The initial state in which the path starts.
    pub fn start(&self) -> &State {
        &self.start
    }

    /// The state in which it ends.
    pub fn end(&self) -> &State {
        &self.end
    }

    /// Its steps. In a net, each is the name of a transition. In a network it is the new level of
    /// what changes, such as `a=1`, or `a=1, b=0` under synchronous update.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = &str> {
        self.steps.iter().map(|&step| &*self.labels[step as usize])
    }

    /// Whether it is known that no shorter path would do.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// Fires the steps of `path` on the model. `accepts` sees each state, and whether it is the last.
    pub(super) fn replay<B: BddBackend>(
        path: &Path,
        goal: &Goal<B>,
        accepts: &dyn Fn(&[u32], bool) -> bool,
    ) -> Result<Self> {
        let context @ &Context { encoded, explicit, system, .. } = goal.reached.context;
        let model = explicit.model;
        let names = model.transition_names().iter().filter(|name| name.position().is_some());
        let names: Vec<&str> = names.map(|name| name.label()).collect();
        let fault = |cause: String| Error::Failed(format!("a witness failed its replay: {cause}"));
        let (mut labels, mut steps) = (HashMap::<Box<str>, u32>::new(), Vec::new());
        let mut state = path.start.clone();
        if !context.contains(&context.initial, &state)? {
            return Err(fault("its first state is not initial".into()));
        }
        for (transition, number) in path.steps.iter().map(|&it| it as usize).zip(1..) {
            let level =
                |(at, level): (usize, i64)| format!("{}={level}", model.variables[at].label());
            let label: Box<str> = match names.get(transition) {
                Some(&name) => name.into(),
                None => {
                    let changes = explicit.changes(&state, transition).into_iter();
                    changes.map(level).collect::<Vec<String>>().join(", ").into()
                }
            };
            if !accepts(&state, false) || !explicit.fire(&mut state, transition) {
                return Err(fault(format!("its step {number}, {label}, is not allowed")));
            }
            let next = labels.len() as u32;
            steps.push(*labels.entry(label).or_insert(next));
        }
        // A walk may end in a marking that the places have too few bits for.
        let last = context.singleton(&state)?;
        if !accepts(&state, true)
            || !system.is_empty(&last) && system.is_empty(&(goal.ends_among)(&last)?)
        {
            return Err(fault("its last state is not one that was sought".into()));
        }
        let mut labels: Vec<(Box<str>, u32)> = labels.into_iter().collect();
        labels.sort_unstable_by_key(|&(_, number)| number);
        Ok(Self {
            start: State::new(encoded, path.start.clone()),
            end: State::new(encoded, state),
            labels: labels.into_iter().map(|(label, _)| label).collect(),
            steps,
            is_shortest: path.is_shortest,
        })
    }
}

impl<B: BddBackend> Goal<'_, '_, B> {
    /// A path of any length. On a complete set it returns `None` only if there is none.
    pub fn any(&self) -> Result<Option<Path>> {
        self.guided()?.map_or_else(|| self.chained(), |path| Ok(Some(path)))
    }

    /// Those of `states` from which a path may go on.
    fn passable(&self, states: &B::Bdd) -> Result<B::Bdd> {
        let system = self.reached.context.system;
        self.through.map_or_else(|| Ok(states.clone()), |it| system.intersection(states, it))
    }
}

impl<B: BddBackend> StateSpace<'_, B> {
    /// A path from an initial state to one of `targets`, unless that set is empty. It is a shortest
    /// one where that is affordable.
    pub fn path_to(&self, targets: &States<B>) -> Result<Option<Witness>> {
        if targets.is_empty() {
            return Ok(None);
        }
        let spare_bytes = (self.backend().config().memory / UNRESERVED_SHARE) as usize;
        let encoded = self.reachable.encoded;
        Context::with(encoded, &self.system, self.environment, spare_bytes, |context| {
            *context.activity.borrow_mut() = "searching for a path".into();
            let reached = &Reached::plain(context, self.reachable.bdd.clone(), true);
            let ends_among = &|states: &B::Bdd| context.system.intersection(states, &targets.bdd);
            let goal = Goal { reached, through: None, ends_among };
            let path = goal.shortest()?.map_or_else(|| goal.any(), |path| Ok(Some(path)))?;
            path.map(|path| Witness::replay(&path, &goal, &|_, _| true)).transpose()
        })
    }
}
