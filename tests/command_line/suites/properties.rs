//! The task `check` in suites and reports.

use super::{TOGGLE, columns};
use crate::support::Folder;

const SUITE: &str = r#"
tasks = "check"
inputs = "*/model.bnet"
backends = ["hybrid", "libbdd"]
formula = "EF deadlock"
properties = "{folder}/own.ctl"
"#;

fn two_networks() -> Folder {
    let folder = Folder::new();
    folder.put("one/model.bnet", TOGGLE);
    folder.put("one/own.ctl", "bound(a + b)\n");
    folder.put("two/model.bnet", "c, !c\n");
    folder.put("two/own.ctl", "AG EF c\nEX c\n");
    folder
}

#[test]
fn each_model_gets_its_own_properties_and_a_changed_file_is_refused() {
    let folder = two_networks();
    folder.run_suite(SUITE).ended(0);
    let mut rows = columns(&folder.rows("out/runs.csv"), &["properties", "verdicts"]);
    rows.sort();
    let one = r#"one/own.ctl {"EF deadlock":true,"bound(a + b)":"2"}"#;
    let two = r#"two/own.ctl {"AG EF c":true,"EF deadlock":false,"EX c":false}"#;
    assert_eq!(rows, [one, one, two, two]);
    let decided = columns(&folder.rows("out/tables/verdicts.csv"), &["backend", "decided", "of"]);
    assert_eq!(decided, ["hybrid 5 5", "libbdd 5 5"]);

    let before = folder.text("out/runs.csv");
    folder.run_suite(SUITE).ended(0);
    folder.put("two/own.ctl", "c\n");
    folder.run_suite(SUITE).refused(&["own.ctl", "has changed"]);
    assert_eq!(folder.text("out/runs.csv"), before);
}

#[test]
fn runs_are_held_to_stated_verdicts() {
    let folder = two_networks();
    let stating = |verdicts: &str| {
        folder.run_suite(&format!(
            "{SUITE}[[answers]]\ninput = 'one/model.bnet'\nverdicts = {verdicts}"
        ))
    };
    folder.run_suite("tasks = 'check'\ninputs = 'one/model.bnet'").refused(&[":1", "`formula`"]);
    stating("{ 'EF dedlock' = true }").refused(&["suite.toml:7", "`EF dedlock`"]);
    stating("{ 'EF deadlock' = true, 'bound(a + b)' = 1 }").ended(1);
    let mut rows = columns(&folder.rows("out/runs.csv"), &["status", "message"]);
    rows.sort();
    let wrong = "wrong verdicts bound(a + b) is 2, but the suite states 1";
    assert_eq!(rows, ["ok ", "ok ", wrong, wrong]);
}
