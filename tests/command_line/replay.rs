//! `bench replay`, and `--tables`.

use std::fs;

use crate::support::Folder;

const COUNTER: &str = include_str!("../../inputs/counter.trace");

/// The inner nodes of the relation, the reached states and the states before 0.
const NODES: u64 = 14 + 2 + 2;

#[test]
fn every_backend_replays_the_built_in_trace_and_says_where_its_time_went() {
    let records = Folder::new().run("replay --backend all --json").records(0);
    assert!(records.len() >= 3);
    for record in records {
        assert_eq!((&record["nodes"], &record["tables"]), (&NODES.into(), &"grown".into()));
        let times = record["operation_seconds"].as_object().unwrap();
        assert_eq!(times.len(), 10, "{record}");
        let sum: f64 = times.values().map(|seconds| seconds.as_f64().unwrap()).sum();
        assert!(0.0 < sum && sum <= record["seconds"].as_f64().unwrap() + 1e-6, "{record}");
    }
}

#[test]
fn a_contradicted_note_makes_the_run_wrong() {
    let folder = Folder::new();
    for (statement, wrong) in [
        ("read = support_vars(simple);", "read = support_vars(relation);"),
        ("are_equal(composed, before_zero);", "are_equal(composed, zero);"),
    ] {
        fs::write(folder.path("a.trace"), COUNTER.replace(statement, wrong)).unwrap();
        let line = 1 + COUNTER.lines().position(|line| line.contains(statement)).unwrap();
        let record = folder.run("replay a.trace --backend libbdd --json").record("wrong");
        let message = record["message"].as_str().unwrap();
        assert!(message.starts_with(&format!("a.trace: line {line}: ")), "{message}");
    }
}

#[test]
fn a_suite_keeps_that_verdict_although_all_backends_agree() {
    let folder = Folder::new();
    let suite = "tasks = 'replay'\ninputs = 'a.trace'\nbackends = ['hybrid', 'libbdd']";
    fs::write(folder.path("suite.toml"), suite).unwrap();
    fs::write(folder.path("a.trace"), COUNTER.replace("and(b, c);", "and(b, c, a);")).unwrap();
    for _resumed in 0..2 {
        let run = folder.run("run suite.toml --out results");
        assert!(run.code == Some(1) && run.stdout.contains("(2 wrong)"), "{run:?}");
    }
}

#[test]
fn a_packed_trace_is_read_and_a_damaged_one_is_refused() {
    let folder = Folder::new();
    fs::write(folder.path("a.trace"), COUNTER).unwrap();
    let packed = folder.shell("gzip a.trace && $BENCH replay a.trace.gz --json");
    assert_eq!(packed.record("ok")["nodes"], NODES);
    folder
        .shell("head -c 400 a.trace.gz > b.trace.gz && $BENCH replay b.trace.gz")
        .refused(&["b.trace.gz", "cut short"]);
    fs::write(folder.path("c.trace"), COUNTER.replace("= nor(", "= times(")).unwrap();
    folder.run("replay c.trace").refused(&["c.trace: line 27", "`times`"]);
}

#[test]
fn a_long_trace_needs_less_memory_than_twice_its_size() {
    let folder = Folder::new();
    let call = |at: u32| format!("   lv_{} = xor(lv_{at}, v{});\n", at + 1, at % 2);
    let calls: String = (0..1_000_001).map(call).collect();
    let text =
        format!("MODULE m INPUT lv_0, v0, v1; OUTPUT lv_1000001; STRUCTURE\n{calls}ENDMODULE");
    assert!((32 << 20..36 << 20).contains(&text.len()));
    fs::write(folder.path("long.trace"), text).unwrap();
    assert_eq!(folder.run("replay long.trace --mem 64M --json").record("ok")["nodes"], 3);
}

#[test]
fn full_tables_stay_within_the_cap_and_a_backend_without_them_says_so() {
    let command = "queens 7 --backend all --tables full --mem 256M --json";
    for record in Folder::new().run(command).records(0) {
        let name = record["backend"].as_str().unwrap();
        let can = !["libbdd", "ruddy", "cal", "adiar-cpp"].contains(&name);
        assert_eq!(record["tables"], if can { "full" } else { "grown" }, "{record}");
        assert_eq!(record["answer"], "40");
        if can && !["hybrid", "adiar"].contains(&name) {
            assert!(record["peak_rss_bytes"].as_u64().unwrap() > 48 << 20, "{record}");
        }
    }
}

#[test]
fn one_command_compares_both_settings_by_the_names_that_it_prints() {
    let folder = Folder::new();
    let table = folder.run("queens 4 --mem 64M --backend hybrid,hybrid:full,libbdd,libbdd:full");
    let rows = table.stdout.lines().filter(|line| line.contains(" ok "));
    let names: Vec<&str> = rows.filter_map(|row| row.split(' ').next()).collect();
    assert_eq!(names, ["hybrid", "hybrid:full", "libbdd"], "{table:?}");
    let grown = folder.run("queens 4 --tables full --backend hybrid:grown --json");
    assert_eq!(grown.record("ok")["tables"], "grown");
    folder.run("queens 4 --backend hybrid:ful").refused(&["`ful`", "grown, full"]);
}

#[test]
fn a_suite_runs_traces_under_both_settings_and_reports_the_kinds() {
    let folder = Folder::new();
    let suite = "tasks = 'replay'\ninputs = '*.trace'\nbackends = ['hybrid', 'libbdd']\n\
        tables = ['grown', 'full']\nbudgets = '64M'";
    fs::write(folder.path("suite.toml"), suite).unwrap();
    fs::write(folder.path("counter.trace"), COUNTER).unwrap();
    let run = folder.run("run suite.toml --out results");
    assert_eq!(run.code, Some(0), "{run:?}");
    let table = fs::read_to_string(folder.path("results/tables/operations.csv")).unwrap();
    let backends: Vec<&str> = table.lines().map(|row| row.split(',').nth(2).unwrap()).collect();
    assert_eq!(backends, ["backend", "hybrid", "hybrid:full", "libbdd"]);
    assert!(table.lines().next().unwrap().contains("rel_prod"));
}
