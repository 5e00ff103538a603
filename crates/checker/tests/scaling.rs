//! Counts the engine's work on models of growing size. No clock is read.

use strata_checker::{BddBackend, Checker, Model, Resources, Settings, Strategy};

/// The work that finding the deadlocks of so many philosophers takes.
fn work_for_deadlocks(philosophers: u32) -> u64 {
    let model = Model::load(format!("builtin:philosophers-{philosophers}")).unwrap();
    let mut settings = Settings::default();
    settings.strategy = Some(Strategy::Native);
    let mut checker = Checker::new(model, settings, Resources::new(256 << 20)).unwrap();
    let work = checker.explore(|space| {
        let backend = space.backend();
        let work = || {
            let recursion = backend.monitor().unwrap().progress().depth_first_steps;
            recursion + backend.statistics().nodes_processed
        };
        let (before, deadlocks, after) = (work(), space.deadlocks()?, work());
        assert_eq!(deadlocks.count()?.states, 2u8.into());
        Ok(after - before)
    });
    work.unwrap()
}

#[test]
fn deadlocks_take_work_in_proportion_to_the_model() {
    let [small, large] = [100, 1000].map(work_for_deadlocks);
    assert!(small < large && large < 20 * small, "{small} and {large}");
}
