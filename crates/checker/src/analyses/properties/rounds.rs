//! Gives the open questions their turns, the cheapest first, and hands on each verdict as it is found.
//!
//! The first round gives a formula no time for its fixed points, and each later round is three times
//! as long as the last. The clock decides only when a verdict comes, and never what it is.

use std::time::Duration;

use strata_api::{BddBackend, Error, Result};

use super::evaluation::Evaluation;
use super::evidence::Evidence;
use super::formula::PathFormula;
use super::question::{Value, Verdict};
use super::samples::Samples;
use super::task::{Progress, Task};
use crate::analyses::context::Context;
use crate::analyses::reached::Reached;
use crate::search::{SavedVerdicts, unless_out_of_memory};

/// The time for the fixed points of one formula in the second round.
const FIRST_TURN: Duration = Duration::from_millis(20);
const GROWTH: u32 = 3;
/// A turn is cut off after this many times its length, and this much more. An operation that is cut
/// off must be repeated, so the limit is generous.
const OVERRUN: (u32, Duration) = (3, Duration::from_millis(100));
/// A turn on a part of the states may run over by this much instead, since the next may be far off.
const OVERRUN_ON_PART: Duration = Duration::from_millis(400);
/// The time for random walks before the search starts.
const FIRST_WALKS: Duration = Duration::from_millis(10);
/// While the search is unfinished, the walks and each of the two parts get one part in this many of
/// the time that it has taken.
const PART_SHARE: u32 = 16;
/// From a turn of this length on, a witness need no longer be shown to be a shortest one.
const PATIENCE: Duration = Duration::from_secs(1);
/// The same holds once an unfinished search has taken this long.
const PATIENCE_WITH_SEARCH: Duration = Duration::from_secs(8);
/// From a turn of this length on, the last open question is no longer cut off.
const UNLIMITED_TURN: Duration = Duration::from_secs(4);

/// A question whose verdict or witness is still to be found.
pub struct Open {
    pub question: usize,
    /// The name of its verdict in a checkpoint.
    pub key: String,
    pub task: Task,
    pub value: Option<Value>,
    pub evidence: Evidence,
}

/// All that lasts when a search starts over with wider places.
pub struct Rounds<'r> {
    pub open: Vec<Open>,
    pub questions: usize,
    pub wants_witnesses: bool,
    pub saved: Option<SavedVerdicts>,
    pub report: &'r mut (dyn FnMut(Verdict) + Send),
    pub samples: Samples,
    /// The number of turns so far.
    pub turns: u64,
    /// The time that the search had taken when it last showed a part of the states.
    pub searched: Duration,
}

