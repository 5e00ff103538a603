//! The table of Next and Prev from dumps: selected rows, stopped peers, and sampled states.

use super::*;

#[test]
fn the_table_fills_in_parts_as_the_dump_grows() {
    let folder = Folder::new();
    let paper = "paper --out out --data data --scale --sizes 8,9 --backend libbdd,adiar \
                 --mem 128M --cold-mem 32M --peer-mem 512M --sweep 48M";
    let rows = || {
        let keys = ["task", "input", "backend", "mem_bytes", "cold", "samples"];
        columns(&folder.rows("out/runs.csv"), &keys)
    };
    folder.run("dump builtin:philosophers-12 --out data/ring --max-nodes 256").ended(0);
    folder.run(&format!("{paper} --only-size 9")).refused(&["no row"]);
    folder.run(&format!("{paper} --only-task prev --only-input RING")).ended(0);
    assert_eq!(
        rows(),
        [
            "prev ring/states_8.bdd adiar 134217728 false 1200",
            "prev ring/states_8.bdd libbdd 536870912 false ",
        ]
    );

    folder.run("dump builtin:philosophers-12 --out data/ring").ended(0);
    folder.run(&format!("{paper} --only-size 9 --only-mem 32M --only-backend adiar")).ended(0);
    assert_eq!(rows()[2..], ["next ring/states_9.bdd adiar 33554432 true "]);
    let run = folder.run(paper).ended(0);
    assert_eq!(rows().len(), 12);
    assert!(run.stdout.contains("libbdd / adiar"), "{run:?}");

    let table = folder.rows("out/tables/products.csv");
    assert_eq!(
        columns(&table, &["task", "input", "disk", "cold disk", "checked by"]),
        [
            "next ring/states_8.bdd 0 B 0 B another budget, libbdd, 1200 samples",
            "next ring/states_9.bdd 0 B 0 B another budget, libbdd, 1200 samples",
            "prev ring/states_8.bdd 0 B n/a libbdd, 1200 samples",
            "prev ring/states_9.bdd 0 B n/a libbdd, 1200 samples",
        ]
    );
    let figure = |column: &str| table[1][column].parse::<f64>().unwrap();
    let ratio = figure("libbdd 512 MiB") / figure("adiar 128 MiB");
    assert!((figure("libbdd / adiar") / ratio - 1.0).abs() < 0.02, "{table:?}");
    assert!(folder.path("out/plots/memory-next-1.svg").exists());
    assert!(!folder.path("out/plots/memory-next-2.svg").exists());
}

#[test]
fn a_peer_is_stopped_at_a_multiple_of_our_time_and_the_table_says_so() {
    let folder = Folder::new();
    folder.put(
        "suite.toml",
        "tasks = 'prev'\ninputs = ['builtin:pair:4', 'builtin:pair:21']\nrepetitions = 2\n\
         backends = ['libbdd', 'adiar']\nstop_peers_at = 8\nskip_hopeless = true\n",
    );
    folder.run("run suite.toml --out out --only-size 4 --only-backend adiar").ended(0);
    // Our engine is credited with the small pair's time on the large one, which no peer can match.
    let runs = folder.text("out/runs.csv");
    folder.put("out/runs.csv", runs.replace("builtin:pair:4", "builtin:pair:21"));
    folder.run("run suite.toml --out out --only-size 21").ended(0);

    let rows = folder.rows("out/runs.csv");
    assert_eq!(columns(&rows[2..], &["backend", "status"]), ["libbdd timeout"]);
    let figure = |row: usize, key: &str| rows[row][key].parse::<f64>().unwrap();
    let limit = (8.0 * figure(0, "seconds")).max(1.0);
    assert!((figure(2, "stopped_after_seconds") - limit).abs() < 1e-5, "{rows:?}");
    assert!(figure(2, "total_seconds") > figure(2, "load_seconds") + limit, "{rows:?}");
    let table = folder.text("out/tables/products.md");
    assert!(["stopped at", "| over ", "lower bound"].iter().all(|w| table.contains(w)), "{table}");
}

#[test]
fn samples_agree_with_a_right_product_on_wide_places_too() {
    for model in ["philosophers-8", "buffers-6", "queens-5"] {
        let folder = Folder::new();
        let listing = folder.run(&format!("dump builtin:{model} --out .")).ended(0).stdout;
        for states in listing.lines().skip(1).filter_map(|line| line.rsplit(' ').next()) {
            for task in ["next", "prev"] {
                let flags = format!("--relation relation.bdd --states {states} --samples 300");
                let run = folder.run(&format!("{task} {flags} --backend adiar,libbdd --json"));
                assert!(
                    run.records(0).iter().all(|r| r["samples"].as_u64() >= Some(200)),
                    "{run:?}"
                );
            }
        }
    }
}

#[test]
fn samples_find_a_state_too_many_and_one_too_few() {
    let folder = Folder::new();
    folder.run("dump builtin:philosophers-12 --out .").ended(0);
    let net: serde_json::Value = serde_json::from_str(&folder.text("net.json")).unwrap();
    let (mut fewer, mut more) = (net.clone(), net);
    fewer["transitions"].as_array_mut().unwrap().truncate(10);
    // With no arc, this transition keeps every state of the given set.
    more["transitions"].as_array_mut().unwrap().push(serde_json::json!([]));
    for task in ["next", "prev"] {
        let command =
            format!("{task} --relation relation.bdd --states states_5.bdd --samples 300 --json");
        for (net, words) in [(&fewer, "the result has"), (&more, "the result lacks")] {
            folder.put("net.json", net.to_string());
            let record = folder.run(&command).record("wrong");
            assert!(record["message"].as_str().unwrap().starts_with(words), "{record}");
        }
    }
    folder.run_suite("tasks = 'next'\ninputs = 'states_5.bdd'\nsamples = 300").ended(1);
    assert_eq!(columns(&folder.rows("out/runs.csv"), &["status"]), ["wrong"]);

    let command = "next --relation relation.bdd --states states_5.bdd --samples 9";
    folder.put("net.json", r#"{"format": 1, "bits": 3, "transitions": []}"#);
    folder.run(command).refused(&["net.json", "state bits"]);
    fs::remove_file(folder.path("net.json")).unwrap();
    folder.run(command).refused(&["net.json", "bench dump"]);
}
