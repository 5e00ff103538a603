//! `bench mcc`: the protocol of the Model Checking Contest.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::check::countdown;
use super::gzip;
use crate::support::{Folder, Run};

const MUTEX: &[u8] = include_bytes!("../../../inputs/mutex.pnml");

fn property_set(formulas: &[String]) -> String {
    let property = |(index, formula)| {
        format!("<property><id>m-{index}</id><formula>{formula}</formula></property>")
    };
    let properties: String = formulas.iter().enumerate().map(property).collect();
    format!("<property-set xmlns='http://mcc.lip6.fr/'>{properties}</property-set>")
}

fn at_most(place: &str, tokens: u32) -> String {
    format!(
        "<integer-le><tokens-count><place>{place}</place></tokens-count>\
         <integer-constant>{tokens}</integer-constant></integer-le>"
    )
}

fn ef(formula: &str) -> String {
    format!("<exists-path><finally>{formula}</finally></exists-path>")
}

fn ag(formula: &str) -> String {
    format!("<all-paths><globally>{formula}</globally></all-paths>")
}

/// The sorted answers of a run that must have ended with `code`, without their last two words.
#[track_caller]
fn answers(run: Run, code: i32) -> Vec<String> {
    assert_eq!(run.code, Some(code), "{run:?}");
    let answer =
        |line: &str| line.strip_suffix(" TECHNIQUES DECISION_DIAGRAMS").unwrap().to_owned();
    let mut answers: Vec<String> = run.stdout.lines().map(answer).collect();
    answers.sort();
    answers
}

#[test]
fn the_examinations_without_a_file() {
    let folder = Folder::new();
    fs::write(folder.path("model.pnml"), MUTEX).unwrap();
    // Three states enable two transitions each, two enable one, and one is the deadlock.
    let numbers = ["MAX_TOKEN_IN_PLACE 1", "MAX_TOKEN_PER_MARKING 4", "STATES 6", "TRANSITIONS 8"];
    let found = answers(folder.shell("BK_EXAMINATION=StateSpace $BENCH mcc"), 0);
    assert_eq!(found, numbers.map(|number| format!("STATE_SPACE {number}")));
    for (name, answer) in [
        ("ReachabilityDeadlock", "TRUE"),
        ("OneSafe", "TRUE"),
        ("QuasiLiveness", "TRUE"),
        ("Liveness", "FALSE"),
        ("StableMarking", "FALSE"),
    ] {
        let run = folder.run(&format!("mcc . --examination {name}"));
        assert_eq!(answers(run, 0), [format!("FORMULA {name} {answer}")]);
    }
}

#[test]
fn the_examinations_with_a_file_which_may_be_gzipped() {
    let folder = Folder::new();
    fs::create_dir(folder.path("net")).unwrap();
    fs::write(folder.path("net/model.pnml.gz"), gzip(MUTEX)).unwrap();
    let ctl = property_set(&[ag(&at_most("lock_a", 1)), ag(&ef(&at_most("left_has_a", 0)))]);
    fs::write(folder.path("net/CTLCardinality.xml.gz"), gzip(ctl.as_bytes())).unwrap();
    let bound = "<place-bound><place>lock_a</place><place>lock_b</place></place-bound>";
    fs::write(folder.path("net/UpperBounds.xml"), property_set(&[bound.into()])).unwrap();

    let run = folder.run("mcc net --examination CTLCardinality --backend libbdd");
    assert_eq!(answers(run, 0), ["FORMULA m-0 TRUE", "FORMULA m-1 FALSE"]);
    assert_eq!(answers(folder.run("mcc net --examination UpperBounds"), 0), ["FORMULA m-0 2"]);
    folder.run("mcc net --examination CTLFireability").refused(&["CTLFireability.xml"]);
    folder.run("mcc net --examination Fairness").refused(&["Fairness", "StateSpace"]);
    folder.run("mcc --examination OneSafe").refused(&["model.pnml"]);
    folder.shell("BK_EXAMINATION= $BENCH mcc net").refused(&["BK_EXAMINATION"]);
}

#[test]
fn ltl_and_coloured_nets_are_declined() {
    let folder = Folder::new();
    let net =
        "<pnml><net id='n' type='http://www.pnml.org/version-2009/grammar/symmetricnet'/></pnml>";
    fs::write(folder.path("model.pnml"), net).unwrap();
    for name in ["LTLCardinality", "StateSpace"] {
        let run = folder.run(&format!("mcc --examination {name}"));
        assert_eq!((run.code, run.stdout.as_str()), (Some(1), "DO_NOT_COMPETE\n"));
    }
}

#[test]
fn answers_are_printed_as_they_are_found_and_the_environment_sets_the_limits() {
    let folder = Folder::new();
    fs::write(folder.path("model.pnml"), countdown(1_000_000_000)).unwrap();
    let formulas = [ag(&ef(&at_most("p", 0))), ef(&at_most("p", 999_999_998))];
    fs::write(folder.path("CTLCardinality.xml"), property_set(&formulas)).unwrap();
    // LibBDD takes a product for each token, and so never finds all states.
    let endless = "mcc --backend libbdd --order input --examination";
    let mut command = folder.bench(&format!("{endless} CTLCardinality --timeout 60s"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    let was_running = child.try_wait().unwrap().is_none();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(first.unwrap().unwrap(), "FORMULA m-1 TRUE TECHNIQUES DECISION_DIAGRAMS");
    assert!(was_running);

    let with = |variable: &str, flags: &str| {
        folder.shell(&format!("{variable} $BENCH {endless} StateSpace {flags}"))
    };
    let run = with("BK_TIME_CONFINEMENT=1", "");
    assert_eq!((run.code, run.stdout.as_str()), (Some(1), "CANNOT_COMPUTE\n"));
    with("BK_TIME_CONFINEMENT=soon", "").refused(&["BK_TIME_CONFINEMENT", "seconds"]);
    with("BK_MEMORY_CONFINEMENT=8", "").refused(&["below the minimum"]);
    assert_eq!(with("BK_MEMORY_CONFINEMENT=8", "--mem 64M --timeout 100ms").code, Some(1));
}
