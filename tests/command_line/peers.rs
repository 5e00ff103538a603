//! The peers as `bench` runs them: found, missing, and short of memory.

use crate::support::{Folder, Run};

fn installed_peers() -> Vec<String> {
    let listed = Folder::new().run("backends --json").records(0);
    let peers = listed.iter().filter(|b| b["is_peer"] == true && b["installed"] == true);
    peers.map(|peer| peer["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn without_the_cpp_adiar_the_list_says_how_to_get_it() {
    let is_built_in = option_env!("ADIAR_DIR").is_some_and(|folder| !folder.is_empty());
    assert_eq!(installed_peers().contains(&"adiar-cpp".into()), is_built_in);
    assert_eq!(Folder::new().run("backends").stdout.contains("set ADIAR_DIR"), !is_built_in);
}

#[test]
fn a_peer_that_is_stopped_leaves_no_file() {
    for peer in installed_peers() {
        let folder = Folder::new();
        folder.run(&format!("queens 14 --backend {peer} --timeout 500ms --json")).record("timeout");
        assert_eq!(folder.names(), [""; 0], "{peer}");
    }
}

#[test]
#[cfg(all(feature = "buddy", feature = "cudd", feature = "oxidd"))]
fn a_build_with_every_feature_has_these_peers() {
    let installed = installed_peers();
    for peer in ["buddy", "cudd", "libbdd", "oxidd"] {
        assert!(installed.contains(&peer.to_string()), "{peer} is not among {installed:?}");
    }
}

#[test]
#[cfg(not(feature = "buddy"))]
fn a_plain_build_says_how_to_get_buddy() {
    Folder::new().run("next --backend buddy").refused(&["scripts/install", "--features buddy"]);
}

#[test]
fn a_peer_that_runs_out_is_out_of_memory() {
    for peer in installed_peers() {
        for memory in ["16M", "48M"] {
            let command =
                format!("next --size 22 --backend {peer} --mem {memory} --timeout 60s --json");
            let record = Folder::new().run(&command).record("out-of-memory");
            assert!(record["states"].is_null(), "{record}");
        }
    }
}

#[test]
fn every_peer_gives_the_same_answer_on_two_threads() {
    let peers = installed_peers().join(",");
    let command = format!("prev --size 13 --backend {peers} --mem 256M --threads 2 --json");
    let records = Folder::new().run(&command).records(0);
    for record in &records {
        assert_eq!(
            (&record["states"], &record["nodes"]),
            (&records[0]["states"], &records[0]["nodes"])
        );
        let is_parallel = record["backend"] == "sylvan" || record["backend"] == "oxidd";
        assert_eq!(record["threads"], if is_parallel { 2 } else { 1 });
    }
}

#[test]
fn the_wrong_library_is_refused_with_the_missing_symbol() {
    let folder = Folder::new();
    std::fs::write(folder.path("text.so"), "not a library").unwrap();
    for (peer, variable, symbol) in
        [("sylvan", "SYLVAN_LIB", "sylvan_init_package"), ("cal", "CAL_LIB", "Cal_BddManagerInit")]
    {
        let with = |library: &str| -> Run {
            let mut command = folder.bench(&format!("next --size 4 --backend {peer}"));
            command.env(variable, library).output().unwrap().into()
        };
        with("libm.so.6").refused(&["libm.so.6", symbol, variable]);
        with("text.so").refused(&["text.so", variable]);
        with("/no/such/file.so").refused(&["/no/such/file.so", variable]);
    }
}

/// Our engine needs more memory for 30,000 levels than a peer does for all its work.
#[test]
fn the_check_and_the_count_of_many_levels_are_not_charged_to_a_peer() {
    let folder = Folder::new();
    let all_set: Vec<_> = (0..30_000).map(|at| (59_998 - 2 * at, 0, u32::from(at) + 1)).collect();
    folder.write_bdd("s.bdd", 60_000, &all_set);
    let next_set: Vec<_> = all_set.iter().map(|&(var, low, high)| (var + 1, low, high)).collect();
    folder.write_bdd("r.bdd", 60_000, &next_set);
    for peer in installed_peers() {
        let memory = match peer.as_str() {
            "libbdd" => "24M",
            // CAL takes pages of its own for each variable.
            "cal" => "2G",
            _ => "256M",
        };
        let flags = format!("--backend {peer} --mem {memory} --out out.bdd --json");
        let record =
            folder.run(&format!("next --relation r.bdd --states s.bdd {flags}")).record("ok");
        assert_eq!((&record["states"], &record["nodes"]), (&"1".into(), &30_000.into()));
        assert_eq!(folder.read_bdd("out.bdd"), folder.read_bdd("s.bdd"));
    }
}
