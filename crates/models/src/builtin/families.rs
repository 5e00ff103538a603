//! Models of any size.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::formula::{Connective, Formula, Symbol};
use crate::{Dynamics, Effect, Model, Rule, Transition, Variable};

/// The items that each buffer holds.
const BUFFER_SLOTS: u32 = 3;

fn place(name: String, tokens: u32) -> Variable {
    Variable { id: name.into(), name: None, max: tokens, initial: Some(tokens) }
}

/// Moves one token from each input and to each output. No place is named twice.
fn transition(inputs: &[u32], outputs: &[u32]) -> Transition {
    let effect = |place: u32, take: u32| Effect { place, take, give: 1 - take, inhibit: None };
    let mut effects: Vec<Effect> = inputs.iter().map(|&place| effect(place, 1)).collect();
    effects.extend(outputs.iter().map(|&place| effect(place, 0)));
    effects.sort_unstable();
    effects.into()
}

/// A net whose transitions have these `ids`.
fn net(
    places: Vec<Variable>,
    transitions: Vec<Transition>,
    ids: impl Iterator<Item = String>,
) -> Model {
    Model::net(places, transitions, ids.map(|id| (id.into(), None)).collect())
}

/// Philosophers who pick up either fork first: 3^n states, and two deadlocks.
pub fn philosophers(size: u32) -> Model {
    let mut places: Vec<Variable> = Vec::new();
    let mut transitions: Vec<Transition> = Vec::new();
    for seat in 0..size {
        let roles = [("fork", 1), ("thinks", 1), ("has_left", 0), ("has_right", 0), ("eats", 0)];
        places.extend(roles.map(|(role, tokens)| place(format!("{role}_{seat}"), tokens)));
        let [left, thinks, has_left, has_right, eats] = [0, 1, 2, 3, 4].map(|role| 5 * seat + role);
        let right = 5 * ((seat + 1) % size);
        transitions.extend([
            transition(&[thinks, left], &[has_left]),
            transition(&[thinks, right], &[has_right]),
            transition(&[has_left, right], &[eats]),
            transition(&[has_right, left], &[eats]),
            transition(&[eats], &[thinks, left, right]),
        ]);
    }
    let actions = ["take_left", "take_right", "add_right", "add_left", "put_down"];
    let ids = (0..size).flat_map(|seat| actions.map(|action| format!("{action}_{seat}")));
    net(places, transitions, ids)
}

/// Queens put on a board one by one, none attacking another. No order keeps its BDDs small.
pub fn queens(size: u32) -> Model {
    let diagonals = 2 * size - 1;
    let lines = [("row", size), ("column", size), ("rising", diagonals), ("falling", diagonals)];
    let mut places: Vec<Variable> = (lines.into_iter())
        .flat_map(|(line, count)| {
            (0..count).map(move |index| place(format!("free_{line}_{index}"), 1))
        })
        .collect();
    let mut transitions: Vec<Transition> = Vec::new();
    for (row, column) in (0..size).flat_map(|row| (0..size).map(move |column| (row, column))) {
        let rising = 2 * size + row + column;
        let falling = 2 * size + diagonals + row + (size - 1 - column);
        transitions
            .push(transition(&[row, size + column, rising, falling], &[places.len() as u32]));
        places.push(place(format!("queen_{row}_{column}"), 0));
    }
    let ids = (0..size * size).map(|square| format!("put_{}_{}", square / size, square % size));
    net(places, transitions, ids)
}

/// A line of buffers between a producer and a consumer: 4^n states in one component.
pub fn buffers(size: u32) -> Model {
    let pair = |index: u32| {
        [place(format!("free_{index}"), BUFFER_SLOTS), place(format!("full_{index}"), 0)]
    };
    let mut transitions: Vec<Transition> = vec![transition(&[0], &[1])];
    transitions.extend(
        (1..size)
            .map(|next| 2 * next)
            .map(|free| transition(&[free - 1, free], &[free - 2, free + 1])),
    );
    transitions.push(transition(&[2 * size - 1], &[2 * size - 2]));
    let moves = (1..size).map(|next| format!("move_to_{next}"));
    let ids = ["produce".to_owned()].into_iter().chain(moves).chain(["consume".to_owned()]);
    net((0..size).flat_map(pair).collect(), transitions, ids)
}

/// A Boolean network in which each gene follows the one before it and two drawn at random.
pub fn network(size: u32) -> Model {
    let mut random = ChaCha8Rng::seed_from_u64(size.into());
    let rule = |target: u32| {
        let mut symbols: Vec<Symbol> = vec![Symbol::active((target + size - 1) % size)];
        for _ in 0..2 {
            symbols.push(Symbol::active(random.random_range(0..size)));
            symbols.extend(random.random::<bool>().then_some(Symbol::Not));
            symbols.push(Symbol::Binary(if random.random() {
                Connective::And
            } else {
                Connective::Or
            }));
        }
        Rule::boolean(target, Formula(symbols))
    };
    let gene = |index: u32| Variable {
        id: format!("gene_{index}").into(),
        name: None,
        max: 1,
        initial: None,
    };
    Model::new((0..size).map(gene).collect(), Dynamics::Network((0..size).map(rule).collect()))
}
