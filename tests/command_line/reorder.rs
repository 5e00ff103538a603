//! `--reorder`, on the backends that have it and on those that do not.

use std::fs;

use serde_json::Value;

use crate::support::Folder;

/// The bits of each of two numbers. While one follows the other, their equality has 3 · 2^BITS − 3 nodes.
const BITS: u32 = 16;
const UNORDERED_NODES: u64 = 3 * (1 << BITS) - 3;

fn can_reorder(record: &Value) -> bool {
    ["hybrid", "adiar", "buddy", "cudd"].contains(&record["backend"].as_str().unwrap())
}

/// The clauses that make the two numbers equal.
fn equality() -> String {
    let clauses = |x: u32| format!("{x} -{y} 0\n-{x} {y} 0\n", y = x + BITS);
    format!("p cnf {0} {0}\n{1}", 2 * BITS, (1..=BITS).map(clauses).collect::<String>())
}

/// Builds the equality on current variables, and compares its renamed form with the one on next variables.
fn trace(ending: &str) -> String {
    let inputs: Vec<String> = (0..2 * BITS).map(|bit| format!("c{bit}, n{bit}")).collect();
    let mut text = format!(
        "MODULE m\nINPUT STATE_VAR_ASSOCIATE_CURR_NEXT_INTERLEAVE {};\nOUTPUT moved;\nSTRUCTURE\n",
        inputs.join(", ")
    );
    for side in ["c", "n"] {
        text += &format!("all_{side}0 = new_int_leaf(1);\n");
        for (x, y) in (0..BITS).zip(BITS..) {
            text += &format!("same_{side}{x} = xnor({side}{x}, {side}{y});\n");
            text += &format!("all_{side}{} = and(all_{side}{x}, same_{side}{x});\n", x + 1);
        }
    }
    text + &format!("moved = vars_curr_to_next(all_c{BITS});\n{ending}\nENDMODULE\n")
}

#[test]
fn answers_agree_and_each_record_says_whether_its_backend_reordered() {
    let folder = Folder::new();
    fs::write(folder.path("a.cnf"), equality()).unwrap();
    let run = folder.run("cnf a.cnf --order input --reorder --backend all --json");
    assert!(run.stderr.contains("libbdd cannot reorder"), "{run:?}");
    for record in run.records(0) {
        assert_eq!(record["answer"], (1u32 << BITS).to_string());
        assert_eq!(record["reorder"], can_reorder(&record));
        // Only the last conjunction is large, and sweeps reorder only between two operations.
        let has_moved = can_reorder(&record) && record["backend"] != "adiar";
        assert_eq!(record["nodes"] != UNORDERED_NODES, has_moved, "{record}");
    }
    for task in ["equiv", "qbf"] {
        folder.run(&format!("{task} --reorder --backend all --json")).records(0);
    }
    assert_eq!(folder.run("cnf --json").record("ok")["reorder"], false);
    folder.run("reach --reorder").refused(&["--reorder"]);
}

#[test]
fn a_reordered_replay_counts_its_outputs_and_is_held_to_its_equalities() {
    let folder = Folder::new();
    let replay = |note: u32, code: i32| {
        let ending = format!("are_equal(moved, all_n{BITS}); % {note}");
        fs::write(folder.path("a.trace"), trace(&ending)).unwrap();
        folder.run("replay a.trace --reorder --backend all --json").records(code)
    };
    for record in replay(1, 0).into_iter().filter(can_reorder) {
        // The equality leaves one number free, and all current variables.
        assert_eq!(record["answer"], (1u64 << (3 * BITS)).to_string());
        assert!(record["nodes"].as_u64().unwrap() < UNORDERED_NODES, "{record}");
    }
    assert!(replay(0, 1).iter().all(|record| record["status"] == "wrong"));
}

#[test]
fn a_suite_runs_both_settings_and_states_nodes_only_for_the_fixed_order() {
    let folder = Folder::new();
    fs::write(folder.path("a.cnf"), equality()).unwrap();
    let suite = format!(
        "tasks = 'cnf'\ninputs = 'a.cnf'\norder = 'input'\nbackends = ['hybrid', 'libbdd']\n\
         reorder = [false, true]\n[[answers]]\ninput = 'a.cnf'\nnodes = {UNORDERED_NODES}\n"
    );
    fs::write(folder.path("suite.toml"), suite).unwrap();
    let run = folder.run("run suite.toml --out out");
    assert_eq!(run.code, Some(0), "{run:?}");
    assert!(
        run.stdout.contains("hybrid:reorder") && !run.stdout.contains("libbdd:reorder"),
        "{run:?}"
    );
}
