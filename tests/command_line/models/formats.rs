//! One model, saved in the ways that people and editors save it.

use super::{arc, gzip, place, pnml, run_on, sbml, sbml_rule, transition};

const FILES: [(&str, &str, &str); 6] = [
    ("pnml", include_str!("../../../inputs/workshop.pnml"), "10"),
    ("bnet", include_str!("../../../inputs/toggle.bnet"), "16"),
    ("aeon", include_str!("../../../inputs/oscillator.aeon"), "8"),
    ("sbml", include_str!("../../../inputs/thermostat.sbml"), "6"),
    ("tapn", super::net_extensions::TAPN, "6"),
    ("booleannet", "A = B = True\n# Rules\n1: A* = not B\nB *= A and C\n", "8"),
];

fn states(name: &str, content: impl AsRef<[u8]>, flags: &str) -> String {
    run_on(name, content, &format!("reach {flags}")).record("ok")["states"].as_str().unwrap().into()
}

#[test]
fn encodings_line_ends_and_names_change_nothing() {
    for (extension, text, expected) in FILES {
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let variants: [Vec<u8>; 9] = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            format!("\n\n{}", text.replace('\n', " \t\n\n")).into(),
            text.trim_end().into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            gzip(text.as_bytes()),
        ];
        for (index, variant) in variants.iter().enumerate() {
            let name = [
                format!("m.{extension}"),
                format!("M.{}", extension.to_uppercase()),
                "m.txt".into(),
            ];
            assert_eq!(
                states(&name[index % 3], variant, ""),
                expected,
                "{extension}, variant {index}"
            );
        }
    }
}

#[test]
fn opens_the_archive_of_the_contest() {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in [("Net/iscolored", "FALSE"), ("Net/model.pnml", FILES[0].1)] {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, name, content.as_bytes()).unwrap();
    }
    assert_eq!(states("Net.tgz", gzip(&archive.into_inner().unwrap()), ""), "10");
}

#[test]
fn a_declared_encoding_is_used_for_the_names() {
    let text = b"<?xml version='1.0' encoding='ISO-8859-1'?><pnml><net><place id='p'>\
        <name><text>caf\xe9 &amp; th&#233;</text></name><initialMarking><text>2</text></initialMarking>\
        </place></net></pnml>";
    assert_eq!(run_on("m.pnml", text, "deadlock").record("ok")["deadlock_state"], "café & thé=2");
}

#[test]
fn reads_the_dialects_of_pnml() {
    let moving = place("b", 0) + &transition("t", &["a"], &["b"]);
    let three = place("a", 3) + &moving;
    for (body, expected) in [
        (place("a", 0) + &moving, "1"),
        (
            format!(
                "<place id='a'><initialMarking><value>Default,2</value></initialMarking></place>{moving}"
            ),
            "3",
        ),
        (format!("<page id='x'><page id='y'>{moving}</page></page>{}", place("a", 3)), "4"),
        (
            format!(
                "<referencePlace id='a' ref='r'/><referencePlace id='r' ref='c'/>{}{moving}",
                place("c", 2)
            ),
            "3",
        ),
        (
            format!(
                "{three}<finalmarkings><marking><place idref='b'><text>1</text></place></marking></finalmarkings>"
            ),
            "4",
        ),
        (format!("{three}<arc source='b' target='t'><type value='inhibitor'/></arc>"), "2"),
        (
            format!(
                "{three}<arc source='b' target='t'><arctype><text>inhibitor</text></arctype></arc>"
            ),
            "2",
        ),
        (three.clone() + &arc("a", "t", 2, "read"), "3"),
        (three.clone() + &arc("a", "t", 1, "normal"), "2"),
        (
            three.replace("<place id='b'>", "<place id='b'><capacity><value>2</value></capacity>"),
            "3",
        ),
        (
            three.replace("<place id='b'>", "<place id='b'><capacity><value>0</value></capacity>"),
            "4",
        ),
        // The subprocess of `t` never delivers its token.
        (
            format!(
                "{three}<page id='t'><net><place id='a'/>{}</net></page>",
                transition("u", &["a"], &[])
            ),
            "4",
        ),
    ] {
        assert_eq!(states("m.pnml", pnml(&body), ""), expected, "{body}");
    }
}

#[test]
fn net_chooses_among_several() {
    let text = format!(
        "<pnml><net id='one' type='symmetricnet'/><net id='two'>{}</net></pnml>",
        place("a", 1)
    );
    run_on("m.pnml", &text, "reach").refused(&["--net", "`one`", "`two`"]);
    run_on("m.pnml", &text, "reach --net one").refused(&["coloured", "unfold"]);
    run_on("m.pnml", &text, "reach --net three").refused(&["`three`", "`two`"]);
    assert_eq!(states("m.pnml", &text, "--net two"), "1");
}

#[test]
fn the_header_is_no_rule_and_a_constant_is_one() {
    for header in ["", "targets, factors\n", "  Targets ,FACTORS # rules\n"] {
        let record =
            run_on("m.bnet", format!("{header}a, 1\nb, a & input"), "deadlock").record("ok");
        assert_eq!([&record["states"], &record["deadlocks"]], ["8", "2"]);
    }
}

#[test]
fn init_file_leaves_free_what_the_file_does_not_declare() {
    let species = "<q:qualitativeSpecies q:id='a' q:name='gene A' q:maxLevel='4' q:initialLevel='3'/>\
                   <q:qualitativeSpecies q:id='b' q:maxLevel='2'/>";
    let text = sbml(species, &sbml_rule("a", &[], 2));
    assert_eq!(states("m.sbml", &text, ""), "15");
    assert_eq!(states("m.sbml", &text, "--init file"), "6");
    assert_eq!(
        run_on("m.sbml", &text, "deadlock --init b=2").record("ok")["deadlock_state"],
        "gene A=2, b=2"
    );
}
