//! The task `attractors`: counts the components that no step leaves, and describes the first few.

use std::path::Path;

use strata_api::{BddBackend, Error, Result};
use strata_checker::internal::purpose_for_attractors;
use strata_checker::{Attractor, StateSpace};
use strata_results::{AttractorFile, AttractorTable, ListedAttractor};

use super::options::Order;
use super::{About, Answer, Context, Definition, Notice, Reads, Request, preparation};

/// The attractors that the record and the terminal show by default, and the most that they can.
const SHOWN: (u64, u64) = (8, 100);
/// The attractors that `--out` writes, unless `--list` is given.
const WRITTEN: u64 = 10_000;

pub struct Attractors;

impl Definition for Attractors {
    const ABOUT: About = About {
        summary: "Count the attractors of a network or a net, and show the first few",
        examples: &[
            "network.aeon --auto",
            "network.sbml --auto --fix p53=0 --out attractors.csv",
            "builtin:thermostat.sbml --update sync --backend all",
        ],
        reads: Reads::Model,
        orders: Order::FOR_MODELS,
        answers: &["states", "nodes", "attractors", "attractor_states", "deadlocks"],
        starts_with: Some("reach"),
    };

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        let model = preparation::load_model(request, context)?;
        let names: Vec<String> = model.variables().iter().map(|it| it.label().into()).collect();
        let (is_net, purpose) = (model.is_net(), purpose_for_attractors(&model));
        let mut prepared = preparation::prepare::<B>(request, model, purpose, context)?;
        let mut checkpoint = prepared.analysis_checkpoint("attractors.checkpoint")?;
        StateSpace::<B>::explore(&mut prepared, context, |space| {
            // The products of the search are not part of this task.
            space.take_steps();
            let count = space.reachable().count()?;
            let find = || space.attractors_with(checkpoint.as_mut());
            let attractors = context.timed(space.backend(), find)?;
            let answer = Answer::of_states(count, space.take_steps());
            context.phase("counting");
            let total = attractors.count()?;
            let answer = answer
                .with("attractors", total.to_string())
                .with("attractor_states", attractors.states().count()?.states.to_string())
                .with("deadlocks", attractors.fixed_points().count()?.states.to_string());

            // The counts survive a limit that is met while a long list is written.
            context.notify(Notice::Found(answer.clone()));
            context.phase("describing the attractors");
            let first = |most: u64| {
                let first = attractors.first(most.try_into().unwrap_or(usize::MAX));
                first.map(|attractor| attractor.map(listed))
            };
            let mut shown = request.list.unwrap_or(SHOWN.0).min(SHOWN.1);
            if let Some(out) = request.out {
                let most = request.list.unwrap_or(WRITTEN);
                write_csv(out, &names, first(most), context)?;
                shown = shown.min(SHOWN.0);
                if request.list.is_none() && total > most.into() {
                    let out = out.display();
                    context.warn(format!(
                        "{out} has {most} of the {total} attractors; give --list N for more"
                    ));
                }
            }
            let shown = first(shown).collect::<Result<_>>()?;
            Ok(answer.with("attractor_table", table(&names, is_net, shown)))
        })
    }
}

fn listed(attractor: Attractor) -> ListedAttractor {
    let levels = attractor.values().map(|(_, levels)| [*levels.start(), *levels.end()]);
    ListedAttractor { states: attractor.size().to_string(), levels: levels.collect() }
}

/// The table of a net leaves out the places that are empty in all of `attractors`.
fn table(
    names: &[String],
    is_net: bool,
    mut attractors: Vec<ListedAttractor>,
) -> Option<AttractorTable> {
    let is_shown = |&at: &usize| !is_net || attractors.iter().any(|it| it.levels[at] != [0, 0]);
    let shown: Vec<usize> =
        (0..names.len()).filter(is_shown).take(AttractorTable::MOST_VARIABLES).collect();
    for attractor in &mut attractors {
        attractor.levels = shown.iter().map(|&at| attractor.levels[at]).collect();
    }
    let variables = shown.iter().map(|&at| names[at].clone()).collect();
    let left_out = names.len() - shown.len();
    (!attractors.is_empty()).then_some(AttractorTable { variables, left_out, attractors })
}

fn write_csv(
    path: &Path,
    names: &[String],
    attractors: impl Iterator<Item = Result<ListedAttractor>>,
    context: &Context,
) -> Result<()> {
    let failed = |error: std::io::Error| {
        let cause = format!("{}: cannot write: {error}", path.display());
        match error.kind() {
            std::io::ErrorKind::StorageFull => Error::OutOfDisk(cause),
            _ => Error::Failed(cause),
        }
    };
    let mut file = AttractorFile::create(path, names).map_err(failed)?;
    for (attractor, number) in attractors.zip(1u64..) {
        file.add(&attractor?).map_err(failed)?;
        context.progress(|| Ok(format!("attractor {number}")))?;
    }
    file.finish().map_err(failed)
}
