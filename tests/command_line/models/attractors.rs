//! `bench attractors`: its table, its file, and its place among the tasks. The checker's own tests
//! compare far more models with explicit search.

use std::fs;
use std::process::Stdio;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::Folder;

fn counts(record: &Value) -> [&str; 3] {
    ["attractors", "attractor_states", "deadlocks"].map(|key| record[key].as_str().unwrap())
}

#[test]
fn every_backend_finds_those_of_the_built_in_network() {
    let folder = Folder::new();
    for record in folder.run("attractors --backend all --json").records(0) {
        assert_eq!(counts(&record), ["3", "6", "2"], "{record}");
        let cyclic = json!({ "states": "4", "levels": [[1, 1], [0, 1], [0, 1], [1, 1], [0, 0]] });
        assert_eq!(record["attractor_table"]["attractors"][2], cyclic);
    }
    let mutant = folder.run("attractors --fix p53=0 --auto --json").record("ok");
    assert_eq!(counts(&mutant), ["4", "4", "4"]);
    let none = folder.run("attractors --init p53&!p53 --json").record("ok");
    assert_eq!(counts(&none), ["0", "0", "0"]);
}

#[test]
fn the_table_shows_levels_and_says_what_it_leaves_out() {
    let shown = |flags: &str| {
        let run = Folder::new().run(&format!("attractors {flags}"));
        run.stdout.split_whitespace().collect::<Vec<&str>>().join(" ")
    };
    let network = shown("--list 2");
    for words in ["attractor 1 2 states 1 4 damage 0 1 p53 0 0..1", "oscillating", "2 of 3"] {
        assert!(network.contains(words), "{words}: {network}");
    }
    let net = shown("builtin:philosophers-3");
    assert!(net.contains("attractor 1 2 states 1 1") && net.contains("not shown"), "{net}");
}

#[test]
fn out_writes_as_many_as_are_asked_for() {
    let folder = Folder::new();
    let inputs: String = (0..40).map(|input| format!("i{input}, i{input}\n")).collect();
    fs::write(folder.path("many.bnet"), inputs + "x, i0 & !x\n").unwrap();
    let rows = |flags: &str| {
        let run = folder.run(&format!("attractors many.bnet --out all.csv --json {flags}"));
        assert_eq!(counts(&run.record("ok"))[0], (1u64 << 40).to_string());
        let text = fs::read_to_string(folder.path("all.csv")).unwrap();
        (text.lines().map(String::from).collect::<Vec<String>>(), run.stderr)
    };
    let (lines, warnings) = rows("--list 300");
    assert!(lines.len() == 301 && !warnings.contains("--list"), "{warnings}");
    assert!(lines[0].starts_with("attractor,states,i0,i1,") && lines[0].ends_with(",x"));
    assert!(lines[1].starts_with("1,1,0,") && lines[1].ends_with(",0"), "{}", lines[1]);
    assert!(lines[300].starts_with("300,2,1,") && lines[300].ends_with(",0..1"), "{}", lines[300]);
    let (lines, warnings) = rows("");
    assert!(lines.len() == 10_001 && warnings.contains("--list"), "{warnings}");
    let stopped =
        folder.run("attractors many.bnet --out x.csv --list 999999999 --timeout 2s --json");
    assert_eq!(counts(&stopped.record("timeout"))[0], (1u64 << 40).to_string());
    assert!(stopped.stderr.contains("x.csv has no result"), "{stopped:?}");
    assert_eq!(folder.names(), ["all.csv", "many.bnet"]);
    folder.run("attractors many.bnet --out many.bnet").refused(&["also an input"]);
    folder.run("attractors many.bnet --out missing/all.csv").refused(&["cannot write"]);
}

#[test]
fn a_suite_checks_the_count_and_its_rows_make_a_report() {
    let folder = Folder::new();
    let suite = "[[experiment]]\ntasks = 'attractors'\ninputs = 'builtin:damage.bnet'\n\
                 backends = ['hybrid', 'libbdd']\nauto = true\n";
    fs::write(folder.path("suite.toml"), suite).unwrap();
    let run = folder.run("run suite.toml --out runs");
    assert_eq!(run.code, Some(0), "{run:?}");
    let report = folder.run("report runs");
    assert!(report.code == Some(0) && report.stdout.contains("attractors"), "{report:?}");
}

/// A counter of 40 bits in a Gray code, whose only attractor is a cycle through all its states. No search
/// on whole BDDs ends on it in a test.
fn endless_cycle() -> String {
    let parity = (0..40).map(|bit| format!("g{bit}")).collect::<Vec<String>>().join(" ^ ");
    let rule = |bit: usize| {
        let lower: String = (1..bit).map(|lower| format!(" & !g{}", lower - 1)).collect();
        let flips = match bit {
            0 => format!("!({parity})"),
            39 => format!("({parity}){lower}"),
            _ => format!("({parity}) & g{}{lower}", bit - 1),
        };
        format!("$g{bit}: g{bit} ^ ({flips})\n")
    };
    (0..40).map(rule).collect()
}

#[test]
fn a_killed_run_leaves_a_checkpoint_for_the_same_question() {
    let folder = Folder::new();
    fs::write(folder.path("cycle.aeon"), endless_cycle()).unwrap();
    let command = "attractors cycle.aeon --order input --backend libbdd --checkpoint saved";
    let mut first = folder.bench(command).stderr(Stdio::null()).spawn().unwrap();
    let (file, started) = (folder.path("saved/attractors.checkpoint"), Instant::now());
    while !file.exists() && started.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(10));
    }
    first.kill().unwrap();
    first.wait().unwrap();
    folder.run(&format!("{command} --fix g3=1")).refused(&["without --fix g3=1"]);
    let saved = fs::read(&file).unwrap();
    fs::write(&file, &saved[..saved.len() - 1]).unwrap();
    folder.run(command).refused(&["attractors.checkpoint", "damaged"]);
    fs::write(&file, saved).unwrap();
    let record = folder.run(&format!("{command} --timeout 1s --json")).record("timeout");
    assert_eq!(record["resumed"], true);
}
