//! Finds the path that bears out a true until, and so also a true EF or a false AG.

use strata_api::{BddBackend, Result};

use super::evaluation::Evaluation;
use super::formula::{Literal, PathFormula, TRUE};
use super::walks::Sample;
use crate::analyses::witness::{Goal, Path, Witness};

/// How the search for the witness of one verdict stands.
#[derive(Default)]
pub struct Evidence {
    /// Whether a shortest path has proved too costly.
    is_shortest_given_up: bool,
    /// Whether the guided search has had its last turn.
    is_guided_given_up: bool,
}

impl<B: BddBackend> Evaluation<'_, '_, B> {
    /// The witness of `until`, which holds in an initial state. Only a path through sets that are known
    /// exactly can be shown to be a shortest one, so `is_patient` waits for a later round otherwise.
    pub fn witness(
        &mut self,
        until: PathFormula,
        samples: &[Sample],
        is_patient: bool,
        evidence: &mut Evidence,
    ) -> Result<Option<Witness>> {
        let (context, reached, formula) = (self.context, self.reached, self.formula);
        let (system, explicit) = (context.system, context.explicit);
        let is_condition = |literal: Literal| formula.nodes[literal.node].is_condition;
        let hold = (until.hold != TRUE).then(|| self.everywhere(until.hold)).transpose()?;
        let ends = (!is_condition(until.goal)).then(|| self.everywhere(until.goal)).transpose()?;
        let is_exact = hold.iter().chain(&ends).all(|it| it.is_exact() && reached.is_complete);
        if !is_exact && is_patient {
            return Ok(None);
        }
        let condition = ends.is_none().then(|| self.condition(until.goal.node)).transpose()?;
        let ends_among = |states: &B::Bdd| match (&ends, &condition) {
            (Some(ends), _) => system.intersection(states, &ends.surely),
            (_, Some(it)) if until.goal.is_negated => {
                system.difference(states, &it.filter(states, context)?)
            }
            (_, Some(it)) => it.filter(states, context),
            (None, None) => unreachable!("a goal is a condition or has bounds"),
        };
        let goal =
            Goal { reached, through: hold.as_ref().map(|it| &it.surely), ends_among: &ends_among };
        let satisfies = |literal: Literal, state: &[u32]| {
            !is_condition(literal) || formula.holds(literal, explicit, state)
        };
        let mut path = None;
        if !evidence.is_shortest_given_up {
            path =
                goal.shortest()?.map(|it| Path { is_shortest: it.is_shortest && is_exact, ..it });
            evidence.is_shortest_given_up = path.is_none() && is_exact;
        }
        let is_end = |it: &&Sample| !it.trail.is_empty() && satisfies(until.goal, &it.marking);
        let walks = if hold.is_none() && ends.is_none() { samples } else { &[] };
        match walks.iter().filter(is_end).min_by_key(|it| it.trail.len()) {
            _ if path.is_some() => {}
            None => path = goal.any()?,
            Some(Sample { trail, .. }) => {
                // A guided path is mostly far shorter than a walk. It is sought until a long turn has
                // been cut off.
                if reached.is_complete
                    && !std::mem::replace(&mut evidence.is_guided_given_up, !is_patient)
                {
                    path = goal.guided()?;
                }
                let (start, steps) = (context.pick(&context.initial)?, trail.clone());
                path = path.or(Some(Path { start, steps, is_shortest: false }));
            }
        }
        let Some(path) = path else { return Ok(None) };
        let accepts = |state: &[u32], is_last| {
            satisfies(if is_last { until.goal } else { until.hold }, state)
        };
        Witness::replay(&path, &goal, &accepts).map(Some)
    }
}
