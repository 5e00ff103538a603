//! Answers questions about a model's behaviour: formulas of CTL, bounds, and the global properties of
//! the Model Checking Contest. The manual's page `docs/model-checking.md` explains the algorithms.
//!
//! | File | What it does |
//! |---|---|
//! | `question.rs`, `task.rs` | The questions, and the work on one of them |
//! | `rounds.rs` | Shares the time among the questions |
//! | `formula.rs`, `condition.rs` | A formula as a tree, and its parts that have no temporal operator |
//! | `evaluation.rs`, `nearby.rs`, `bounds.rs`, `fixed_point.rs` | CTL |
//! | `liveness.rs` | Whether every transition can always fire again |
//! | `walks.rs`, `samples.rs` | Reachable markings that are found without a search |
//! | `evidence.rs` | The witness of a verdict |

mod bounds;
mod condition;
mod evaluation;
mod evidence;
mod fixed_point;
mod formula;
mod liveness;
mod nearby;
mod question;
mod rounds;
mod samples;
mod task;
#[cfg(test)]
mod tests;
mod walks;

use strata_api::{BddBackend, Result};

pub use self::question::{Question, Value, Verdict};
use self::rounds::{Open, Rounds};
use self::task::Task;
use super::context::Context;
use crate::environment::Environment;
use crate::search::{PreparedModel, SPARE_SHARE, inspect};

/// Answers `questions` on the backend `B`, and hands each verdict to `report` as it is found. With
/// `witnesses`, a verdict that a path bears out is reported again with that path.
pub fn check<B: BddBackend>(
    prepared: &mut PreparedModel,
    environment: &dyn Environment,
    questions: &[Question],
    witnesses: bool,
    report: &mut (dyn FnMut(Verdict) + Send),
) -> Result<()> {
    let mut rounds = start(prepared, questions, witnesses, report)?;
    if rounds.open.is_empty() {
        return Ok(());
    }
    inspect::<B>(prepared, environment, &mut |encoded, system, states, searched| {
        environment.phase("checking the properties");
        let spare_bytes = (system.backend.config().memory / (SPARE_SHARE - 1)) as usize;
        let mut work = || {
            Context::with(encoded, system, environment, spare_bytes, |context| match searched {
                Some(searched) => rounds.on_part(context, states, searched),
                None => rounds.on_all(context, states).map(|()| true),
            })
        };
        environment.timed(&|| system.backend.statistics(), &mut work)
    })
}

/// Prepares the questions, and reports the verdicts that a checkpoint has.
fn start<'r>(
    prepared: &PreparedModel,
    questions: &[Question],
    wants_witnesses: bool,
    report: &'r mut (dyn FnMut(Verdict) + Send),
) -> Result<Rounds<'r>> {
    let saved = prepared.checkpoint().map(|checkpoint| checkpoint.verdicts()).transpose()?;
    let prepare = |(question, asked): (usize, &Question)| {
        let (key, task) = (asked.key(), Task::new(asked, prepared.model())?);
        let value = saved.as_ref().and_then(|saved| saved.get(&key)).and_then(Value::read);
        Ok(Open { question, key, task, value, evidence: Default::default() })
    };
    let mut open: Vec<Open> = questions.iter().enumerate().map(prepare).collect::<Result<_>>()?;
    for Open { question, value, .. } in &open {
        value.iter().for_each(|it| {
            report(Verdict { question: *question, value: it.clone(), witness: None })
        });
    }
    open.retain(|it| it.value.is_none() || wants_witnesses && it.witnessed().is_some());
    open.sort_by_cached_key(|it| it.task.cost());
    let (questions, samples) = (questions.len(), Default::default());
    Ok(Rounds {
        open,
        questions,
        wants_witnesses,
        saved,
        report,
        samples,
        turns: 0,
        searched: Default::default(),
    })
}