impl Rounds<'_> {
    /// Asks the open questions of the samples and of `states`, which a search has found in the time
    /// `searched`. Returns whether all are answered.
    pub fn on_part<B: BddBackend>(
        &mut self,
        context: &Context<B>,
        states: &B::Bdd,
        searched: Duration,
    ) -> Result<bool> {
        let time = searched / PART_SHARE;
        let turn = time / self.open.len().max(1) as u32;
        self.searched = searched;
        let mut ask = || {
            self.on_samples(context, time.max(FIRST_WALKS), turn)?;
            if !self.open.is_empty() && !context.backend.equal(states, &context.initial)? {
                self.round(&Reached::new(context, states.clone(), false)?, &mut Vec::new(), turn)?;
            }
            Ok(())
        };
        unless_out_of_memory(ask())?;
        Ok(self.open.is_empty())
    }

    /// Answers all open questions from the reachable `states`.
    pub fn on_all<B: BddBackend>(&mut self, context: &Context<B>, states: &B::Bdd) -> Result<()> {
        let reached = Reached::new(context, states.clone(), true)?;
        let (mut progress, mut turn) = (Vec::new(), Duration::ZERO);
        let mut too_large: Vec<Open> = Vec::new();
        while !self.open.is_empty() {
            too_large.extend(self.round(&reached, &mut progress, turn)?);
            // A large condition is easier to satisfy by a walk than in the whole set.
            let may_gain = |open: &Open| {
                open.value.is_none() && open.task.formula().is_some_and(|it| !it.takes_steps())
            };
            if turn > FIRST_TURN && self.open.iter().any(may_gain) {
                unless_out_of_memory(self.on_samples(context, turn / GROWTH, Duration::ZERO))?;
            }
            turn = turn.saturating_mul(GROWTH).max(FIRST_TURN);
        }
        // A question that ran out of memory beside the others is asked once more on its own.
        let mut outcome = Ok(());
        for open in too_large {
            (self.open, progress, turn) = (vec![open], Vec::new(), FIRST_TURN);
            while !self.open.is_empty() {
                if !self.round(&reached, &mut progress, turn)?.is_empty() {
                    outcome = Err(Error::OutOfMemory);
                }
                turn = turn.saturating_mul(GROWTH);
            }
        }
        outcome
    }

    fn on_samples<B: BddBackend>(
        &mut self,
        context: &Context<B>,
        walks: Duration,
        turn: Duration,
    ) -> Result<()> {
        *context.activity.borrow_mut() = format!("{}, walking at random", self.summary());
        self.samples.collect(self.open.iter().map(|open| &open.task), walks, context)?;
        let reached = Reached::new(context, self.samples.states(context)?, false)?;
        self.round(&reached, &mut Vec::new(), turn).map(drop)
    }

    /// Gives each open question a turn. `progress` has what earlier rounds found on the same set, by
    /// the question's position. On a complete set, it returns the questions that ran out of memory.
    fn round<B: BddBackend>(
        &mut self,
        reached: &Reached<B>,
        progress: &mut Vec<Progress<B>>,
        turn: Duration,
    ) -> Result<Vec<Open>> {
        let (context, mut too_large) = (reached.context, Vec::new());
        progress.resize_with(self.questions, Progress::default);
        let mut at: usize = 0;
        while let Some(Open { question, task, .. }) = self.open.get(at) {
            let (question, takes_steps) =
                (*question, task.formula().is_some_and(|it| it.takes_steps()));
            if takes_steps && turn.is_zero() && !reached.is_complete {
                at += 1;
                continue;
            }
            // What all questions share is built off the clock of any one.
            if takes_steps || task.names_deadlocks() {
                context.guards()?;
            }
            if takes_steps || self.wants_witnesses && self.open[at].witnessed().is_some() {
                context.clusters()?;
            }
            *context.activity.borrow_mut() =
                format!("{}, now number {}", self.summary(), question + 1);
            let has_verdict = self.open[at].value.is_some();
            let grace =
                if reached.is_complete || has_verdict { OVERRUN.1 } else { OVERRUN_ON_PART };
            let is_alone = reached.is_complete && self.open.len() == 1 && turn > UNLIMITED_TURN;
            let limit = (!is_alone).then(|| turn.saturating_mul(OVERRUN.0).saturating_add(grace));
            let take_turn = || self.take_turn(at, reached, &mut progress[question], turn);
            let outcome = context.timer.run(limit, context.backend.monitor(), take_turn);
            match outcome {
                Ok(Some(true)) => drop(self.open.remove(at)),
                Ok(_) if reached.is_complete => {
                    at += 1;
                    continue;
                }
                Err(Error::OutOfMemory) if reached.is_complete => {
                    too_large.push(self.open.remove(at))
                }
                Ok(_) | Err(Error::OutOfMemory) => at += 1,
                Err(error) => return Err(error),
            }
            progress[question] = Progress::default();
            self.save(context, turn > FIRST_TURN);
        }
        self.save(context, true);
        Ok(too_large)
    }

    /// Works on one open question, and says whether nothing is left to do for it.
    fn take_turn<B: BddBackend>(
        &mut self,
        at: usize,
        reached: &Reached<B>,
        progress: &mut Progress<B>,
        turn: Duration,
    ) -> Result<bool> {
        self.turns += 1;
        let (round, open, context) = ((self.turns, turn), &mut self.open[at], reached.context);
        let question = open.question;
        if open.value.is_none() {
            let Some(value) = open.task.attempt(reached, progress, round)? else {
                return Ok(false);
            };
            self.saved.iter_mut().for_each(|saved| saved.insert(&open.key, value.to_string()));
            open.value = Some(value.clone());
            (self.report)(Verdict { question, value, witness: None });
        }
        let until = open.witnessed().filter(|_| self.wants_witnesses);
        let (Some(until), Some(formula), Some(value)) =
            (until, open.task.formula(), open.value.clone())
        else {
            return Ok(true);
        };
        if context.system.is_empty(&context.initial) {
            return Ok(true);
        }
        let mut evaluation = Evaluation::new(formula, reached, &mut progress.known, round)?;
        let is_patient = if reached.is_complete {
            turn < PATIENCE
        } else {
            self.searched < PATIENCE_WITH_SEARCH
        };
        let witness =
            evaluation.witness(until, &self.samples.list, is_patient, &mut open.evidence)?;
        let is_found = witness.is_some();
        if is_found {
            (self.report)(Verdict { question, value, witness });
        }
        Ok(is_found)
    }

    fn save<B: BddBackend>(&mut self, context: &Context<B>, is_urgent: bool) {
        if let Some(saved) = &mut self.saved {
            saved.save(context.encoded, is_urgent, context.environment);
        }
    }

    fn summary(&self) -> String {
        let unanswered = self.open.iter().filter(|open| open.value.is_none()).count();
        format!("{} of {} answered", self.questions - unanswered, self.questions)
    }
}

impl Open {
    /// The until whose path bears out the verdict, if one does.
    pub fn witnessed(&self) -> Option<PathFormula> {
        match (&self.task, self.value.as_ref()?) {
            (Task::Holds(formula), Value::Truth(value)) => formula.witnessed(*value),
            (Task::Fails(formula), Value::Truth(value)) => formula.witnessed(!value),
            _ => None,
        }
    }
}
