//! The work on one question. It can be interrupted, and goes on from what it has.

use std::time::Duration;

use num_bigint::BigUint;
use strata_api::{BddBackend, Result};
use strata_models::Model;
use strata_models::property::{Ctl, Paths, Query, Sum};

use super::evaluation::{Evaluation, Knowledge};
use super::formula::{Formula, Operator, check_variables};
use super::liveness::Liveness;
use super::question::{Question, Value};
use crate::analyses::context::Context;
use crate::analyses::reached::Reached;

/// A question, prepared for one model.
pub enum Task {
    /// Whether the formula holds in every initial state.
    Holds(Formula),
    /// Whether it fails in some initial state.
    Fails(Formula),
    Largest(Sum),
    LargestVariable,
    OneSafe,
    StableMarking,
    QuasiLiveness,
    Liveness,
    States,
    Firings,
}

/// How far a task has come on one reached set.
pub struct Progress<B: BddBackend> {
    pub known: Vec<Knowledge<B>>,
    /// The number of variables or transitions that have been dealt with.
    done: usize,
    /// The largest value of those variables.
    largest: i128,
    liveness: Option<Liveness<B>>,
}

impl<B: BddBackend> Default for Progress<B> {
    fn default() -> Self {
        Self { known: Vec::new(), done: 0, largest: 0, liveness: None }
    }
}

impl Task {
    pub fn new(question: &Question, model: &Model) -> Result<Self> {
        Ok(match question {
            Question::Property(property) => match &property.query {
                Query::Holds(postfix) => Self::Holds(Formula::new(postfix, model)?),
                Query::Bound(sum) => {
                    check_variables(sum, model).map(|()| Self::Largest(sum.clone()))?
                }
            },
            Question::Deadlock => Self::Fails(Formula::new(
                &[Ctl::Deadlock, Ctl::Not, Ctl::Globally(Paths::All)],
                model,
            )?),
            Question::OneSafe => Self::OneSafe,
            Question::QuasiLiveness => Self::QuasiLiveness,
            Question::Liveness => Self::Liveness,
            Question::StableMarking => Self::StableMarking,
            Question::States => Self::States,
            Question::Firings => Self::Firings,
            Question::MostTokensInPlace => Self::LargestVariable,
            Question::MostTokensInMarking => {
                Self::Largest(Sum::new((0..model.variables.len() as u32).map(|it| (it, 1))))
            }
        })
    }

    pub fn formula(&self) -> Option<&Formula> {
        match self {
            Self::Holds(formula) | Self::Fails(formula) => Some(formula),
            _ => None,
        }
    }

    /// Whether it asks for the states that enable no transition.
    pub fn names_deadlocks(&self) -> bool {
        let mut nodes = self.formula().into_iter().flat_map(|formula| &formula.nodes);
        matches!(self, Self::Liveness) || nodes.any(|it| matches!(it.operator, Operator::Deadlock))
    }

    /// A guess at its cost, by which the tasks are sorted.
    pub fn cost(&self) -> (usize, usize) {
        match (self, self.formula()) {
            (_, Some(Formula { nodes, .. })) => {
                (nodes.iter().filter(|node| !node.is_condition).count(), nodes.len())
            }
            (Self::Firings | Self::Liveness, _) => (2, 0),
            _ => (0, 0),
        }
    }

    /// The answer, if `reached` decides it. A formula's fixed points get the time of `round`.
    pub fn attempt<B: BddBackend>(
        &self,
        reached: &Reached<B>,
        progress: &mut Progress<B>,
        round: (u64, Duration),
    ) -> Result<Option<Value>> {
        let context @ &Context { backend, explicit, .. } = reached.context;
        // What a part of the reachable states shows is final if it is the value `decisive`.
        let truth = |value: bool, decisive: bool| {
            (value == decisive || reached.is_complete).then_some(Value::Truth(value))
        };
        let number = |value: i128| Some(Value::Number(BigUint::from(value.max(0) as u128)));
        let has_dropped = || explicit.model.transition_names().len() > explicit.transitions();
        Ok(match self {
            Self::Holds(formula) | Self::Fails(formula) => {
                let holds =
                    Evaluation::new(formula, reached, &mut progress.known, round)?.verdict()?;
                holds.map(|holds| Value::Truth(holds == matches!(self, Self::Holds(_))))
            }
            Self::OneSafe => truth(!progress.any_variable(reached, |_, most| most > 1)?, false),
            Self::StableMarking => {
                truth(progress.any_variable(reached, |least, most| least == most)?, false)
            }
            Self::QuasiLiveness | Self::Liveness if has_dropped() => Some(Value::Truth(false)),
            Self::QuasiLiveness => truth(progress.enables_all(reached)?, true),
            Self::Liveness
                if explicit.transitions() > 0
                    && !context.system.is_empty(&reached.deadlocks()?) =>
            {
                Some(Value::Truth(false))
            }
            _ if !reached.is_complete => None,
            Self::Liveness => Some(Value::Truth(
                progress.enables_all(reached)?
                    && progress
                        .liveness
                        .get_or_insert_with(|| Liveness::new(reached))
                        .decide(context)?,
            )),
            Self::Largest(sum) => number(reached.range(sum)?.1),
            Self::LargestVariable => {
                progress.any_variable(reached, |_, _| false)?;
                number(progress.largest)
            }
            Self::States => Some(Value::Number(backend.count(&reached.states)?.states)),
            Self::Firings => Some(Value::Number(reached.firings(0..explicit.transitions())?)),
        })
    }
}

impl<B: BddBackend> Progress<B> {
    /// Whether the least and the greatest value of some variable pass `test`.
    fn any_variable(&mut self, reached: &Reached<B>, test: fn(i128, i128) -> bool) -> Result<bool> {
        while self.done < reached.context.explicit.model.variables.len() {
            let (least, most) = reached.range(&Sum::new([(self.done as u32, 1)]))?;
            if test(least, most) {
                return Ok(true);
            }
            (self.done, self.largest) = (self.done + 1, self.largest.max(most));
        }
        Ok(false)
    }

    /// Whether each transition is enabled in some state.
    fn enables_all(&mut self, reached: &Reached<B>) -> Result<bool> {
        let context = reached.context;
        while self.done < context.explicit.transitions() {
            context.poll()?;
            if !reached.meets(&context.encoded.guard(context.backend, self.done)?)? {
                return Ok(false);
            }
            self.done += 1;
        }
        Ok(true)
    }
}
