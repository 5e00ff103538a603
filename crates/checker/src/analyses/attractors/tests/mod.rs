//! Attractors against explicit search, and against counts that follow from a model's structure.

mod explicit;
mod resuming;

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_api::engine::{Hybrid, Strata};
use strata_api::{BddBackend, Result};
use strata_libbdd::LibBdd;
use strata_models::{Dynamics, Model, Order};

use self::explicit::{Case, Described, parse};
use super::regulation::Regulation;
use super::space::Space;
use super::walk::Walk;
use super::{Attractor, Attractors};
use crate::analyses::StateSpace;
use crate::environment::Resources;
use crate::search::PreparedModel;
use crate::settings::{Partition, Settings, Strategy, Update};

type Ours = Strata<Hybrid>;

fn resources() -> Resources {
    Resources::new(16 << 20)
}

/// A random model, with settings that go through all orders and `auto` as the seed rises.
fn case(seed: u64) -> (Case, Settings) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let order = Order::FOR_MODELS.get(seed as usize % (Order::FOR_MODELS.len() + 1)).copied();
    let mut settings = Settings { order, auto: order.is_none(), seed, ..Settings::default() };
    settings.strategy = Some(Strategy::ALL[random.random_range(0..Strategy::ALL.len())]);
    if random.random_ratio(1, 6) {
        settings.partition = Partition::Joint;
    }
    if random.random_ratio(1, 4) {
        return (explicit::net(random), settings);
    }
    if random.random_ratio(1, 4) {
        settings.update = Update::Sync;
    }
    let first = random.random_ratio(1, 4).then(|| random.random_range(0..=1));
    settings.init = first.map(|level| format!("v0 = {level}"));
    (explicit::network(random, settings.update == Update::Sync, first), settings)
}

fn explore<B: BddBackend, T: Send>(
    model: &Model,
    settings: &Settings,
    mut analyse: impl FnMut(&StateSpace<B>) -> Result<T> + Send,
) -> T {
    let (purpose, model, settings) =
        (super::purpose_for_attractors(model), model.clone(), settings.clone());
    let mut prepared = PreparedModel::new(model, None, settings, purpose, &resources()).unwrap();
    StateSpace::explore(&mut prepared, &resources(), |space| analyse(&space)).unwrap()
}

fn counts<B: BddBackend>(found: &Attractors<B>) -> Result<[BigUint; 3]> {
    Ok([found.count()?, found.states().count()?.states, found.fixed_points().count()?.states])
}

/// All attractors, sorted. The counts must fit the list.
fn list<B: BddBackend>(found: &Attractors<B>) -> Result<Vec<Described>> {
    let describe = |attractor: Attractor| {
        let ranges = attractor.values().map(|(_, values)| values.into_inner()).collect();
        (attractor.size().try_into().unwrap(), attractor.is_fixed_point(), ranges)
    };
    let mut all: Vec<Described> =
        found.first(usize::MAX).map(|it| it.map(describe)).collect::<Result<_>>()?;
    all.sort();
    let (states, fixed) = (all.iter().map(|it| it.0).sum(), all.iter().filter(|it| it.1).count());
    assert_eq!(counts(found)?, [all.len(), states, fixed].map(BigUint::from));
    Ok(all)
}

#[test]
fn random_models_agree_with_explicit_search() {
    for seed in 0..600 {
        let (Case { model, attractors }, settings) = case(seed);
        let found = match seed % 3 {
            0 => explore::<LibBdd, _>(&model, &settings, |space| list(&space.attractors()?)),
            _ => explore::<Ours, _>(&model, &settings, |space| list(&space.attractors()?)),
        };
        assert_eq!(found, attractors, "seed {seed}");
    }
}

