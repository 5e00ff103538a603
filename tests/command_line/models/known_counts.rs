//! The built-in models, whose counts follow from their shape.

use num_bigint::BigUint;

use super::run_on;
use crate::support::Folder;

#[test]
fn built_in_models_have_their_counts() {
    let folder = Folder::new();
    for (model, states, deadlocks, sccs) in [
        ("mutex.pnml", "6", "1", "2"),
        ("workshop.pnml", "10", "1", "10"),
        ("toggle.bnet", "16", "3", "16"),
        ("oscillator.aeon", "8", "0", "3"),
        ("thermostat.sbml", "6", "0", "1"),
        ("thermostat.sbml --init file --update sync", "6", "0", "2"),
        ("philosophers-5", "243", "2", "3"),
        ("buffers-6", "4096", "0", "1"),
        // The Model Checking Contest has the same puzzle as NQueens-PT-05.
        ("queens-5", "462", "58", "462"),
    ] {
        let record = folder.run(&format!("deadlock builtin:{model} --json")).record("ok");
        assert_eq!([&record["states"], &record["deadlocks"]], [states, deadlocks], "{model}");
        assert_eq!(
            folder.run(&format!("scc builtin:{model} --json")).record("ok")["sccs"],
            sccs,
            "{model}"
        );
    }
}

#[test]
fn counts_past_64_bits_are_exact() {
    let record = Folder::new().run("reach builtin:philosophers-50 --json").record("ok");
    assert_eq!(record["states"], BigUint::from(3u8).pow(50).to_string());
}

#[test]
fn all_backends_take_the_same_steps() {
    let folder = Folder::new();
    for task in [
        "reach builtin:queens-5 --strategy saturation",
        "deadlock builtin:queens-4",
        "deadlock builtin:philosophers-30",
        "scc builtin:network-10",
    ] {
        let records = folder.run(&format!("{task} --backend all --mem 192M --json")).records(0);
        assert!(records[0]["steps"].as_u64().unwrap() > 0);
        for key in ["steps", "nodes", "deadlock_state"] {
            assert!(records.iter().all(|record| record[key] == records[0][key]), "{task}: {key}");
        }
    }
}

#[test]
fn a_seed_fixes_the_random_order() {
    let folder = Folder::new();
    let nodes = |seed: u32| {
        folder
            .run(&format!("reach builtin:queens-4 --order random --seed {seed} --json"))
            .record("ok")["nodes"]
            .clone()
    };
    assert_eq!(nodes(1), nodes(1));
    assert_ne!(nodes(1), nodes(2));
}

#[test]
fn operators_bind_as_documented() {
    for (formula, states) in [
        ("a|b&c", "5"),
        ("!a&b", "2"),
        ("a&b^c", "2"),
        ("a=>b=>c", "7"),
        ("a|b=>c", "5"),
        ("a=>b<=>c&a", "2"),
        ("!!a&!(b|c)", "1"),
        ("false", "0"),
    ] {
        let record = run_on("still.bnet", "a, a\nb, b\nc, c", &format!("reach --init {formula}"))
            .record("ok");
        assert_eq!(record["states"], states, "{formula}");
    }
}
