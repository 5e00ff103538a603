//! Queens, Tic-Tac-Toe, circuits and formulas, against published counts and plain evaluation.

mod blif;
mod circuits;
mod dimacs;
mod formulas;
mod refusals;
mod suites;

use std::fs;

use serde_json::Value;

use crate::support::{Folder, Run};

/// Runs `arguments` in a folder that holds `files`.
fn run_with(files: &[(&str, &[u8])], arguments: &str) -> Run {
    let folder = Folder::new();
    files.iter().for_each(|(name, content)| fs::write(folder.path(name), content).unwrap());
    folder.run(&format!("{arguments} --json"))
}

/// The first record of a command whose backends all finish and agree.
#[track_caller]
fn agreed(run: Run) -> Value {
    run.records(0).swap_remove(0)
}

/// The values in a witness such as `a=1, b=0`.
fn values(witness: &str) -> Vec<bool> {
    witness.split(", ").map(|value| value.ends_with("=1")).collect()
}

#[test]
fn queens_have_the_published_counts() {
    // Sequence A000170 of the OEIS.
    for (size, count) in [(1, "1"), (2, "0"), (4, "2"), (6, "4"), (7, "40")] {
        let record = agreed(run_with(&[], &format!("queens {size} --backend all --mem 256M")));
        assert_eq!(
            (&record["answer"], &record["input"]),
            (&count.into(), &size.to_string().into())
        );
    }
    assert_eq!(run_with(&[], "queens 10 --mem 16M").record("ok")["answer"], "724");
    run_with(&[], "queens 0").refused(&["1..=64"]);
}

#[test]
fn tic_tac_toe_has_no_draw_with_few_crosses_or_few_noughts() {
    for crosses in [0, 17, 47, 64] {
        let run = run_with(&[], &format!("tic-tac-toe {crosses} --backend hybrid,adiar,libbdd"));
        assert_eq!(agreed(run)["answer"], "0");
    }
}

#[test]
fn tic_tac_toe_has_the_published_count_of_draws() {
    // Kunkle, Slavici and Cooperman, 2010.
    assert_eq!(run_with(&[], "tic-tac-toe").record("ok")["answer"], "304");
}

#[test]
fn each_task_has_a_built_in_input() {
    for (task, answer) in [("queens", "92"), ("equiv", "true"), ("qbf", "true"), ("cnf", "30")] {
        assert_eq!(
            agreed(run_with(&[], &format!("{task} --auto --backend all --mem 256M")))["answer"],
            answer
        );
    }
    let table = Folder::new().run("qbf").stdout;
    assert!(table.contains("c0=1, c1=1"), "{table}");
}