#[test]
fn a_walk_on_a_list_ends_where_the_walk_on_the_bdd_does() {
    for seed in 0..100 {
        let Case { model, .. } =
            explicit::network(&mut ChaCha8Rng::seed_from_u64(seed), false, None);
        let Dynamics::Network(rules) = &model.dynamics else { unreachable!() };
        let agree = explore::<Ours, _>(&model, &Settings::default(), |states| {
            let space = Space::of(states);
            let walk = || Walk::new(space, Regulation::new(space, rules)?, space.reachable);
            let (mut on_bdd, mut on_list) = (walk()?, walk()?);
            (0..2).try_for_each(|_| on_bdd.sweep_set().map(drop))?;
            on_list.sweep_list(2)?;
            space.backend.equal(&on_bdd.states, &on_list.states)
        });
        assert!(agree, "seed {seed}");
    }
}

#[test]
fn the_reverse_of_force_is_called_units_reversed() {
    let model = Model::load("builtin:network-40").unwrap();
    let reversed = Order::UnitsReversed.arrange(&model, 0).into_iter().rev();
    assert!(reversed.eq(Order::Force.arrange(&model, 0)));
}

fn copies(count: u32, module: &str) -> String {
    (0..count).map(|copy| module.replace('#', &copy.to_string())).collect()
}

fn counts_of(text: &str, update: Update) -> [BigUint; 3] {
    let settings = Settings { update, order: Some(Order::Input), ..Settings::auto() };
    explore::<Ours, _>(&parse(text), &settings, |space| counts(&space.attractors()?))
}

fn power(base: u8, exponent: u32) -> BigUint {
    BigUint::from(base).pow(exponent)
}

#[test]
fn attractors_are_counted_without_being_listed() {
    let none = BigUint::ZERO;
    let inputs = copies(40, "i#, i#\nx#, i# & !x#\n");
    assert_eq!(counts_of(&inputs, Update::Async), [power(2, 40), power(3, 40), power(1, 1)]);
    let switches = copies(40, "a#, !b#\nb#, !a#\n") + "clock, !clock\n";
    assert_eq!(counts_of(&switches, Update::Async), [power(2, 40), power(2, 41), none.clone()]);
    // Each state and its complement make a cycle.
    let phases = copies(41, "a#, !a#\n");
    assert_eq!(counts_of(&phases, Update::Sync), [power(2, 40), power(2, 41), none]);
}

#[test]
fn so_are_those_that_no_constant_variable_tells_apart() {
    // A module rests at 11. Or else it goes back and forth between 00, 01 and 10, and never gets there.
    let modules = copies(40, "a#, (a# & b#) | (!a# & !b#)\nb#, (a# & b#) | (!a# & !b#)\n");
    assert_eq!(counts_of(&modules, Update::Async), [power(2, 40), power(4, 40), power(1, 1)]);
}

#[test]
fn a_net_with_many_final_loops() {
    let place = |id: &str, tokens: u8| {
        format!("<place id='{id}#'><initialMarking><text>{tokens}</text></initialMarking></place>")
    };
    let step = |(from, to): (&str, &str)| {
        format!(
            "<transition id='{from}{to}#'/><arc source='{from}#' target='{from}{to}#'/>\
             <arc source='{from}{to}#' target='{to}#'/>"
        )
    };
    // A token goes from `s` into one of two loops, so every place changes in some attractor.
    let places = [("s", 1), ("a", 0), ("b", 0), ("c", 0), ("d", 0)].map(|(id, n)| place(id, n));
    let steps = [("s", "a"), ("a", "b"), ("b", "a"), ("s", "c"), ("c", "d"), ("d", "c")].map(step);
    let net = format!(
        "<pnml><net id='n'>{}</net></pnml>",
        copies(40, &(places.concat() + &steps.concat()))
    );
    assert_eq!(counts_of(&net, Update::Async), [power(2, 40), power(4, 40), BigUint::ZERO]);
}

#[test]
fn a_short_list_has_attractors_of_both_kinds() {
    let model = parse(&(copies(3, "i#, i#\n") + "x, i0 & i1 & !x\n"));
    let kinds = |most: usize| {
        explore::<Ours, String>(&model, &Settings::default(), |space| {
            let kind = |it: Attractor| if it.is_fixed_point() { 'F' } else { 'c' };
            space.attractors()?.first(most).map(|it| it.map(kind)).collect()
        })
    };
    assert_eq!([0, 1, 3, 6, 9].map(kinds), ["", "F", "FFc", "FFFFcc", "FFFFFFcc"]);
}
