//! The cap on memory, and the limit on time.

use crate::support::Folder;

#[test]
fn a_backend_that_passes_the_cap_is_stopped() {
    let folder = Folder::new();
    let run = folder.run("next --size 24 --backend libbdd --mem 32M --json --out out.bdd");
    let record = run.record("out-of-memory");
    assert!(record["peak_rss_bytes"].as_u64().unwrap() > 32 << 20);
    assert!(record["seconds"].is_null() && record["states"].is_null(), "{record}");
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_refused_allocation_is_out_of_memory() {
    let script = r#"ulimit -v 200000; "$BENCH" next --size 24 --backend libbdd --json"#;
    Folder::new().shell(script).record("out-of-memory");
}

#[test]
fn a_run_is_stopped_at_its_time_limit() {
    let record = Folder::new().run("next --size 28 --timeout 200ms --json").record("timeout");
    assert!(record["total_seconds"].as_f64().unwrap() >= 0.2);
    assert!(record["seconds"].is_null(), "{record}");
}

#[test]
fn the_peak_of_an_earlier_worker_does_not_count() {
    let folder = Folder::new();
    let run = folder.run("next --size 16 --backend libbdd,adiar --mem 16M --json");
    let statuses: Vec<_> = run.records(1).iter().map(|record| record["status"].clone()).collect();
    assert_eq!(statuses, ["out-of-memory", "ok"]);
}

#[test]
fn the_engine_spills_and_keeps_to_the_smallest_cap() {
    let folder = Folder::new();
    for task in ["next", "prev"] {
        let command = format!("{task} --size 19 --backend adiar --json");
        let roomy = folder.run(&format!("{command} --out roomy.bdd")).record("ok");
        assert_eq!(roomy["spilled_bytes"], 0);
        let cold = if task == "prev" { "--cold" } else { "" };
        let tight = folder.run(&format!("{command} --mem 16M {cold} --out tight.bdd")).record("ok");
        assert_eq!(roomy["peak_disk_bytes"], 0);
        let bytes = |key: &str| tight[key].as_u64().unwrap();
        assert!((1..2 * bytes("spilled_bytes")).contains(&bytes("peak_disk_bytes")), "{tight}");
        assert!(tight["peak_rss_bytes"].as_u64().unwrap() <= 16 << 20);
        assert_eq!(tight["cold"], task == "prev");
        assert_eq!((&tight["states"], &tight["nodes"]), (&roomy["states"], &roomy["nodes"]));
        assert_eq!(tight["nodes"], folder.read_bdd("tight.bdd").len() - 2);
    }
    assert_eq!(folder.names(), ["roomy.bdd", "tight.bdd"]);
}

/// Every run fills the engine's whole budget, and each uses other parts of the program's code.
#[test]
fn our_backends_keep_to_small_caps_on_any_task_and_any_number_of_threads() {
    let folder = Folder::new();
    for (task, mebibytes) in [
        ("next --size 18 --threads 2", 16),
        ("next --size 18 --threads 8 --cold", 16),
        ("next --size 20", 16),
        ("next --size 19 --threads 4", 24),
        ("queens 11", 16),
    ] {
        let run = folder.run(&format!("{task} --mem {mebibytes}M --backend adiar,hybrid --json"));
        let [sweeps, hybrid] = run.records(0).try_into().unwrap();
        assert!(sweeps["spilled_bytes"].as_u64().unwrap() > 0, "{sweeps}");
        for record in [sweeps, hybrid] {
            assert_eq!(record["status"], "ok", "{record}");
            assert!(record["peak_rss_bytes"].as_u64().unwrap() <= mebibytes << 20, "{record}");
        }
    }
}

#[test]
fn spilling_to_memory_earns_a_warning() {
    let folder = Folder::new();
    for temporary in ["/dev/shm", "."] {
        let is_tmpfs = folder.shell(&format!("stat -f -c %T {temporary}")).stdout.trim() == "tmpfs";
        let run = folder.run(&format!("next --size 4 --json --tmp {temporary}"));
        run.record("ok");
        assert_eq!(run.stderr.contains("is a tmpfs"), is_tmpfs, "{run:?}");
    }
}

/// With 5,000 levels and as many relations, the engine's lists are a large share of these budgets.
#[test]
fn the_engine_keeps_to_its_budget_on_many_levels_or_says_that_it_is_full() {
    for mebibytes in [16, 20, 24] {
        let flags = format!("--backend adiar --mem {mebibytes}M --timeout 5s --json");
        let run = Folder::new().run(&format!("reach builtin:philosophers-1000 {flags}"));
        let record: serde_json::Value =
            serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{run:?}"));
        assert!(record["peak_rss_bytes"].as_u64().unwrap() <= mebibytes << 20, "{record}");
        assert_ne!(record["status"], "crashed", "{record}");
    }
}

/// Each of these models leaves the backend less memory than the one before, down to none.
#[test]
fn a_model_that_leaves_too_little_memory_is_no_bad_input() {
    for philosophers in (600..2400).step_by(75) {
        let command =
            format!("reach builtin:philosophers-{philosophers} --mem 16M --timeout 300ms");
        let run = Folder::new().run(&command);
        assert_ne!(run.code, Some(2), "{run:?}");
    }
}

#[test]
fn find_mem_gives_a_budget_that_is_enough_where_a_fifth_less_is_not() {
    let folder = Folder::new();
    let task = "next --size 16 --json --backend";
    let run = folder.run(&format!("{task} libbdd,adiar --mem 1G --find-mem --out out.bdd"));
    let [peer, ours] = run.records(0).try_into().unwrap();
    assert_eq!(
        (&ours["mem_bytes"], &ours["find_mem_bytes"]),
        (&(16 << 20).into(), &(1 << 30).into())
    );
    assert_eq!(ours["nodes"], folder.read_bdd("out.bdd").len() - 2);
    let found = peer["mem_bytes"].as_u64().unwrap();
    assert!(peer["peak_rss_bytes"].as_u64().unwrap() <= found, "{peer}");
    folder.run(&format!("{task} libbdd --mem {}K", found / 1280)).record("out-of-memory");
    let short = folder.run(&format!("{task} libbdd --mem 20M --find-mem")).record("out-of-memory");
    assert_eq!(short["mem_bytes"], 20 << 20);
    let table = folder.run("queens 5 --find-mem").stdout;
    assert!(table.contains("needs") && table.contains("16M"), "{table}");
}
