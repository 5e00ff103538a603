use std::process::Stdio;
use std::time::{Duration, Instant};

use super::*;

const SUITE: &str =
    "tasks = 'reach'\ninputs = 'toggle.bnet'\nbackends = 'libbdd'\nrepetitions = 3\n";

fn finished() -> (Folder, String) {
    let folder = Folder::new();
    folder.put("toggle.bnet", TOGGLE);
    folder.run_suite(SUITE).ended(0);
    let runs = folder.text("out/runs.csv");
    (folder, runs)
}

#[test]
fn a_second_bench_is_refused_and_a_killed_one_is_resumed() {
    let folder = Folder::new();
    let inputs = "['builtin:buffers-2', 'builtin:queens-30', 'builtin:buffers-3']";
    folder.put(
        "suite.toml",
        format!("tasks = 'reach'\ninputs = {inputs}\nbackends = 'libbdd'\ntimeout = '2s'\n"),
    );
    let mut first = folder.bench("run suite.toml --out out").stdout(Stdio::null()).spawn().unwrap();
    let started = Instant::now();
    while !fs::read_to_string(folder.path("out/runs.csv")).is_ok_and(|text| text.contains(",ok,")) {
        assert!(started.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(5));
    }
    let second = folder.run("run suite.toml --out out");
    first.kill().unwrap();
    first.wait().unwrap();
    second.refused(&["another bench"]);

    let before = folder.text("out/runs.csv");
    assert_eq!(before.lines().count(), 2);
    folder.run("run suite.toml --out out").ended(0);
    assert!(folder.text("out/runs.csv").starts_with(&before));
    assert_eq!(
        columns(&folder.rows("out/runs.csv"), &["status", "states"]),
        ["ok 16", "timeout ", "ok 64"]
    );
}

#[test]
fn a_row_that_a_crash_cut_short_is_run_again() {
    let (folder, runs) = finished();
    let whole = &runs[..runs.trim_end().rfind('\n').unwrap() + 1];
    for cut in [whole.len() + 3, whole.len() + 60, runs.len() - 2] {
        folder.put("out/runs.csv", &runs[..cut]);
        folder.run_suite(SUITE).ended(0);
        assert!(folder.text("out/runs.csv").starts_with(whole));
        assert_eq!(
            columns(&folder.rows("out/runs.csv"), &["run", "status"]),
            ["1 ok", "2 ok", "3 ok"]
        );
    }
}

#[test]
fn a_stopped_suite_says_so_and_goes_on_later() {
    let folder = Folder::new();
    folder.put("suite.toml", "tasks = 'reach'\ninputs = 'builtin:queens-30'\nbackends = 'libbdd'\ntimeout = '300ms'\nrepetitions = 2");
    let run = folder.run("run suite.toml --out out --stop-after 250ms").ended(0);
    assert!(run.stderr.contains("resumes") && folder.rows("out/runs.csv").len() < 2, "{run:?}");
    folder.run("run suite.toml --out out").ended(0);
    assert_eq!(folder.rows("out/runs.csv").len(), 2);
}

#[test]
fn results_are_never_mixed_or_overwritten() {
    let (folder, runs) = finished();
    folder.run_suite(&format!("# a remark\n{SUITE}")).ended(0);
    folder.run_suite(&format!("{SUITE}timeout = '1h'")).refused(&["another suite"]);

    folder.put("toggle.bnet", "a, a\n");
    folder.run_suite(SUITE).refused(&["toggle.bnet", "changed"]);
    folder.put("toggle.bnet", TOGGLE);

    let manifest = folder.text("out/manifest.json");
    folder.put("out/manifest.json", manifest.replace("\"libbdd\": \"", "\"libbdd\": \"old "));
    folder.run_suite(SUITE).refused(&["libbdd old"]);
    folder.put("out/manifest.json", manifest.replace("\"format\": 1", "\"format\": 2"));
    folder.run_suite(SUITE).refused(&["format 2", "newer"]);
    fs::remove_file(folder.path("out/manifest.json")).unwrap();
    folder.run_suite(SUITE).refused(&["already holds", "runs.csv"]);
    assert_eq!(folder.text("out/runs.csv"), runs);
}
