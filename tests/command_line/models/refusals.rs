//! A bad model gets exit code 2, with its file, the line and the cause.

use super::{arc, gzip, place, pnml, run_on, sbml, sbml_rule, transition};
use crate::support::Folder;

#[test]
fn bad_networks() {
    for (name, text, words) in [
        ("m.bnet", "a, b\n\nb, a &", &["line 3", "syntax error"][..]),
        ("m.bnet", "a, (b", &["line 1", "`)`"]),
        ("m.bnet", "a, b)", &["line 1", "`)`"]),
        ("m.bnet", "a, b c", &["line 1", "`c`"]),
        ("m.bnet", "a, 2", &["line 1", "0 and 1"]),
        ("m.bnet", "a, b\r\nb; a", &["line 2", "name, formula"]),
        ("m.bnet", "a, b\n# note\na, 1", &["line 3", "line 1", "`a`", "twice"]),
        ("m.bnet", "targets, factors", &["no variable"]),
        ("m.bnet", " \n", &["empty"]),
        ("m.aeon", "$a: b\na -?? b", &["line 2", "`b`", "parameter"]),
        ("m.aeon", "b -> a\n$a: f(b)", &["line 2", "`a`", "parameter"]),
        ("m.aeon", "a => b", &["line 1", "syntax error"]),
        ("m.txt", "some words", &["not a known format"]),
    ] {
        run_on(name, text, "reach").refused(&[words, &[name]].concat());
    }
}

#[test]
fn bad_nets() {
    let net = place("a", 1) + &transition("t", &[], &[]);
    for (fault, words) in [
        (arc("t", "nowhere", 1, "normal"), &["`nowhere`"][..]),
        (arc("a", "a", 1, "normal"), &["two places"]),
        (arc("t", "a", 1, "inhibitor"), &["inhibitor"]),
        (arc("a", "t", 1, "reset"), &["`reset`"]),
        (place("a", 0), &["twice", "line 3"]),
        (place("b", 7).replace('7', "-1"), &["`-1`"]),
        (place("b", 7).replace('7', "1,000"), &["`1,000`"]),
        ("<place/>".into(), &["`id`"]),
        ("<place id='b'><hlinitialMarking/></place>".into(), &["coloured"]),
        ("<referencePlace id='r' ref='r'/>".into(), &["circle"]),
        ("<place id='b'></transition>".into(), &["malformed XML"]),
    ] {
        run_on("m.pnml", pnml(&(net.clone() + &fault)), "reach")
            .refused(&[words, &["m.pnml: line 5"]].concat());
    }
}

#[test]
fn bad_sbml() {
    let species = "<q:qualitativeSpecies q:id='a' q:maxLevel='1'/>";
    let when = |math: &str| sbml_rule("a", &[(math.into(), 1)], 0);
    for (transitions, word) in [
        (when("<ci>b</ci>"), "`b`"),
        (when("<apply><plus/><ci>a</ci></apply>"), "`plus`"),
        (when("<apply><not/><true/><true/></apply>"), "arguments"),
        (when(""), "arguments"),
        (sbml_rule("a", &[], 2), "maxLevel"),
        (when("<true/>").repeat(2), "twice"),
    ] {
        run_on("m.sbml", sbml(species, &transitions), "reach").refused(&["m.sbml", "line 3", word]);
    }
}

#[test]
fn a_damaged_file_is_not_half_read() {
    let text = pnml(&place("a", 1));
    run_on("m.pnml", text.replace("</page></net></pnml>", ""), "reach").refused(&["cut short"]);
    run_on("m.pnml", text.repeat(2), "reach").refused(&["second document"]);
    let packed = gzip(b"a, b\nb, a\n");
    run_on("m.bnet.gz", &packed[..packed.len() - 4], "reach").refused(&["gzip"]);
}

#[test]
fn options_that_do_not_fit_the_model() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("builtin:toggle.bnet --init left&wrong", &["--init", "`wrong`"][..]),
        ("builtin:toggle.bnet --init left=", &["--init", "a level"]),
        ("builtin:toggle.bnet --init file", &["no initial level"]),
        ("builtin:toggle.bnet --net n", &["--net"]),
        ("builtin:mutex.pnml --update sync", &["Petri net"]),
        ("builtin:mutex.pnml --init lock_a", &["Petri net"]),
        ("builtin:workshop.pnml --bound 4", &["`store`", "--bound"]),
        ("builtin:queen-4", &["queens-N"]),
        ("builtin:queens-0", &["from 2"]),
        ("missing.pnml", &["missing.pnml", "No such file"]),
    ] {
        folder.run(&format!("reach {arguments}")).refused(words);
    }
}
