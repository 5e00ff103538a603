//! Whether the depth-first tier or the sweeps are likely to be faster. It is judged from counts and
//! not from the clock, so the same calls take the same path on every run.
//!
//! A request of a sweep is cheaper than a step of a recursion, which waits for memory. But a sweep
//! visits all of its operands and leaves nothing for the next call. A fixed-point loop asks for
//! nearly the same operation again and again, and then the cache answers most of it. Two things
//! show such a loop: operations that repeat their parameters, such as the quantified variables, and
//! hits in the cache on the entries of earlier operations.

use crate::tuning::{
    CARRY_OVER_HORIZON, CARRY_OVER_OF_CACHED_LOOPS, NODES_COPIED_OUT_PER_STEP, OPERATIONS_PER_LOOP,
    STEPS_IN_CACHED_LOOPS, STEPS_IN_LOOPS, STEPS_OUTSIDE_LOOPS, STEPS_PER_COPIED_NODE,
    STEPS_PER_COUNTED_NODE,
};

const RECENT_PARAMETERS: usize = 128;

/// The fingerprint of every image. A search may take turns among thousands of relations, so all
/// images count as alike.
pub(crate) const IMAGE_PARAMETERS: u32 = 1 << 30;

pub(crate) struct Costs {
    /// The fingerprints of the parameters that operations have had lately.
    parameters: [u32; RECENT_PARAMETERS],
    /// For how many more operations the program counts as being in a loop.
    loop_operations: u32,
    /// Whether that loop is a search by images.
    is_search: bool,
    /// The hits on entries of earlier operations for each step, as a mean over the latest steps.
    carry_over: f64,
    /// The steps and those hits at the last checkpoint.
    steps: u64,
    older_hits: u64,
    /// The nodes of the operands that were counted last, and the step up to which that count stands
    /// for any operands.
    counted: (u64, u64),
}

impl Costs {
    pub(crate) fn new() -> Self {
        Self {
            parameters: [u32::MAX; RECENT_PARAMETERS],
            loop_operations: 0,
            is_search: false,
            carry_over: 0.0,
            steps: 0,
            older_hits: 0,
            counted: (0, 0),
        }
    }

    /// Notes an operation, with the fingerprint of its parameters if it has any.
    #[inline(always)]
    pub(super) fn note_operation(&mut self, parameters: Option<u32>) {
        self.loop_operations = self.loop_operations.saturating_sub(1);
        if let Some(parameters) = parameters {
            let recent = &mut self.parameters[parameters as usize % RECENT_PARAMETERS];
            if std::mem::replace(recent, parameters) == parameters {
                (self.loop_operations, self.is_search) =
                    (OPERATIONS_PER_LOOP, parameters == IMAGE_PARAMETERS);
            }
        }
    }

    /// Notes the steps of all operations so far, and their hits on entries of earlier ones.
    pub(crate) fn note_steps(&mut self, steps: u64, older_hits: u64) {
        let (new_steps, hits) =
            ((steps - self.steps) as f64, (older_hits - self.older_hits) as f64);
        let horizon = (steps.min(CARRY_OVER_HORIZON) as f64).max(new_steps);
        self.carry_over += (hits - self.carry_over * new_steps) / horizon;
        (self.steps, self.older_hits) = (steps, older_hits);
    }

    fn is_in_loop(&self) -> bool {
        self.loop_operations > 0
    }

    /// Whether a loop is running that the cache carries much through.
    fn relies_on_the_cache(&self) -> bool {
        self.is_in_loop() && self.carry_over >= CARRY_OVER_OF_CACHED_LOOPS
    }

    /// Whether the loop is likely to need nodes again that have died. Nested fixed points do, but a
    /// search by images goes on to new sets, and is faster in a small table.
    pub(crate) fn needs_its_garbage(&self) -> bool {
        self.relies_on_the_cache() && !self.is_search
    }

    /// Whether to copy operands of so many `nodes` into the shared table, at about a step for each.
    pub(super) fn allows_copy(&self, nodes: u64) -> bool {
        nodes * STEPS_PER_COPIED_NODE <= self.steps_before_sweeps()
    }

    fn steps_before_sweeps(&self) -> u64 {
        match self.is_in_loop() {
            false => STEPS_OUTSIDE_LOOPS,
            true if self.relies_on_the_cache() => STEPS_IN_CACHED_LOOPS,
            true => STEPS_IN_LOOPS,
        }
    }

    /// Whether an operation that has taken so many `steps` should leave the rest to the sweeps.
    /// `count` counts the nodes of its operands, which would have to be copied out first.
    pub(crate) fn favours_sweeps(
        &mut self,
        steps: u64,
        count: impl FnOnce() -> Option<u64>,
    ) -> bool {
        let ((nodes, until), worth) = (self.counted, NODES_COPIED_OUT_PER_STEP * steps);
        if steps < self.steps_before_sweeps() || (worth <= nodes && self.steps < until) {
            return false;
        }
        // If there is no memory for counting, there is none for the recursion either.
        let nodes = count().unwrap_or(0);
        self.counted = (nodes, self.steps + STEPS_PER_COUNTED_NODE * nodes);
        worth > nodes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(parameters: &[u32], older_hits: u64) -> Costs {
        let mut costs = Costs::new();
        parameters.iter().for_each(|&parameters| costs.note_operation(Some(parameters)));
        costs.note_steps(1_000_000, older_hits);
        costs
    }

    #[test]
    fn an_operation_stays_longer_in_a_loop_and_longest_if_the_cache_carries_over() {
        let leaves = |mut costs: Costs| {
            [1_000, 100_000, 2_000_000].map(|steps| costs.favours_sweeps(steps, || Some(100)))
        };
        assert_eq!(leaves(after(&[0, 1, 2], 100_000)), [false, true, true]);
        assert_eq!(leaves(after(&[0, 1, 0], 1_000)), [false, false, true]);
        assert_eq!(leaves(after(&[0, 1, 0], 100_000)), [false, false, false]);
    }

    #[test]
    fn a_loop_that_quantifies_one_variable_after_another_is_seen() {
        for stride in 1..=8 {
            let round: Vec<u32> =
                (0..16).map(|at| crate::node::fingerprint(&[stride * at])).collect();
            assert!(after(&round.repeat(2), 0).is_in_loop(), "stride {stride}");
        }
    }

    #[test]
    fn only_a_cached_loop_that_is_no_search_keeps_its_garbage() {
        assert!(after(&[3, 3], 100_000).needs_its_garbage());
        assert!(!after(&[3, 3], 1_000).needs_its_garbage());
        assert!(!after(&[IMAGE_PARAMETERS; 2], 100_000).needs_its_garbage());
    }

    #[test]
    fn large_operands_move_in_only_while_a_loop_runs() {
        let mut costs = after(&[7, 7], 0);
        assert!(costs.allows_copy(100_000) && !costs.allows_copy(10_000_000));
        (0..1000).for_each(|_| costs.note_operation(None));
        assert!(costs.allows_copy(100) && !costs.allows_copy(100_000));
    }

    #[test]
    fn large_operands_keep_an_operation_in_the_table_and_are_seldom_counted() {
        let mut costs = after(&[], 0);
        assert!(!costs.favours_sweeps(100_000, || Some(10_000_000)));
        assert!(!costs.favours_sweeps(100_000, || panic!("the last count stands")));
        costs.note_steps(1_000_000_000, 0);
        assert!(costs.favours_sweeps(100_000, || Some(100)));
    }
}
