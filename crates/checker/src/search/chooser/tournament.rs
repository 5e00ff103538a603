//! Ranks variable orders in rounds. Each round gives fewer orders more steps.

use std::cmp::Reverse;

use num_bigint::BigUint;
use strata_api::Result;
use strata_models::Order;

/// An order that takes part.
pub struct Candidate {
    pub order: Order,
    /// The input's variables, from the root of the BDD down.
    pub variables: Vec<u32>,
}

/// The outcome of a trial. A greater score is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Score {
    /// The trial was stopped. The first number says how far it got, and the second breaks ties.
    Stopped(BigUint, usize),
    /// The trial finished the work in this many steps.
    Finished(Reverse<u64>),
}

/// Runs the work under an order for at most a number of steps.
pub type Trial<'a> = &'a dyn Fn(&Candidate, u64) -> Result<Score>;

#[derive(Clone, Copy)]
pub struct Round {
    /// How many orders are tried. They are the best of the round before.
    pub orders: usize,
    /// The steps that each of them gets.
    pub steps: u64,
}

/// The rounds, and the rules for ending early. No round follows one in which a trial has finished.
pub struct Tournament {
    pub rounds: Vec<Round>,
    /// Whether the first order to finish wins at once. Otherwise its round is completed, and the
    /// order that finished in the fewest steps wins.
    pub first_to_finish_wins: bool,
    /// An order that leads two rounds in a row wins, if the second gave it at least this many steps.
    pub decisive_steps: u64,
}

impl Tournament {
    /// Sorts `candidates` with the winner first, and says whether a trial has finished. Orders with
    /// equal scores keep their places.
    pub fn rank(&self, candidates: &mut Vec<Candidate>, trial: Trial) -> Result<bool> {
        let mut leader: Option<Order> = None;
        for &Round { orders, steps } in &self.rounds {
            let orders = orders.min(candidates.len());
            if orders < 2 {
                break;
            }
            let mut scores: Vec<Score> = Vec::new();
            for candidate in &candidates[..orders] {
                scores.push(trial(candidate, steps)?);
                if self.first_to_finish_wins && scores.iter().any(Score::is_finished) {
                    break;
                }
            }
            let (tried, has_finished) = (scores.len(), scores.iter().any(Score::is_finished));
            let mut ranked: Vec<(Score, Candidate)> =
                scores.into_iter().zip(candidates.drain(..tried)).collect();
            ranked.sort_by(|a, b| b.0.cmp(&a.0));
            candidates.splice(..0, ranked.into_iter().map(|(_, candidate)| candidate));
            let leads_again = leader.replace(candidates[0].order) == Some(candidates[0].order);
            if has_finished || leads_again && steps >= self.decisive_steps {
                return Ok(has_finished);
            }
        }
        Ok(false)
    }
}

impl Score {
    pub fn is_finished(&self) -> bool {
        matches!(self, Self::Finished(_))
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    /// Ranks orders that each need `work[i]` steps to finish, in rounds of 4, 3 and 2 orders with 10,
    /// 100 and 1000 steps. Returns the index of the winner, and the number of trials.
    fn winner(work: [u64; 4], first_to_finish_wins: bool, decisive_steps: u64) -> (u32, usize) {
        let rounds = [(4, 10), (3, 100), (2, 1000)].map(|(orders, steps)| Round { orders, steps });
        let candidate = |(&order, index)| Candidate { order, variables: vec![index] };
        let mut candidates = Order::FOR_MODELS.iter().zip(0..4).map(candidate).collect();
        let trials = RefCell::new(0);
        let trial = |candidate: &Candidate, steps: u64| {
            *trials.borrow_mut() += 1;
            Ok(match work[candidate.variables[0] as usize] {
                needed if needed <= steps => Score::Finished(Reverse(needed)),
                needed => Score::Stopped((1_000_000 * steps / needed).into(), 0),
            })
        };
        let tournament = Tournament { rounds: rounds.into(), first_to_finish_wins, decisive_steps };
        tournament.rank(&mut candidates, &trial).unwrap();
        assert_eq!(candidates.len(), 4);
        (candidates[0].variables[0], trials.take())
    }

    #[test]
    fn an_order_that_finishes_ends_the_tournament() {
        assert_eq!(winner([50, 9, 3, 70], true, u64::MAX), (1, 2));
        assert_eq!(winner([50, 9, 3, 70], false, u64::MAX), (2, 4));
    }

    #[test]
    fn otherwise_the_order_that_gets_furthest_wins() {
        let work = [9000, 5000, 5000, 7000];
        assert_eq!(winner(work, true, u64::MAX), (1, 4 + 3 + 2));
        assert_eq!(winner(work, true, 100), (1, 4 + 3));
    }
}
