//! `bench check` and `--witness`, on models whose answers can be seen by reading them.

use std::fs;

use serde_json::{Value, json};

use super::{gzip, place, pnml, transition};
use crate::support::Folder;

const MUTEX: &str = "check builtin:mutex.pnml";

fn verdicts_of(records: &[Value]) -> Vec<&Value> {
    records.iter().map(|record| &record["verdicts"]).collect()
}

/// A place that loses its tokens one by one.
pub fn countdown(tokens: u32) -> String {
    pnml(&(place("p", tokens) + &transition("t", &["p"], &[])))
}

#[test]
fn every_backend_decides_the_built_in_formulas() {
    let records = Folder::new().run("check --backend all --auto --json").records(0);
    let expected = json!({
        "AG (eats_0 + eats_1 <= 1)": true,
        "EF deadlock": true,
        "AG EF eats_0": false,
        "E[!eats_1 U eats_0 & eats_2]": true,
        "AG (has_left_0 => AF eats_0)": false,
        "bound(eats_0 + eats_1 + eats_2 + eats_3)": "2",
    });
    assert!(records.len() >= 3);
    assert_eq!(verdicts_of(&records), vec![&expected; records.len()]);
}

#[test]
fn formulas_come_from_flags_text_files_and_gzipped_xml() {
    let folder = Folder::new();
    fs::write(folder.path("a.ctl"), "# locks\nbound(lock_a + lock_b)\nEF deadlock\n").unwrap();
    let xml = "<property-set><property><id>m-00</id><formula><all-paths><next><is-fireable>\
        <transition>left_releases</transition></is-fireable></next></all-paths></formula></property></property-set>";
    fs::write(folder.path("b.xml.gz"), gzip(xml.as_bytes())).unwrap();
    let command =
        format!("$BENCH {MUTEX} --formula 'EF deadlock' --properties a.ctl --properties b.xml.gz");
    let record = folder.shell(&format!("{command} --json")).record("ok");
    let expected = json!({"EF deadlock": true, "bound(lock_a + lock_b)": "2", "m-00": false});
    assert_eq!((&record["verdicts"], &record["witnesses"]), (&expected, &Value::Null));
    assert_eq!(record["properties"], "a.ctl; b.xml.gz");

    let shown = folder.shell(&command).stdout;
    let lines = "true   EF deadlock\n2      bound(lock_a + lock_b)\nfalse  m-00\n";
    assert!(shown.contains(lines) && shown.contains("3 of 3"), "{shown}");
}

#[test]
fn a_formula_must_hold_in_every_initial_state_of_a_network() {
    let verdict = |flags: &str| {
        let command =
            format!("$BENCH check builtin:toggle.bnet --formula 'EF left' --json {flags}");
        Folder::new().shell(&command).record("ok")["verdicts"]["EF left"].clone()
    };
    assert_eq!(verdict(""), false);
    assert_eq!(verdict("--init '!right'"), true);
    assert_eq!(verdict("--fix inducer=1 --update sync"), true);
}

#[test]
fn a_bad_formula_is_refused_with_its_place() {
    let folder = Folder::new();
    fs::write(folder.path("a.ctl"), "EF deadlock\nAG (lock_a + lokc_b <= 2)\n").unwrap();
    let check = |flags: &str| folder.shell(&format!("$BENCH {MUTEX} {flags}"));
    check("--properties a.ctl").refused(&["a.ctl: line 2: column 14", "nearest is `lock_b`"]);
    check("--formula 'EF fireable(left_take_a)'").refused(&["column 13", "`left_takes_a`"]);
    check("--formula 'G F lock_a'").refused(&["LTL"]);
    check("--properties missing.xml").refused(&["missing.xml"]);
    check("--properties /dev/stdin").refused(&["stream"]);
    check("").refused(&["--formula"]);
}

#[test]
fn a_run_that_is_stopped_keeps_its_verdicts_and_goes_on_from_its_checkpoint() {
    let folder = Folder::new();
    fs::write(folder.path("net.pnml"), countdown(1_000_000_000)).unwrap();
    fs::write(folder.path("a.ctl"), "AG EF p = 0\nEF p < 999999999\n").unwrap();
    // LibBDD takes a product for each token, and so never finds all states.
    let command =
        "check net.pnml --properties a.ctl --auto --order input --checkpoint saved --json";
    let record = folder.run(&format!("{command} --backend libbdd --timeout 4s")).record("timeout");
    assert_eq!(record["verdicts"], json!({"AG EF p = 0": null, "EF p < 999999999": true}));

    let record = folder.run(&format!("{command} --timeout 60s")).record("ok");
    assert_eq!(record["verdicts"], json!({"AG EF p = 0": true, "EF p < 999999999": true}));
    assert_eq!(record["resumed"], true);
}

#[test]
fn a_deeply_nested_formula_is_decided_and_shown_in_short() {
    let folder = Folder::new();
    let formula = "!(lock_a & ".repeat(20_000) + "lock_b" + &")".repeat(20_000);
    fs::write(folder.path("a.ctl"), formula).unwrap();
    let shown = folder.run(&format!("{MUTEX} --properties a.ctl")).stdout;
    assert!(shown.contains("true  !(lock_a & !(lock_a") && shown.len() < 1000, "{shown}");
}

#[test]
fn a_witness_is_a_shortest_path_by_name() {
    let folder = Folder::new();
    let formulas = "--formula 'AG !left_works' --formula 'AG (lock_a <= 1)'";
    let record = folder.shell(&format!("$BENCH {MUTEX} {formulas} --witness --json")).record("ok");
    let path = json!({
        "start": "lock_a=1, lock_b=1, left_idle=1, right_idle=1",
        "steps": ["left_takes_a", "left_takes_b"],
        "end": "left_works=1, right_idle=1",
        "shortest": true,
    });
    assert_eq!(record["witnesses"], json!({"AG !left_works": path}));

    let record = folder.run("deadlock builtin:mutex.pnml --witness --json").record("ok");
    let path = &record["witnesses"]["deadlock"];
    let mut steps: Vec<String> = serde_json::from_value(path["steps"].clone()).unwrap();
    steps.sort();
    assert_eq!(steps, ["left_takes_a", "right_takes_b"]);
    assert_eq!((&path["end"], &record["deadlocks"]), (&record["deadlock_state"], &"1".into()));
    assert!(
        folder.run("deadlock builtin:buffers-2 --witness --json").record("ok")["witnesses"]
            .is_null()
    );
}

#[test]
fn a_long_path_is_short_on_the_terminal_and_whole_in_the_record() {
    let folder = Folder::new();
    fs::write(folder.path("net.pnml"), countdown(200)).unwrap();
    let shown = folder.run("deadlock net.pnml --witness").stdout;
    assert!(shown.contains("200 steps") && shown.contains("180 more steps"), "{shown}");
    assert!(shown.lines().count() < 40, "{shown}");
    let record = folder.run("deadlock net.pnml --witness --json").record("ok");
    assert_eq!(record["witnesses"]["deadlock"]["steps"], json!(vec!["t"; 200]));
}
