//! The race that ends the choice of an order.

use std::sync::Mutex;
use std::time::Duration;

use strata_api::Config;
use strata_api::engine::{Hybrid, Strata};
use strata_checker::internal::{Attempt, Environment, PreparedModel, Purpose};
use strata_checker::{Checker, Model, Order, Resources, Result, Settings, StateSpace};

/// No order finishes this net in a short trial.
const NET: &str = "builtin:queens-8";

/// Notes the winners of races, and the searches that were kept.
#[derive(Default)]
struct Watcher(Mutex<(Vec<Order>, usize)>);

impl Environment for Watcher {
    fn config(&self, variables: u32) -> Result<Config> {
        Ok(Config::new(variables, 256 << 20))
    }

    fn trial_config(&self, variables: u32) -> Config {
        Config::new(variables, 128 << 20)
    }

    fn chose(&self, order: Order) {
        self.0.lock().unwrap().0.push(order);
    }

    fn searched(&self, _: Duration, _: bool) {
        self.0.lock().unwrap().1 += 1;
    }
}

#[test]
fn the_winner_keeps_its_search_and_wins_on_an_engine_of_its_own_too() {
    let (watcher, model) = (Watcher::default(), || Model::load(NET).unwrap());
    let prepare = || PreparedModel::new(model(), None, Settings::auto(), Purpose::Count, &watcher);

    let mut prepared = prepare().unwrap();
    let count = |space: StateSpace<Strata<Hybrid>>| space.reachable().count();
    let raced = StateSpace::explore(&mut prepared, &watcher, count).unwrap();
    assert_eq!(*watcher.0.lock().unwrap(), (vec![prepared.order()], 1));

    let mut other = prepare().unwrap();
    other.widen_until_done(&watcher, |_: &Strata<Hybrid>, _, _| Ok(Attempt::Done(()))).unwrap();
    assert_eq!(*watcher.0.lock().unwrap(), (vec![prepared.order(); 2], 1));

    let mut settings = Settings::auto();
    settings.order = Some(prepared.order());
    let mut checker = Checker::new(model(), settings, Resources::new(256 << 20)).unwrap();
    let alone = checker.explore(|space| space.reachable().count()).unwrap();
    assert_eq!((raced.states, raced.nodes), (alone.states, alone.nodes));
}
