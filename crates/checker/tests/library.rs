//! Uses the checker as another program would, on models of at most four states.

use strata_checker::{
    BddBackend, Checker, Error, Model, Order, Partition, Resources, Settings, StateSpace, Strategy,
    Update,
};
use strata_libbdd::LibBdd;

/// A token circles between `a` and `b`. From `b` it may leave for good, as two tokens on `end`.
const CIRCLE: &str = "<pnml><net id='n'>
    <place id='a'><initialMarking><text>1</text></initialMarking></place>
    <place id='b'/><place id='end'/>
    <transition id='there'/><transition id='back'/><transition id='leave'/>
    <arc id='1' source='a' target='there'/><arc id='2' source='there' target='b'/>
    <arc id='3' source='b' target='back'/><arc id='4' source='back' target='a'/>
    <arc id='5' source='b' target='leave'/>
    <arc id='6' source='leave' target='end'><inscription><text>2</text></inscription></arc>
    </net></pnml>";

/// Two genes that repress each other.
const SWITCH: &str = "a, !b\nb, !a\n";

fn checker(text: &str, change: impl FnOnce(&mut Settings)) -> Result<Checker, Error> {
    let mut settings = Settings::default();
    change(&mut settings);
    Checker::new(
        Model::from_reader(text.as_bytes(), Default::default()).unwrap(),
        settings,
        Resources::new(32 << 20),
    )
}

/// The numbers of reachable states, deadlocks and components.
fn counts<B: BddBackend>(space: &StateSpace<B>) -> Result<[String; 3], Error> {
    let (reachable, deadlocks) = (space.reachable().count()?, space.deadlocks()?.count()?);
    Ok([reachable.states, deadlocks.states, space.components()?.count()?].map(|n| n.to_string()))
}

#[test]
fn every_setting_and_backend_gives_the_same_counts() {
    for strategy in [Strategy::Chaining, Strategy::Bfs, Strategy::Saturation, Strategy::Native] {
        for partition in [Partition::Disjoint, Partition::Joint] {
            for (auto, order) in [(false, None), (true, None), (true, Some(Order::Sliced))] {
                let mut checker = checker(CIRCLE, |settings| {
                    (settings.strategy, settings.partition) = (Some(strategy), partition);
                    (settings.auto, settings.order) = (auto, order);
                })
                .unwrap();
                assert_eq!(checker.order(), order.unwrap_or(Order::Sloan));
                assert_eq!(checker.explore(counts).unwrap(), ["3", "1", "2"]);
                assert_eq!(checker.explore_on::<LibBdd, _>(counts).unwrap(), ["3", "1", "2"]);
            }
        }
    }
}

#[test]
fn a_state_has_all_values_and_displays_the_marked_places() {
    let mut checker = checker(CIRCLE, |_| {}).unwrap();
    let state = checker.explore(|space| space.deadlocks()?.example()).unwrap().unwrap();
    assert_eq!(Vec::from_iter(state.values()), [("a", 0), ("b", 0), ("end", 2)]);
    assert_eq!(state.to_string(), "end=2");
}

#[test]
fn a_network_follows_its_update_and_its_initial_states() {
    let counts_of = |update: Update, init: Option<&str>| {
        let change = |settings: &mut Settings| {
            (settings.update, settings.init) = (update, init.map(String::from));
        };
        checker(SWITCH, change).unwrap().explore(counts).unwrap()
    };
    assert_eq!(counts_of(Update::Async, None), ["4", "2", "4"]);
    assert_eq!(counts_of(Update::Async, Some("a & b")), ["3", "2", "3"]);
    assert_eq!(counts_of(Update::Sync, Some("a & b")), ["2", "0", "1"]);
    assert_eq!(counts_of(Update::Sync, Some("a & !a")), ["0", "0", "0"]);
}

#[test]
fn an_empty_set_has_no_example() {
    let mut checker = checker("a, !a\n", |_| {}).unwrap();
    let found = checker.explore(|space| {
        let deadlocks = space.deadlocks()?;
        Ok((space.reachable().is_empty(), deadlocks.is_empty(), deadlocks.example()?))
    });
    assert_eq!(found.unwrap(), (false, true, None));
}

#[test]
fn settings_that_do_not_fit_the_model_are_refused() {
    let refused = |text: &str, change: fn(&mut Settings), word: &str| match checker(text, change) {
        Err(Error::BadInput(message)) => assert!(message.contains(word), "{message}"),
        other => panic!("{other:?}"),
    };
    refused(CIRCLE, |settings| settings.bound = Some(1), "end");
    refused(CIRCLE, |settings| settings.update = Update::Sync, "Petri net");
    refused(CIRCLE, |settings| settings.order = Some(Order::Fujita), "fujita");
    refused(SWITCH, |settings| settings.init = Some("c".into()), "`c`");
}
