//! The trials of a circuit or a formula. Each starts to build its BDD, and counts the gates or the
//! clauses that it has built when its steps run out.

use std::cmp::Reverse;

use strata_api::engine::{self, Hybrid, Strata};
use strata_api::{Result, Var};
use strata_models::{Order, positions};

use super::tournament::{Candidate, Round, Score, Tournament};
use crate::environment::Environment;

/// The steps of a trial in each round, for each operation of the task. With fewer, no order would get
/// far enough to tell the orders apart.
const STEPS_PER_OPERATION: [u64; 4] = [8, 64, 512, 4096];
/// No trial gets more steps than this. They take about a second.
const MOST_STEPS: u64 = 1 << 23;
/// See [`Tournament::decisive_steps`].
const DECISIVE_STEPS: u64 = 1 << 20;

/// Does the task, given the BDD variable of each input. It calls its last argument before each of its
/// operations.
type Work<'a> = &'a dyn Fn(&Strata<Hybrid>, &[Var], &mut dyn FnMut() -> Result<()>) -> Result<()>;

/// The work on a circuit or a formula for which an order is chosen.
pub struct LogicTask<'a> {
    /// The orders that exist for this kind of input, with the default first.
    pub orders: &'a [Order],
    /// Lists the inputs in an order, from the root of the BDD down.
    pub arrange: &'a dyn Fn(Order) -> Vec<u32>,
    /// What a trial runs.
    pub work: Work<'a>,
    /// About how many operations `work` has.
    pub operations: usize,
}

impl LogicTask<'_> {
    /// The order that does best, and the BDD variable that it gives to each input.
    pub fn choose(&self, environment: &dyn Environment) -> Result<(Order, Vec<Var>)> {
        let mut candidates: Vec<Candidate> = Vec::new();
        for &order in self.orders.iter().filter(|&&order| order != Order::Random) {
            let variables = (self.arrange)(order);
            if candidates.iter().all(|known| known.variables != variables) {
                candidates.push(Candidate { order, variables });
            }
        }
        let trial = |candidate: &Candidate, steps| self.trial(candidate, steps, environment);
        self.tournament(candidates.len()).rank(&mut candidates, &trial)?;
        Ok((candidates[0].order, positions(&candidates[0].variables)))
    }

    /// Each round keeps a little more than half of the orders.
    fn tournament(&self, mut orders: usize) -> Tournament {
        let mut rounds: Vec<Round> = Vec::new();
        for each in STEPS_PER_OPERATION {
            let steps = (each * self.operations as u64).min(MOST_STEPS);
            if rounds.last().is_none_or(|last| last.steps < steps) {
                rounds.push(Round { orders, steps });
                orders = orders / 2 + 1;
            }
        }
        Tournament { rounds, first_to_finish_wins: false, decisive_steps: DECISIVE_STEPS }
    }

    fn trial(
        &self,
        candidate: &Candidate,
        steps: u64,
        environment: &dyn Environment,
    ) -> Result<Score> {
        let vars = positions(&candidate.variables);
        let (config, mut begun) = (environment.trial_config(vars.len() as u32), 0u64);
        let mut count = || {
            begun += 1;
            Ok(())
        };
        Ok(match engine::trial(&config, steps, |engine| (self.work)(engine, &vars, &mut count))? {
            Some(taken) => Score::Finished(Reverse(taken)),
            None => Score::Stopped(begun.into(), 0),
        })
    }
}
