//! Past a limit comes a refusal, and below it an answer, both under a cap on memory and time.

use super::{gzip, place, pnml, run_on, sbml, sbml_rule, transition};

const CAPPED: &str = "reach --mem 32M --timeout 60s";

#[test]
fn formula_depth() {
    let nested = |depth: usize| format!("a, {}a{}", "!(".repeat(depth), ")".repeat(depth));
    assert_eq!(run_on("m.bnet", nested(100_000), CAPPED).record("ok")["states"], "2");
    run_on("m.bnet", nested(1_000_001), "reach --mem 64M").refused(&["line 1", "limit of 1000000"]);
}

#[test]
fn xml_depth() {
    let nested = |depth: usize| {
        let math = format!("{}<true/>{}", "<apply><not/>".repeat(depth), "</apply>".repeat(depth));
        sbml("<q:qualitativeSpecies q:id='a'/>", &sbml_rule("a", &[(math, 1)], 0))
    };
    assert_eq!(run_on("m.sbml", nested(64_990), CAPPED).record("ok")["states"], "2");
    run_on("m.sbml", nested(100_000), CAPPED).refused(&["limit of 65000"]);
    run_on("m.pnml", pnml(&"<page>".repeat(100_000)), CAPPED).refused(&["limit of 65000"]);
}

#[test]
fn entities_are_neither_expanded_nor_loaded() {
    let net = pnml("<place id='p'><name><text>&b;</text></name></place>");
    for rules in ["<!ENTITY a 'ha'><!ENTITY b '&a;&a;&a;&a;'>", "<!ENTITY b SYSTEM 'm.pnml'>"] {
        run_on("m.pnml", format!("<!DOCTYPE pnml [{rules}]>{net}"), CAPPED).refused(&["entity"]);
    }
    run_on("m.pnml", format!("<!DOCTYPE pnml SYSTEM 'm.dtd'>{net}"), CAPPED)
        .refused(&["unknown entity"]);
}

#[test]
fn a_gzip_without_end() {
    // Members of a gzip file follow each other, so these unpack to 8 GiB.
    let endless = |start: &str, piece: &str| {
        [
            gzip(start.as_bytes()),
            gzip(piece.repeat((1 << 20) / piece.len()).as_bytes()).repeat(8192),
        ]
        .concat()
    };
    run_on("m.gz", endless("a, b", "\n"), CAPPED).refused(&["unpacks past the limit"]);
    run_on("m.gz", endless("<pnml>", "<!-- nothing -->"), CAPPED)
        .refused(&["unpacks past the limit"]);
    run_on("m.gz", endless("<pnml>", " "), CAPPED).refused(&["limit of 4 MiB"]);
    run_on("m.gz", endless("a, ", "("), CAPPED).refused(&["limit of 4 MiB"]);
}

#[test]
fn a_net_of_20000_places() {
    let names: Vec<String> = (0..20_000).map(|index| format!("p{index}")).collect();
    let places: String = names.iter().map(|name| place(name, 0)).collect();
    let all: Vec<&str> = names.iter().map(String::as_str).collect();
    let text = pnml(
        &(places
            + &place("start", 1)
            + &transition("fork", &["start"], &all)
            + &transition("join", &all, &["start"])),
    );
    for order in ["sloan", "cuthill-mckee", "force"] {
        let record =
            run_on("m.pnml", &text, &format!("scc --order {order} --mem 256M --timeout 60s"))
                .record("ok");
        assert_eq!([&record["states"], &record["sccs"]], ["2", "1"]);
    }
}
