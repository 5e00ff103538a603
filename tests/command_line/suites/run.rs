use sha2::{Digest, Sha256};

use super::*;

const REACH: &str = "tasks = 'reach'\ninputs = 'models/*'\nbackends = 'libbdd'\n";

#[test]
fn a_suite_is_the_product_of_its_lists_and_the_folder_says_what_ran() {
    let folder = Folder::with_pair();
    folder.put("models/toggle.bnet", TOGGLE);
    folder.shell("mkdir pair && mv r.bdd pair/relation.bdd && mv s.bdd pair/").ended(0);
    let suite = "tasks = ['scc', 'next']\ninputs = ['./models/*.bnet', 'pair/*.bdd']\nbackends = 'libbdd'\n\
                 budgets = ['64M', '128M']\npartitions = ['disjoint', 'joint']\nrepetitions = 2\n";
    folder.run_suite(suite).ended(0);

    let rows = folder.rows("out/runs.csv");
    assert_eq!(columns(&rows, &["run"]).concat(), "111111222222");
    assert_eq!(
        columns(&rows[..6], &["task", "input", "partition", "mem_bytes", "states", "sccs"]),
        [
            "scc models/toggle.bnet disjoint 67108864 4 4",
            "scc models/toggle.bnet disjoint 134217728 4 4",
            "scc models/toggle.bnet joint 67108864 4 4",
            "scc models/toggle.bnet joint 134217728 4 4",
            "next pair/s.bdd  67108864 1 ",
            "next pair/s.bdd  134217728 1 ",
        ]
    );
    assert_eq!(folder.text("out/suite.toml"), suite);
    let manifest: serde_json::Value =
        serde_json::from_str(&folder.text("out/manifest.json")).unwrap();
    assert_eq!(manifest["format"], 1);
    assert_eq!(manifest["inputs"]["models/toggle.bnet"], format!("{:x}", Sha256::digest(TOGGLE)));
    assert!(manifest["inputs"]["pair/relation.bdd"].is_string());
    assert_eq!(manifest["backends"]["libbdd"], rows[0]["backend_version"]);
    assert!(manifest["machines"][0]["memory_bytes"].as_u64().unwrap() > 0);
}

#[test]
fn a_row_that_two_experiments_name_runs_once() {
    let folder = Folder::new();
    folder.put("models/toggle.bnet", TOGGLE);
    folder
        .run_suite(&format!(
            "{REACH}[[experiment]]\n[[experiment]]\ntasks = ['deadlock', 'reach']\n"
        ))
        .ended(0);
    assert_eq!(columns(&folder.rows("out/runs.csv"), &["task"]), ["reach", "deadlock"]);
}

#[test]
fn a_run_that_misses_a_stated_answer_is_wrong() {
    let folder = Folder::new();
    folder.put("models/a.bnet", TOGGLE);
    folder.put("models/b.bnet", TOGGLE);
    let answers = "answers = [{ input = 'models/a.bnet', states = 4 }, { input = 'models/b.bnet', states = '5' }]";
    for _resumed in 0..2 {
        folder.run_suite(&format!("{REACH}{answers}")).ended(1);
        let verdicts = columns(&folder.rows("out/runs.csv"), &["status", "message"]);
        assert_eq!(verdicts, ["ok ", "wrong states is 4, but the suite states 5"]);
    }
}

#[test]
fn a_bad_model_costs_only_its_rows_and_gets_a_new_try_once_mended() {
    let folder = Folder::new();
    folder.put("models/bad.bnet", "a, b &\n");
    folder.put("models/good.bnet", TOGGLE);
    let run = folder.run_suite(REACH).ended(1);
    assert!(run.stderr.contains("models/bad.bnet: line 1"), "{run:?}");
    let before = folder.rows("out/runs.csv");
    assert_eq!(columns(&before, &["status"]), ["bad-input", "ok"]);
    assert!(folder.shell("cat out/logs/*").stdout.contains(": models/bad.bnet: line 1"));
    folder.shell("grep -rF \"$PWD\" out").ended(1);

    folder.put("models/bad.bnet", "a, !a\n");
    folder.run_suite(REACH).ended(0);
    let after = folder.rows("out/runs.csv");
    assert_eq!(columns(&after, &["states"]), ["4", "2"]);
    assert_eq!(after[0], before[1]);
}

#[test]
fn hopeless_rows_are_skipped_only_on_request() {
    let suite = "tasks = ['scc', 'reach']\ninputs = 'builtin:queens-30'\nbackends = 'libbdd'\ntimeout = '20ms'\nrepetitions = 2\n";
    let outcomes = |suite: &str| {
        let folder = Folder::new();
        folder.run_suite(suite).ended(0);
        let rows = folder.rows("out/runs.csv");
        assert!(rows.iter().all(|row| row["status"] == "timeout"));
        rows.iter().map(|row| row["message"].starts_with("not run")).collect::<Vec<_>>()
    };
    assert_eq!(outcomes(suite), [false; 4]);
    assert_eq!(outcomes(&format!("{suite}skip_hopeless = true")), [false, true]);
}

#[test]
fn a_suite_reads_the_same_however_it_is_saved() {
    let text = "# Größe\ntasks = 'reach'\ninputs = 'größe.bnet'\nbackends = 'libbdd'\n";
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::new();
    folder.put("größe.bnet", TOGGLE);
    for bytes in [text.as_bytes(), marked.as_bytes(), &utf16, text.replace('\n', "\r").as_bytes()] {
        folder.put("suite.toml", bytes);
        folder.run("run suite.toml --out out").ended(0);
        assert_eq!(columns(&folder.rows("out/runs.csv"), &["input", "states"]), ["größe.bnet 4"]);
    }
}

#[test]
fn repetitions_are_interleaved_across_backends() {
    let folder = Folder::new();
    folder.run_suite("tasks = 'next'\ninputs = 'builtin:pair:6'\nbackends = ['libbdd', 'adiar']\nrepetitions = 2").ended(0);
    let order = columns(&folder.rows("out/runs.csv"), &["backend", "run"]);
    assert_eq!(order, ["libbdd 1", "adiar 1", "libbdd 2", "adiar 2"]);
}

#[test]
fn a_search_for_memory_resumes_and_stays_out_of_the_times() {
    let folder = Folder::new();
    let suite = "tasks = 'next'\ninputs = 'builtin:pair:15'\nbackends = ['adiar', 'libbdd']\n\
                 budgets = '256M'\n[[experiment]]\nfind_mem = true\n[[experiment]]\nbackends = 'adiar'";
    for _resumed in 0..2 {
        folder.run_suite(suite).ended(0);
        assert_eq!(folder.rows("out/runs.csv").len(), 3);
    }
    let needs = &folder.rows("out/tables/memory-needs.csv")[0];
    assert!(needs["adiar"] == "16 MiB" && needs["libbdd"] != "16 MiB", "{needs:?}");
    assert!(folder.path("out/plots/memory-needs-next.svg").exists());
    assert!(!folder.text("out/tables/instances.csv").contains("libbdd"));
    folder.put("more/runs.csv", folder.text("out/runs.csv").replace(",16777216,", ",33554432,"));
    assert!(folder.run("compare out more").ended(1).stdout.contains("needs more memory"));
}
