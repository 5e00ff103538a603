//! Replay: makes the BDD calls that a trace has recorded from another program.

use std::collections::BTreeMap;
use std::time::Duration;

use num_bigint::BigUint;
use strata_api::{BddBackend, Reorder, Result, Tables, Var};
use strata_checker::internal::Environment;
use strata_traces::Trace;

use super::{About, Answer, Context, Definition, Reads, Request};

/// The calls between two chances to show the progress.
const CALLS_AT_ONCE: usize = 256;

pub struct Replay;

impl Definition for Replay {
    const ABOUT: About = About {
        summary: "Replay the recorded BDD calls of a program",
        examples: &["smv.trace --backend all", "game.trace.gz --backend hybrid,buddy --runs 5"],
        reads: Reads::Formula {
            format: "Bwolen Yang's trace format",
            extensions: &["trace"],
            default: "builtin:counter.trace",
        },
        orders: &[],
        answers: &["answer", "nodes"],
        starts_with: None,
    };
    const OPTIONS: &[&str] = &["reorder"];

    fn run<B: BddBackend>(request: &Request, context: &Context) -> Result<Answer> {
        context.phase("reading the trace");
        let trace = Trace::load(request.input.path()?, &context.trial_config(0))?;
        context.phase("starting the backend");
        if trace.has_pairs() {
            context.keep_pairs_together();
        }
        let (mut answer, mut config) = context.start(trace.variables(), |backend: &B| {
            Ok((replay(backend, &trace, context)?, backend.config().clone()))
        })?;
        // Counting every result would disturb the caches, so it takes a second run that is not timed.
        // The notes hold for the trace's own order, in which a trace that needs reordering may never end.
        if answer.refutation.is_none() && trace.has_size_notes() && config.reorder == Reorder::Off {
            context.phase("checking the notes");
            config.tables = Tables::Grown;
            answer.refutation =
                context.aside(|| B::run(&config, |backend| trace.check_notes(backend))?)?;
        }
        Ok(answer)
    }
}

fn replay<B: BddBackend>(backend: &B, trace: &Trace, context: &Context) -> Result<Answer> {
    context.phase("replaying");
    let mut replay = strata_traces::Replay::new(backend, trace)?;
    context.timed(backend, || {
        while let left @ 1.. = replay.advance(CALLS_AT_ONCE)? {
            context
                .progress(|| Ok(format!("call {} of {}", trace.calls() - left, trace.calls())))?;
        }
        Ok(())
    })?;
    context.phase("counting");
    let nodes = context.nodes(backend, replay.outputs().into_iter())?;
    let to_microsecond = |time: Duration| time.as_micros() as f64 / 1e6;
    let times: BTreeMap<&str, f64> =
        replay.times().map(|(kind, time)| (kind, to_microsecond(time))).collect();
    let mut answer = Answer { refutation: replay.contradiction(), ..Answer::default() };
    // Sizes cannot be compared after a reordering, so the solutions are counted in their place.
    if backend.config().reorder != Reorder::Off && !trace.depends_on_the_order() {
        let variables: Vec<Var> = (0..trace.variables()).collect();
        let count = |output| Ok(backend.count_over(output, &variables)?.states);
        let sum: Result<BigUint> = replay.outputs().into_iter().map(count).sum();
        answer = answer.with("answer", sum?.to_string());
    }
    Ok(answer.with("nodes", nodes).with("operation_seconds", times))
}
