use super::*;

#[test]
fn only_a_regression_is_exit_1() {
    let folder = Folder::new();
    folder.put_runs("old", &[("a", "buddy", Some(1.0)), ("b", "buddy", Some(1.0))]);
    folder.put_runs("new", &[("a", "buddy", Some(1.05)), ("b", "buddy", Some(0.5))]);
    let better = folder.run("compare old new").ended(0).stdout;
    assert!(
        better.contains("faster") && better.contains("Compared: 2. Regressions: 0."),
        "{better}"
    );
    let worse = folder.run("compare new/runs.csv old").ended(1).stdout;
    assert!(worse.contains("slower") && worse.contains("Regressions: 1."), "{worse}");
    folder.run("compare new old --threshold 50").ended(0);
    folder.run("compare new old --floor 1s").ended(0);

    folder.put("other.csv", folder.text("old/runs.csv").replacen(",42,", ",43,", 1));
    let changed = folder.run("compare old other.csv").ended(1).stdout;
    assert!(
        changed.contains("answer changed") && changed.contains("states 42  states 43"),
        "{changed}"
    );
}

#[test]
fn nothing_in_common_is_no_pass() {
    let folder = Folder::new();
    folder.put_runs("old", &[("a", "buddy", Some(1.0))]);
    folder.put_runs("new", &[("b", "buddy", Some(1.0))]);
    folder.run("compare old new").refused(&["no run in common"]);
}
