//! Extra transitions that each do the work of many firings, so that a search moves many tokens in
//! few steps.
//!
//! Each is a sequence of the net's own transitions. Adding them therefore changes neither the
//! markings that a marking can reach, nor whether it is a deadlock.

use std::collections::BTreeSet;

use super::{Effect, Transition, Variable};

/// A place with at most this many bits is called a resource. It holds so few tokens that a
/// transition which uses it cannot fire many times in a row.
pub const RESOURCE_BITS: u32 = 3;
/// The most transitions in a sequence that gives its resources back.
const LONGEST_SEQUENCE: usize = 6;
/// The transitions that the search for such sequences may look at, in all.
const WORK: usize = 1_000_000;

/// Returns transitions that fire one of the net's transitions 2, 4, 8, … times, as long as the
/// tokens that this moves fit on the places. The same is done for short sequences that take
/// resources and give them back.
pub fn multiples(net: &[Transition], places: &[Variable]) -> Vec<Transition> {
    let fits = |effect: &Effect| {
        u64::from(effect.take.max(effect.give)) < 1 << places[effect.place as usize].bits()
    };
    let mut multiples: BTreeSet<Transition> = BTreeSet::new();
    for once in net.iter().chain(&cycles(net, places)) {
        let double = |half: &Transition| then(half, half).filter(|both| both.iter().all(fits));
        if once.iter().any(|effect| effect.change() != 0) {
            multiples.extend(std::iter::successors(double(once), double));
        }
    }
    multiples.into_iter().collect()
}

/// Finds sequences that leave every resource as it was, and in which each transition takes from a
/// resource that the earlier ones have filled. It returns the shortest ones, and at most twice as
/// many as the net has transitions.
fn cycles(net: &[Transition], places: &[Variable]) -> Vec<Transition> {
    let is_resource = |effect: &&Effect| places[effect.place as usize].bits() <= RESOURCE_BITS;
    let is_open =
        |sequence: &Transition| sequence.iter().filter(is_resource).any(|e| e.change() != 0);
    let moves_heap =
        |sequence: &Transition| sequence.iter().any(|e| !is_resource(&e) && e.change() != 0);
    let mut open: BTreeSet<Transition> =
        net.iter().filter(|first| is_open(first) && moves_heap(first)).cloned().collect();
    let (mut cycles, mut work): (Vec<Transition>, usize) = (Vec::new(), 0);
    for _ in 1..LONGEST_SEQUENCE {
        let mut longer: BTreeSet<Transition> = BTreeSet::new();
        for sequence in open {
            let filled = || sequence.iter().filter(is_resource).filter(|e| e.change() > 0);
            let follows = |next: &&Transition| {
                filled().any(|e| next.iter().any(|n| n.place == e.place && n.change() < 0))
            };
            let known = longer.len();
            longer.extend(net.iter().filter(follows).filter_map(|next| then(&sequence, next)));
            work += net.len() + 100 * (longer.len() - known);
            if work > WORK {
                break;
            }
        }
        let closed: BTreeSet<Transition>;
        (open, closed) = longer.into_iter().partition(is_open);
        cycles.extend(closed);
    }
    cycles.truncate(2 * net.len());
    cycles
}

/// Joins `first` and then `second` into one transition, unless they cannot fire in a row or a
/// weight overflows.
fn then(first: &[Effect], second: &[Effect]) -> Option<Transition> {
    let places: BTreeSet<u32> = first.iter().chain(second).map(|effect| effect.place).collect();
    let both = |place: u32| {
        let none = Effect { place, take: 0, give: 0, inhibit: None };
        let [a, b] = [first, second].map(|t| *t.iter().find(|e| e.place == place).unwrap_or(&none));
        let take = i64::from(a.take).max(i64::from(b.take) - a.change());
        let later = b.inhibit.map(|limit| i64::from(limit) - a.change());
        let inhibit = match a.inhibit.map(i64::from).into_iter().chain(later).min() {
            Some(limit) if limit <= take => return None,
            Some(limit) => Some(u32::try_from(limit).ok()?),
            None => None,
        };
        let give = u32::try_from(take + a.change() + b.change()).ok()?;
        Some(Effect { place, take: u32::try_from(take).ok()?, give, inhibit })
    };
    places.into_iter().map(both).collect()
}
