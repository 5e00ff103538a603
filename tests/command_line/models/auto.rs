//! `--auto` and `--strategy native`: what they choose, what they record, and when they are advised.

use std::fs;

use super::{arc, counts, place, pnml, run_on, transition};
use crate::support::Folder;

/// Tokens go round `places` places. The step out of the first one goes through a machine.
fn ring(places: usize, tokens: u32) -> String {
    let mut body = place("p0", tokens) + &place("idle", 1) + &place("busy", 0);
    body += &transition("start", &["p0", "idle"], &["busy"]);
    body += &transition("end", &["busy"], &["p1", "idle"]);
    for at in 1..places {
        let (here, next) = (format!("p{at}"), format!("p{}", (at + 1) % places));
        body += &(place(&here, 0) + &transition(&format!("t{at}"), &[&here], &[&next]));
    }
    pnml(&body)
}

/// The ways to put `tokens` on `places` places.
fn spreads(places: u128, tokens: u128) -> u128 {
    (1..places).fold(1, |ways, more| ways * (tokens + more) / more)
}

#[test]
fn a_million_tokens_need_no_flag_but_auto() {
    let (text, tokens) = (ring(4, 1_000_000), 1_000_000);
    run_on("ring.pnml", &text, "reach").refused(&["bound of 255", "--auto"]);
    run_on("ring.pnml", &text, "reach --auto --bound 999999").refused(&["bound of 999999"]);
    let record = run_on("ring.pnml", &text, "deadlock --auto --timeout 120s").record("ok");
    assert_eq!(record["states"], (spreads(4, tokens) + spreads(4, tokens - 1)).to_string());
    assert_eq!(record["deadlocks"], "0");
    assert_eq!((&record["order"], &record["strategy"]), (&"sliced".into(), &"native".into()));
    assert_eq!(record["chosen"], "order strategy bound");
}

#[test]
fn every_backend_gets_the_same_order_and_counts_the_same_nodes() {
    let run = run_on("ring.pnml", ring(3, 700), "reach --auto --backend hybrid,adiar,libbdd");
    let records = run.records(0);
    let strategies: Vec<_> = records.iter().map(|record| &record["strategy"]).collect();
    assert_eq!(strategies, ["native", "saturation", "saturation"]);
    for record in &records {
        assert_eq!(record["states"], (spreads(3, 700) + spreads(3, 699)).to_string());
        assert_eq!(
            (&record["order"], &record["nodes"]),
            (&records[0]["order"], &records[0]["nodes"])
        );
    }
}

#[test]
fn a_flag_beside_auto_wins() {
    let flags = "scc --auto --order input --strategy bfs";
    let record = run_on("ring.pnml", ring(3, 5), flags).record("ok");
    assert_eq!((&record["order"], &record["strategy"]), (&"input".into(), &"bfs".into()));
    assert_eq!((&record["chosen"], &record["sccs"]), (&"bound".into(), &"1".into()));
}

#[test]
fn an_unbounded_net_is_refused() {
    let body = place("a", 3) + &place("heap", 0) + &transition("t", &["a"], &["a"]);
    let text = pnml(&(body + &arc("t", "heap", 2, "normal")));
    run_on("pump.pnml", text, "reach --auto --timeout 60s").refused(&["`heap`", "unbounded"]);
}

#[test]
fn a_timeout_advises_auto_unless_it_was_given() {
    let advises = |flags: &str| {
        let run = Folder::new().run(&format!("reach builtin:queens-30 --timeout 0.3s {flags}"));
        run.stderr.contains("--auto")
    };
    assert!(advises("") && !advises("--auto"));
}

#[test]
fn a_suite_knows_its_rows_again_whatever_was_chosen() {
    let folder = Folder::new();
    fs::write(folder.path("ring.pnml"), ring(3, 5)).unwrap();
    for (out, setting) in [("auto", "auto = true"), ("native", "strategy = 'native'")] {
        let suite = "tasks = 'reach'\ninputs = 'ring.pnml'\nbackends = ['hybrid', 'libbdd']\n";
        fs::write(folder.path("suite.toml"), format!("{suite}{setting}\n")).unwrap();
        let rows = || {
            folder.run(&format!("run suite.toml --out {out}"));
            fs::read_to_string(folder.path(&format!("{out}/runs.csv"))).unwrap()
        };
        let first = rows();
        assert_eq!(first.matches(",ok,").count(), 2, "{first}");
        assert!(first.contains(",saturation,") && first.contains(",native,"), "{first}");
        assert_eq!(first.contains("fallback"), out == "native");
        assert_eq!(rows(), first);
    }
}

/// Each of 12 processes marks two places, which the file lists 12 apart.
#[test]
fn declared_units_are_kept_together_and_are_not_trusted() {
    let places = (0..24).map(|at| place(&format!("p{at}"), 0));
    let steps = (0..12).map(|at| {
        let (first, second, id) = (format!("p{at}"), format!("p{}", at + 12), format!("t{at}"));
        transition(&id, &[], &[&first, &second]) + &arc(&first, &id, 1, "inhibitor")
    });
    let net: String = places.chain(steps).collect();
    let nodes = |units: String| {
        let text = pnml(&format!(
            "{net}<toolspecific tool='nupn'><structure>{units}</structure></toolspecific>"
        ));
        let record = run_on("net.pnml", text, "reach --order units").record("ok");
        assert_eq!(record["states"], "4096");
        record["nodes"].as_u64().unwrap()
    };
    let unit = |places: String| format!("<unit><places>{places} missing</places></unit>");
    assert_eq!(nodes((0..12).map(|at| unit(format!("p{at} p{}", at + 12))).collect()), 36);
    assert!(nodes(unit((0..12).map(|at| format!("p{at} ")).collect())) > 100);
}

#[test]
fn a_transition_that_only_reads_still_prevents_a_deadlock_and_a_dead_one_does_not() {
    let places = place("full", 1) + &place("empty", 0) + &place("a", 1) + &place("b", 0);
    let common = places + &transition("go", &["a", "full"], &["b", "full"]);
    for (read, expected) in [("full", [2, 0]), ("empty", [2, 1])] {
        let text = pnml(&(common.clone() + &transition("look", &[read], &[read])));
        assert_eq!(counts("net.pnml", text, "--auto"), expected);
    }
}
