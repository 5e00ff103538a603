//! Finds the last use of each BDD, and gives it a slot that is used again afterwards.
//!
//! A replay then holds only the BDDs that the recorded program still needed, and its array of slots
//! is only as long as the most BDDs that are alive at one time.

use crate::call::{MAP_ENDS, RESULT_ENDS};
use crate::trace::Trace;

const NO_SLOT: u32 = u32::MAX;

struct Slots {
    /// The slot of each assignment's BDD, from its last use back to the assignment.
    of_value: Vec<u32>,
    free: Vec<u32>,
    made: u32,
}

impl Slots {
    /// The slot of `value`, and whether no later call uses it.
    fn claim(&mut self, value: u32) -> (u32, bool) {
        let slot: &mut u32 = &mut self.of_value[value as usize];
        let is_last: bool = *slot == NO_SLOT;
        if is_last {
            *slot = self.free.pop().unwrap_or_else(|| {
                self.made += 1;
                self.made - 1
            });
        }
        (*slot, is_last)
    }
}

/// Replaces the numbers of assignments by slots. It walks the calls backwards, so the first use of
/// a BDD that it meets is the last one.
pub fn assign(trace: &mut Trace) {
    let results = trace.calls.iter().map(|call| call.result + 1);
    let values: u32 = results.max().unwrap_or(0).max(trace.variables);
    let mut slots = Slots { of_value: vec![NO_SLOT; values as usize], free: Vec::new(), made: 0 };
    let mut is_map_used: Vec<bool> = vec![false; trace.maps];
    for output in &mut trace.outputs {
        *output = slots.claim(*output).0;
    }
    for call in trace.calls.iter_mut().rev() {
        let result = call.operation.gives_bdd().then(|| slots.claim(call.result));
        for at in 0..call.operation.bdd_operands() {
            let (slot, is_last) = slots.claim(call.operands[at]);
            call.operands[at] = slot;
            call.ends |= u8::from(is_last) << at;
        }
        // The result's slot is freed only now, so that it is none of the operands'.
        if let Some((slot, is_unused)) = result {
            call.result = slot;
            call.ends |= if is_unused { RESULT_ENDS } else { 0 };
            slots.free.push(slot);
        }
        if call.map().is_some_and(|map| !std::mem::replace(&mut is_map_used[map], true)) {
            call.ends |= MAP_ENDS;
        }
    }
    let inputs = (0..trace.variables).zip(slots.of_value);
    trace.inputs = inputs.filter(|&(_, slot)| slot != NO_SLOT).collect();
    trace.slots = slots.made as usize;
}
