//! A search that is saved and started anew after every step must end with the same attractors.

use std::collections::HashSet;
use std::mem::discriminant;
use std::path::Path;

use strata_api::{BddBackend, Direction, Result};
use strata_libbdd::LibBdd;

use super::explicit::Case;
use super::{Ours, case, list, resources};
use crate::analyses::StateSpace;
use crate::analyses::attractors::finder::{Finder, Stage};
use crate::search::{AnalysisCheckpoint, Checkpoint, Flags, PreparedModel, Purpose};
use crate::settings::Settings;
use strata_models::Model;

/// One run on the checkpoint in `folder`. It saves whenever it can.
fn run<B: BddBackend, T: Send>(
    folder: &Path,
    (model, settings): (&Model, &Settings),
    mut work: impl FnMut(&StateSpace<B>, &mut AnalysisCheckpoint) -> Result<T> + Send,
) -> T {
    let search = Some(Checkpoint::open(folder, model, Flags::new()).unwrap());
    let (model, settings, purpose) = (model.clone(), settings.clone(), Purpose::Analysis);
    let mut prepared =
        PreparedModel::with_checkpoint(model, None, settings, purpose, search, &resources())
            .unwrap();
    let mut checkpoint = prepared.analysis_checkpoint("attractors").unwrap().unwrap();
    checkpoint.is_always_due = true;
    StateSpace::explore(&mut prepared, &resources(), |space| work(&space, &mut checkpoint)).unwrap()
}

/// Takes one step, and returns the one that comes next. The first walk is left out and the search gets
/// very short turns, so that even a small model has to take several.
fn step<B: BddBackend>(
    space: &StateSpace<B>,
    checkpoint: &mut AnalysisCheckpoint,
) -> Result<Stage> {
    let mut finder = Finder::new(space, Some(checkpoint))?;
    if finder.position.stage == Stage::Walk {
        finder.position.stage = Stage::Enclose(1);
    }
    finder.step()?;
    Ok(finder.position.stage)
}

#[test]
fn each_step_goes_on_from_what_another_backend_saved() {
    let mut seen = HashSet::new();
    for seed in 0..60 {
        let (Case { model, attractors }, settings) = case(seed);
        let (folder, input) = (tempfile::tempdir().unwrap(), (&model, &settings));
        for turn in 0.. {
            assert!(turn < 100, "seed {seed} makes no progress");
            let stage = match turn % 2 {
                0 => run::<Ours, _>(folder.path(), input, step),
                _ => run::<LibBdd, _>(folder.path(), input, step),
            };
            seen.insert(discriminant(&stage));
            if stage == Stage::Done {
                break;
            }
        }
        let found = run::<Ours, _>(folder.path(), input, |space, checkpoint| {
            list(&space.attractors_with(Some(checkpoint))?)
        });
        assert_eq!(found, attractors, "seed {seed}");
    }
    // These are all stages but the start.
    assert_eq!(seen.len(), 7);
}

#[test]
fn a_search_goes_on_from_the_states_that_it_had() {
    let model = super::parse(&super::copies(12, "x#, !x#\n"));
    let (folder, settings) = (tempfile::tempdir().unwrap(), Settings::default());
    let grow = |space: &StateSpace<LibBdd>, checkpoint: &mut AnalysisCheckpoint| {
        let mut finder = Finder::new(space, Some(checkpoint))?;
        if finder.position.stage == Stage::Start {
            finder.step()?;
        }
        let (from, all) = (finder.sets.candidates.clone(), space.backend().constant(true)?);
        let (found, _) = finder.search_for(1, Direction::Forward, &from, &all)?;
        Ok(space.backend().count(&found)?.states)
    };
    let counts = [(); 3].map(|()| run(folder.path(), (&model, &settings), grow));
    assert_eq!(counts, [2u8, 4, 8].map(Into::into));
}
