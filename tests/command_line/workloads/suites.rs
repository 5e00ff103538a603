//! The tasks on boards, circuits and formulas in suites, reports and comparisons.

use std::fs;

use crate::support::Folder;

const SUITE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/inputs/suites/workloads.toml");

#[test]
fn the_example_suite_runs_resumes_and_compares() {
    let folder = Folder::new();
    let command = format!("run {SUITE} --out results --only-backend hybrid,libbdd");
    let run = folder.run(&command);
    assert_eq!(run.code, Some(0), "{run:?}");
    let rows = fs::read_to_string(folder.path("results/runs.csv")).unwrap();
    assert_eq!(rows.matches(",ok,").count(), 7 * 2 * 3);
    let page = fs::read_to_string(folder.path("results/report.html")).unwrap();
    assert!(
        ["queens", "tic-tac-toe", "equiv", "qbf", "cnf"].iter().all(|task| page.contains(task))
    );

    assert_eq!(folder.run(&command).code, Some(0));
    assert_eq!(fs::read_to_string(folder.path("results/runs.csv")).unwrap(), rows);

    fs::write(folder.path("changed.csv"), rows.replace(",92,", ",93,")).unwrap();
    let comparison = folder.run("compare results changed.csv");
    assert!(
        comparison.code == Some(1) && comparison.stdout.contains("answer 93"),
        "{comparison:?}"
    );
}

#[test]
fn a_suite_is_held_to_its_answers_and_its_orders() {
    let folder = Folder::new();
    let run = |name: &str, suite: &str| {
        fs::write(folder.path("suite.toml"), suite).unwrap();
        folder.run(&format!("run suite.toml --out {name}"))
    };
    let wrong = run("a", "tasks = 'queens'\ninputs = '4'\nanswers = [{ input = 4, answer = 3 }]");
    assert!(wrong.code == Some(1) && wrong.stderr.contains("answer is 2"), "{wrong:?}");
    run("b", "tasks = 'cnf'\ninputs = 'builtin:colouring.cnf'\norder = 'zip'")
        .refused(&["no order `zip`"]);
    run("c", "tasks = 'qbf'\ninputs = 'builtin:colouring.cnf'")
        .refused(&["qbf needs a .qcir file"]);
}

#[test]
fn a_file_with_the_released_columns_takes_the_row_and_earns_a_warning() {
    let folder = Folder::new();
    let released = include_str!("../../fixtures/folder-1/runs.csv");
    fs::write(folder.path("runs.csv"), released).unwrap();
    let run = folder.run("queens 4 --csv runs.csv");
    assert!(run.code == Some(0) && run.stderr.contains("without `answer`"), "{run:?}");
    let rows = fs::read_to_string(folder.path("runs.csv")).unwrap();
    let (header, added) = (released.lines().next().unwrap(), rows.strip_prefix(released).unwrap());
    assert_eq!(added.matches(',').count(), header.matches(',').count());
}
