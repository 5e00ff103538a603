//! Each fault of the surroundings is reported as what it is.

use std::process::Command;

use strata_adiar::{Algorithm, Bdd, Engine, Error, Options, Result};

/// Runs the test `name` again in a shell that has run `setup`. Returns whether this is that run.
fn is_under(setup: &str, name: &str) -> bool {
    if std::env::var_os("UNDER_LIMIT").is_some() {
        return true;
    }
    let script = format!("{setup} && exec \"$0\" --test-threads 1 {name}");
    let mut again = Command::new("sh");
    again.args(["-c", &script]).arg(std::env::current_exe().unwrap()).env("UNDER_LIMIT", "1");
    let output = again.output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    false
}

/// The equality of two words that lie one after the other: `3 * 2^bits - 3` nodes.
fn equal_words(engine: &Engine, bits: u32) -> Result<Bdd> {
    let differ = |bit| engine.var(bit)? ^ engine.var(bit + bits)?;
    (0..bits).try_fold(engine.constant(true), |all, bit| all & !differ(bit)?)
}

fn sweeping(budget: usize, threads: usize) -> Engine {
    let mut options = Options::new(budget);
    (options.algorithm, options.threads) = (Algorithm::Sweeps, threads);
    Engine::with_options(options).unwrap()
}

#[test]
fn memory_that_the_system_refuses_is_not_blamed_on_the_budget() {
    if is_under("ulimit -v 60000", "memory_that_the_system_refuses") {
        let error = equal_words(&sweeping(8 << 30, 1), 26).unwrap_err();
        assert!(matches!(error, Error::MemoryRefused { .. }), "{error}");
        assert!(error.to_string().contains("lower the budget"));
    }
}

#[test]
fn a_thread_that_cannot_start_is_not_bad_input() {
    if is_under("export RUST_MIN_STACK=1000000000000000", "a_thread_that_cannot_start") {
        let engine = sweeping(256 << 20, 3);
        let error = equal_words(&engine, 17).unwrap_err();
        assert!(matches!(error, Error::Threads { threads: 3, .. }), "{error}");
        assert_eq!(equal_words(&engine, 4).unwrap().node_count().unwrap(), 45);
    }
}

#[test]
fn an_unusable_spill_folder_is_found_at_the_start() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for unusable in [file.path().into(), file.path().with_extension("missing")] {
        let mut options = Options::new(64 << 20);
        options.temp_dir.clone_from(&unusable);
        let error = Engine::with_options(options).unwrap_err();
        assert!(matches!(&error, Error::Spill { folder, .. } if *folder == unusable), "{error}");
    }
}

#[test]
fn handles_of_the_shared_table_count_against_the_budget() {
    let engine = Engine::new(1 << 20).unwrap();
    let mut all = Vec::new();
    let error = (0..40_000).try_for_each(|_| engine.var(3).map(|f| all.push(f))).unwrap_err();
    assert!(matches!(error, Error::OutOfMemory { .. }), "{error}");
    assert!(all.len() > 5_000, "only {} handles fit", all.len());
    all.truncate(1);
    assert!(engine.var(3).unwrap().equals(&all[0]).unwrap());
    assert_eq!(equal_words(&engine, 12).unwrap().node_count().unwrap(), 3 * 4096 - 3);
}
