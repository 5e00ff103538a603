//! Shows from a net's arcs alone that none of its markings lies on a cycle.
//!
//! The firings of a cycle leave every place as it was. So a transition that changes a place is on no
//! cycle if no transition that could be on one changes that place the other way.

use strata_models::{Effect, Model};

/// Whether that rules out every transition. Then every path among finitely many markings ends in a
/// deadlock. It is false for a network.
pub fn is_acyclic(model: &Model) -> bool {
    let net: Vec<&[Effect]> = model.transitions().collect();
    // A place has two sides: 2p has the transitions that drain it, and 2p + 1 those that fill it.
    let sides = |transition: usize| {
        let changing = net[transition].iter().filter(|effect| effect.change() != 0);
        changing.map(|effect| 2 * effect.place as usize + usize::from(effect.change() > 0))
    };
    let mut members: Vec<Vec<usize>> = vec![Vec::new(); 2 * model.variables.len()];
    (0..net.len()).for_each(|it| sides(it).for_each(|side| members[side].push(it)));
    let mut left: Vec<usize> = members.iter().map(Vec::len).collect();
    let mut emptied: Vec<usize> = (0..left.len()).filter(|&side| left[side] == 0).collect();
    let mut may_repeat: Vec<bool> = vec![true; net.len()];
    while let Some(side) = emptied.pop() {
        for &transition in &members[side ^ 1] {
            if std::mem::take(&mut may_repeat[transition]) {
                for side in sides(transition) {
                    left[side] -= 1;
                    emptied.extend((left[side] == 0).then_some(side));
                }
            }
        }
    }
    model.is_net() && !may_repeat.contains(&true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_net_that_uses_something_up_is_acyclic() {
        let models = ["queens-4", "philosophers-3", "buffers-2", "toggle.bnet"];
        let acyclic =
            models.map(|name| is_acyclic(&Model::load(format!("builtin:{name}")).unwrap()));
        assert_eq!(acyclic, [true, false, false, false]);
    }
}
