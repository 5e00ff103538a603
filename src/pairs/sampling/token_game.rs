//! Fires a net's transitions on single states, forward and backward.
//!
//! The rules are those of a dump's relation. A transition cannot fire if its result does not fit in a
//! place. The exception is a token put on a one-bit place, which marks it whether or not it was marked.

use super::node_file::Cube;
use crate::pairs::bit_net::BitEffect;

/// The state after `transition`, if it can fire in `state`.
pub fn successor(transition: &[BitEffect], state: &[bool]) -> Option<Cube> {
    change_places(transition, state, |effect, tokens| after(effect, tokens).map(Some))
}

/// The states from which `transition` leads to `state`, if there are any.
pub fn predecessors(transition: &[BitEffect], state: &[bool]) -> Option<Cube> {
    change_places(transition, state, |effect, tokens| {
        if is_marked_unseen(effect) {
            return (tokens == 1).then_some(None);
        }
        let before = (tokens + u64::from(effect.take)).checked_sub(effect.give.into())?;
        let fits = before >> effect.bits.len() == 0;
        (fits && after(effect, before) == Some(tokens)).then_some(Some(before))
    })
}

fn is_marked_unseen(effect: &BitEffect) -> bool {
    (effect.bits.len(), effect.take, effect.give) == (1, 0, 1)
        && effect.inhibit.is_none_or(|limit| limit > 1)
}

/// The tokens on the place afterwards, unless the place disables the transition.
fn after(effect: &BitEffect, tokens: u64) -> Option<u64> {
    if is_marked_unseen(effect) {
        return Some(1);
    }
    let after = tokens.checked_sub(effect.take.into())? + u64::from(effect.give);
    let is_inhibited = effect.inhibit.is_some_and(|limit| tokens >= limit.into());
    (!is_inhibited && (after == tokens || after <= effect.room.into())).then_some(after)
}

/// Replaces the value of each place that `transition` touches by what `change` makes of it. `change`
/// returns `Some(None)` if the place may have any value, and `None` if the step is impossible.
fn change_places(
    transition: &[BitEffect],
    state: &[bool],
    change: impl Fn(&BitEffect, u64) -> Option<Option<u64>>,
) -> Option<Cube> {
    let changed = |effect: &BitEffect| {
        let bits = effect.bits.clone();
        change(effect, bits.fold(0, |tokens, bit| tokens << 1 | u64::from(state[bit as usize])))
    };
    let values: Vec<Option<u64>> = transition.iter().map(changed).collect::<Option<_>>()?;
    let mut cube: Cube = state.iter().copied().map(Some).collect();
    for (effect, value) in transition.iter().zip(values) {
        for (digit, bit) in effect.bits.clone().rev().enumerate() {
            cube[bit as usize] = value.map(|value| value >> digit & 1 == 1);
        }
    }
    Some(cube)
}
