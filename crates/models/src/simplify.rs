//! Removes the parts of a net that have no effect in any reachable marking.
//!
//! Nets that were unfolded from coloured ones have many transitions that can never fire, and many
//! places that are only read. Their arcs would tie unrelated processes together in every order.

use super::{Dynamics, Effect, Model, Transition, TransitionName};

/// What one pass removes can let the next remove more. Few nets need more than two passes.
const MOST_PASSES: usize = 8;

/// Removes the transitions that a simple analysis shows can never fire, and the arcs of places that
/// never change. All places stay, and so do the reachable markings and the steps between them.
/// So does the list of the transitions' names.
pub fn simplify(model: &mut Model) {
    let Model { variables, dynamics: Dynamics::Net(net), transition_names, .. } = model else {
        return;
    };
    let initial: Vec<u32> = variables.iter().map(|place| place.initial.unwrap_or(0)).collect();
    for _ in 0..MOST_PASSES {
        let before = net.len();
        keep(&may_fire(net, &initial), net, transition_names);
        let mut changes: Vec<bool> = vec![false; initial.len()];
        net.iter().flatten().for_each(|e| changes[e.place as usize] |= e.change() != 0);
        let varies = |effect: &Effect| changes[effect.place as usize];
        let is_allowed = |effects: &Transition| {
            effects.iter().all(|e| varies(e) || e.allows(initial[e.place as usize]))
        };
        keep(&net.iter().map(is_allowed).collect::<Vec<bool>>(), net, transition_names);
        for effects in net.iter_mut().filter(|effects| !effects.iter().all(varies)) {
            *effects = effects.iter().copied().filter(varies).collect();
        }
        if net.len() == before {
            return;
        }
    }
}

/// Drops the transitions that are not `kept`, and gives the names of the others their new positions.
fn keep(kept: &[bool], net: &mut Vec<Transition>, names: &mut [TransitionName]) {
    let (mut flags, mut positions) = (kept.iter(), 0..);
    net.retain(|_| flags.next() == Some(&true));
    for name in names {
        name.position =
            name.position.filter(|&old| kept[old as usize]).and_then(|_| positions.next());
    }
}

/// A transition may fire if each place that it takes from has the tokens at the start, or gains
/// tokens from a transition that may fire.
fn may_fire(net: &[Transition], initial: &[u32]) -> Vec<bool> {
    let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); initial.len()];
    let mut lacking: Vec<usize> = vec![0; net.len()];
    for (transition, effects) in net.iter().enumerate() {
        for effect in effects.iter().filter(|e| e.take > initial[e.place as usize]) {
            waiting[effect.place as usize].push(transition);
            lacking[transition] += 1;
        }
    }
    let mut open: Vec<usize> = (0..net.len()).filter(|&index| lacking[index] == 0).collect();
    while let Some(transition) = open.pop() {
        for effect in net[transition].iter().filter(|effect| effect.change() > 0) {
            for other in std::mem::take(&mut waiting[effect.place as usize]) {
                lacking[other] -= 1;
                open.extend((lacking[other] == 0).then_some(other));
            }
        }
    }
    lacking.into_iter().map(|places| places == 0).collect()
}
