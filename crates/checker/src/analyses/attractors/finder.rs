//! Runs the search for attractors as a series of steps, and saves it between them.

use serde::{Deserialize, Serialize};
use strata_api::{BddBackend, Result};

use super::classes::Classes;
use super::searches::Searches;
use super::space::Space;
use super::walk::Walk;
use crate::analyses::StateSpace;
use crate::search::AnalysisCheckpoint;

/// The step that comes next. It is stored in checkpoints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stage {
    /// The fixed points and the first candidates are to be found.
    Start,
    /// The candidates walk, until they no longer meet.
    Walk,
    /// What the candidates reach is to be searched, for this many steps at first.
    Enclose(u64),
    /// The candidates that reach a fixed point are to be removed.
    Basin,
    /// This many rounds of pivots are done.
    Pivots(u32),
    /// The candidates are compared on the first open bit. Those in which it has this value are removed
    /// if they reach one of the others.
    Bit(bool),
    /// Every candidate is the only one in an attractor, whose states are still to be found.
    Complete,
    Done,
}

/// What is known so far.
pub struct Sets<Bdd> {
    pub fixed_points: Bdd,
    /// One state of each cyclic attractor that is *settled*, which means that it has been found.
    pub representatives: Bdd,
    /// The states of those attractors.
    pub cyclic: Bdd,
    /// At least one state of each cyclic attractor that is not settled. None reaches a settled one.
    pub candidates: Bdd,
    /// From [`Stage::Basin`] on, a set that has the candidates, and that no step leaves.
    pub region: Bdd,
    /// The states among which the next pivots should be.
    pub hint: Bdd,
}

/// The part of the progress that is no BDD. It is stored in checkpoints.
#[derive(Serialize, Deserialize)]
pub struct Position {
    pub stage: Stage,
    /// No candidate reaches one of another class.
    pub classes: Classes,
    /// No attractor, settled or not, has states in two of these.
    pub coarse_classes: Classes,
}

pub struct Finder<'a, 'c, B: BddBackend> {
    pub space: Space<'a, B>,
    pub position: Position,
    pub sets: Sets<B::Bdd>,
    pub searches: Searches<'a, B>,
    /// It is made when it is first needed.
    pub walk: Option<Walk<'a, B>>,
    deadlocks: Box<dyn Fn() -> Result<B::Bdd> + 'a>,
    checkpoint: Option<&'c mut AnalysisCheckpoint>,
}

impl<'a, 'c, B: BddBackend> Finder<'a, 'c, B> {
    pub fn new(
        states: &'a StateSpace<'a, B>,
        mut checkpoint: Option<&'c mut AnalysisCheckpoint>,
    ) -> Result<Self> {
        let space = Space::of(states);
        let saved = checkpoint.as_mut().map(|it| it.load(space.encoded, space.backend));
        let (classes, none) = (Classes::one(space.encoded), space.backend.constant(false)?);
        let start = Position { stage: Stage::Start, coarse_classes: classes.clone(), classes };
        let (position, sets): (Position, [B::Bdd; 12]) =
            saved.transpose()?.flatten().unwrap_or((start, std::array::from_fn(|_| none.clone())));
        let [fixed_points, representatives, cyclic, candidates, region, hint, searched @ ..] = sets;
        let searches = Searches::new(space, searched)?;
        let sets = Sets { fixed_points, representatives, cyclic, candidates, region, hint };
        let deadlocks = Box::new(|| Ok(states.deadlocks()?.bdd));
        Ok(Self { space, position, sets, searches, walk: None, deadlocks, checkpoint })
    }

    pub fn run(&mut self) -> Result<()> {
        while self.position.stage != Stage::Done {
            self.step()?;
        }
        Ok(())
    }

    pub fn step(&mut self) -> Result<()> {
        self.space.environment.phase(self.position.stage.phase());
        let next = match self.position.stage {
            Stage::Start => self.find_first_candidates()?,
            Stage::Walk => self.walk_until_few_meet()?,
            Stage::Enclose(steps) => self.enclose(steps)?,
            Stage::Basin => self.remove_basin()?,
            Stage::Pivots(rounds) => self.settle_pivots(rounds)?,
            Stage::Bit(value) => self.compare_on_bit(value)?,
            Stage::Complete => self.complete()?,
            Stage::Done => Stage::Done,
        };
        let is_done = self.space.system.is_empty(&self.sets.candidates);
        self.position.stage = if is_done { Stage::Done } else { next };
        self.save_if_due();
        Ok(())
    }

    pub fn finish(self) -> (Sets<B::Bdd>, Classes) {
        (self.sets, self.position.coarse_classes)
    }

    pub fn deadlocks(&self) -> Result<B::Bdd> {
        (self.deadlocks)()
    }

    pub fn is_saved(&self) -> bool {
        self.checkpoint.is_some()
    }

    /// A step may call this in the middle of its work, if the step can start again from the sets as
    /// they are.
    pub fn save_if_due(&mut self) {
        let is_done = self.position.stage == Stage::Done;
        let Some(checkpoint) = self.checkpoint.as_mut().filter(|it| it.is_due(is_done)) else {
            return;
        };
        let Sets { fixed_points, representatives, cyclic, candidates, region, hint } = &self.sets;
        let own = [fixed_points, representatives, cyclic, candidates, region, hint];
        let sets: Vec<&B::Bdd> = own.into_iter().chain(self.searches.saved()).collect();
        let Space { backend, encoded, environment, .. } = self.space;
        checkpoint.save(encoded, backend, &self.position, &sets, environment);
        environment.phase(self.position.stage.phase());
    }
}

impl Stage {
    fn phase(self) -> &'static str {
        match self {
            Self::Start => "finding the fixed points",
            Self::Walk => "walking toward the attractors",
            Self::Enclose(_) | Self::Complete => "finding the states of the attractors",
            Self::Basin => "finding what reaches a fixed point",
            Self::Pivots(_) | Self::Bit(_) | Self::Done => "telling the attractors apart",
        }
    }
}
