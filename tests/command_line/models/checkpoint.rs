//! `--checkpoint`: a search that is killed goes on from its folder.

use std::fs;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::{place, pnml, transition};
use crate::support::Folder;

const FILE: &str = "saved/search.checkpoint";

/// A place that loses its billion tokens one by one. Saturation on whole BDDs takes a product for
/// each token, so it never ends in a test, whereas our engine's own search ends at once.
fn countdown(tokens: u32) -> String {
    pnml(&(place("p", tokens) + &transition("t", &["p"], &[])))
}

#[test]
fn a_killed_search_is_resumed_and_stays_out_of_comparisons() {
    let folder = Folder::new();
    fs::write(folder.path("net.pnml"), countdown(1_000_000_000)).unwrap();
    fs::write(folder.path("other.pnml"), countdown(999)).unwrap();
    let flags = "--auto --order input --checkpoint saved";
    let mut endless = folder.bench(&format!("reach net.pnml {flags} --backend libbdd"));
    let mut first = endless.stderr(Stdio::null()).spawn().unwrap();
    let started = Instant::now();
    while !folder.path(FILE).exists() && started.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(10));
    }
    let second = folder.run(&format!("reach net.pnml {flags}"));
    first.kill().unwrap();
    first.wait().unwrap();
    second.refused(&["saved", "another bench"]);

    let saved = fs::read(folder.path(FILE)).unwrap();
    folder.run(&format!("reach other.pnml {flags}")).refused(&[FILE, "another model"]);
    folder.run(&format!("reach net.pnml {flags} --seed 7")).refused(&[FILE, "without --seed 7"]);
    fs::write(folder.path(FILE), &saved[..saved.len() - 1]).unwrap();
    folder.run(&format!("reach net.pnml {flags}")).refused(&[FILE, "damaged"]);
    fs::write(folder.path(FILE), &saved).unwrap();

    let resume = format!("deadlock net.pnml {flags} --timeout 60s");
    let record = folder.run(&format!("{resume} --json --csv runs.csv")).record("ok");
    assert_eq!((&record["states"], &record["deadlocks"]), (&"1000000001".into(), &"1".into()));
    assert_eq!(record["resumed"], true);
    assert!(folder.run(&resume).stdout.contains("went on from a checkpoint"));

    folder.run("compare runs.csv runs.csv").refused(&["checkpoint", "no run in common"]);
    let report = folder.run("report .");
    assert_eq!(report.code, Some(0), "{report:?}");
    assert!(
        report.stdout.contains("checkpoint") && !report.stdout.contains("1 of 1"),
        "{report:?}"
    );
}

#[test]
fn a_run_that_starts_afresh_is_not_resumed() {
    let folder = Folder::new();
    let resumed = |flags: &str| {
        let mut record = folder.run(&format!("scc builtin:mutex.pnml --json {flags}")).record("ok");
        record["resumed"].take()
    };
    assert_eq!(resumed("--checkpoint new/folder"), false);
    assert!(resumed("").is_null());
}

#[test]
fn several_runs_and_a_file_for_a_folder_are_refused() {
    let folder = Folder::new();
    for flags in ["--runs 2", "--backend hybrid,libbdd", "--find-mem"] {
        folder.run(&format!("reach --checkpoint saved {flags}")).refused(&["one run"]);
    }
    fs::write(folder.path("notes"), "mine").unwrap();
    folder.run("reach --checkpoint notes").refused(&["notes is a file"]);
    assert_eq!(folder.names(), ["notes"]);
}
