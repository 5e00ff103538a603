//! `--fix`: its refusals, and its place in records and suites. `random_networks.rs` checks its meaning.

use std::fs;

use crate::support::Folder;

#[test]
fn a_fixed_level_replaces_the_declared_one() {
    let flags = "builtin:thermostat.sbml --init file --fix heater=1 --json";
    let record = Folder::new().run(&format!("deadlock {flags}")).record("ok");
    assert_eq!(record["states"], "3");
    assert_eq!(record["deadlock_state"], "temperature=2, heater=1");
}

#[test]
fn what_cannot_be_fixed_is_refused() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("toggle.bnet --fix Rigth=0", &["toggle.bnet", "--fix", "`Rigth`", "`right`"][..]),
        ("toggle.bnet --fix left=2", &["`left`", "0 to 1"]),
        ("toggle.bnet --fix left=0 --fix left=1", &["`left`", "both 0 and 1"]),
        ("toggle.bnet --fix left=0,right=1", &["one --fix for each"]),
        ("toggle.bnet --fix left=0 --init left", &["both --init and --fix"]),
        ("toggle.bnet --fix left", &["NAME=LEVEL"]),
        ("toggle.bnet --fix =1", &["NAME=LEVEL"]),
        ("toggle.bnet --fix left=-1", &["NAME=LEVEL"]),
        ("mutex.pnml --fix lock_a=0", &["Petri net"]),
    ] {
        folder.run(&format!("reach builtin:{arguments}")).refused(words);
    }
}

#[test]
fn each_mutant_in_a_suite_is_a_question_of_its_own() {
    let folder = Folder::new();
    let experiment = |fix: &str| {
        format!(
            "[[experiment]]\ntasks = 'deadlock'\ninputs = 'builtin:toggle.bnet'\n\
             backends = 'hybrid'\n{fix}\n"
        )
    };
    let fixes = ["", "fix = 'inducer=1'", "fix = ['right = 1', 'inducer=0']"];
    fs::write(folder.path("suite.toml"), fixes.map(experiment).concat()).unwrap();
    let run = folder.run("run suite.toml --out runs");
    assert_eq!(run.code, Some(0), "{run:?}");
    let mut table = csv::Reader::from_path(folder.path("runs/runs.csv")).unwrap();
    let rows = table.deserialize::<std::collections::HashMap<String, String>>().map(Result::unwrap);
    let mut found: Vec<String> =
        rows.map(|row| format!("{}: {} {}", row["fix"], row["states"], row["deadlocks"])).collect();
    found.sort();
    assert_eq!(found, [": 16 3", "inducer=0, right=1: 4 1", "inducer=1: 8 1"]);

    fs::write(folder.path("suite.toml"), experiment("fix = 'inducer'")).unwrap();
    folder.run("run suite.toml --out other").refused(&["suite.toml", "NAME=LEVEL"]);
}
