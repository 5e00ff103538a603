//! What the hybrid engine has measured of its two halves, and which one that speaks for.
//!
//! A recursion pays for each step that misses its cache, and that price grows with its table. A sweep
//! pays for each request, and has at least one for each node of its operands, however little of them
//! changes. So the recursion wins while its steps are cheaper, or are far fewer than those nodes.

use std::time::Duration;

use crate::tuning::{
    COSTS_HORIZON, FIRST_NANOSECONDS_PER_REQUEST, FIRST_NANOSECONDS_PER_STEP, FIRST_ROUND_STEPS,
    LEAST_STEPS_TO_LEAVE, STEPS_PER_COUNTED_NODE, SWEEP_TIME_PER_TRIAL,
};

/// Nanoseconds for a unit of work, as a mean in which recent work weighs most.
struct Rate {
    nanoseconds: f64,
    work: f64,
}

impl Rate {
    /// A guess, which the first few milliseconds of work outweigh.
    fn guessed(nanoseconds: f64) -> Self {
        let work = COSTS_HORIZON / 16.0;
        Self { nanoseconds: nanoseconds * work, work }
    }

    fn add(&mut self, nanoseconds: f64, work: f64) {
        let kept = COSTS_HORIZON / (COSTS_HORIZON + work);
        (self.nanoseconds, self.work) =
            (kept * self.nanoseconds + nanoseconds, kept * self.work + work);
    }

    fn get(&self) -> f64 {
        self.nanoseconds / self.work
    }
}

pub(super) struct Costs {
    step: Rate,
    /// It includes the moves of BDDs out of the shared table, so that sweeps lose where they recur.
    request: Rate,
    /// The nodes of the operands that were counted last, and the step up to which that stands for
    /// any operands.
    counted: (u64, u64),
    /// The nanoseconds in sweeps since large operands were last tried in the shared table.
    since_trial: f64,
    /// The mean steps of the last few operations.
    recent_steps: u64,
}

impl Costs {
    pub(super) fn new() -> Self {
        let (step, request) = (
            Rate::guessed(FIRST_NANOSECONDS_PER_STEP),
            Rate::guessed(FIRST_NANOSECONDS_PER_REQUEST),
        );
        Self { step, request, counted: (0, 0), since_trial: 0.0, recent_steps: 0 }
    }

    /// Whether the next operation is likely to take far longer than it takes to read the clock.
    pub(super) fn expects_many_steps(&self) -> bool {
        self.recent_steps > FIRST_ROUND_STEPS / 8
    }

    pub(super) fn note_operation(&mut self, steps: u64) {
        self.recent_steps = (7 * self.recent_steps + steps) / 8;
    }

    pub(super) fn add_steps(&mut self, time: Duration, steps: u64) {
        self.step.add(time.as_nanos() as f64, steps as f64);
        // Without sweeps their rate drifts back to the guess, so one bad sweep is not the last.
        let drift = steps as f64 / SWEEP_TIME_PER_TRIAL;
        self.request.add(FIRST_NANOSECONDS_PER_REQUEST * drift, drift);
    }

    pub(super) fn add_requests(&mut self, time: Duration, requests: u64) {
        self.request.add(time.as_nanos() as f64, requests as f64);
        self.since_trial += time.as_nanos() as f64;
    }

    /// Whether to copy operands of so many `nodes` into the shared table, at about a step for each.
    ///
    /// That seldom pays within one operation. But only the recursion can show how much its cache
    /// would carry over to the next ones, so a small share of the time goes to such trials.
    pub(super) fn allows_copy(&mut self, nodes: u64) -> bool {
        let is_trial = self.since_trial > SWEEP_TIME_PER_TRIAL * self.step.get() * nodes as f64;
        if is_trial {
            self.since_trial = 0.0;
        }
        is_trial || 2.0 * self.step.get() < self.request.get()
    }

    /// Whether a sweep would have been faster than an operation's `steps` so far. `now` is the
    /// steps of all operations, and `count` counts the nodes of the operands.
    pub(super) fn favours_sweeps(
        &mut self,
        steps: u64,
        now: u64,
        count: impl FnOnce() -> u64,
    ) -> bool {
        let requests = (steps as f64 * self.step.get() / self.request.get()) as u64;
        let (nodes, until) = self.counted;
        if steps < LEAST_STEPS_TO_LEAVE || requests <= steps || (requests <= nodes && now < until) {
            return false;
        }
        let nodes = count();
        self.counted = (nodes, now + STEPS_PER_COUNTED_NODE * nodes);
        requests > nodes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn measured(step: u64, request: u64) -> Costs {
        let mut costs = Costs::new();
        costs.add_steps(Duration::from_millis(100 * step), 100_000_000);
        costs.add_requests(Duration::from_millis(100 * request), 100_000_000);
        costs
    }

    #[test]
    fn sweeps_take_over_only_if_steps_are_dear_and_do_not_carry_over() {
        assert!(measured(200, 40).favours_sweeps(100_000, 0, || 200_000));
        assert!(!measured(200, 40).favours_sweeps(100_000, 0, || 800_000));
        assert!(!measured(20, 40).favours_sweeps(100_000, 0, || panic!("no count is needed")));
    }

    #[test]
    fn large_operands_are_seldom_counted() {
        let mut costs = measured(200, 40);
        assert!(!costs.favours_sweeps(100_000, 0, || 10_000_000));
        assert!(!costs.favours_sweeps(100_000, 1_000_000, || panic!("the last count stands")));
        assert!(costs.favours_sweeps(100_000, 1_000_000_000, || 100));
    }

    #[test]
    fn a_trial_must_be_earned_by_time_in_sweeps() {
        let mut costs = measured(200, 40);
        assert!(!costs.allows_copy(10_000_000));
        assert!(costs.allows_copy(100_000) && !costs.allows_copy(100_000));
        assert!(measured(10, 40).allows_copy(1 << 40));
    }
}
