//! What the readers of properties accept, and what they say of the rest.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::property::{Ctl, Query};
use crate::read::tests::mutate::{assert_fit_to_show, mutate};
use crate::{Model, Property, Reading};

fn net() -> Model {
    let places = ["a", "b", "c", "A", "U", "EF", "G", "Ca2+", "x-1", "deadlock", "7", "p (#1)"];
    let places: String = places.map(|id| format!("<place id='{id}'/>")).concat();
    let text =
        format!("<pnml><net>{places}<transition id='go'/><transition id='halt'/></net></pnml>");
    Model::from_reader(text.as_bytes(), Reading::default()).unwrap()
}

/// The query in postfix order, with each variable as `v` and its position.
fn postfix(query: &Query) -> String {
    let terms = |terms: &[(u32, i64)]| -> String {
        terms.iter().map(|(variable, by)| format!("{by:+}v{variable}")).collect()
    };
    let word = |step: &Ctl| match step {
        Ctl::Compare(sum, relation, number) => {
            format!("{}{relation:?}{number}", terms(sum.terms()))
        }
        Ctl::Binary(connective) => format!("{connective:?}"),
        other => format!("{other:?}"),
    };
    match query {
        Query::Holds(steps) => steps.iter().map(word).collect::<Vec<String>>().join(" "),
        Query::Bound(sum) => format!("bound {}", terms(sum.terms())),
    }
}

fn parsed(text: &str) -> Query {
    Property::parse(text, &net()).unwrap_or_else(|error| panic!("{error}")).query
}

fn xml(formula: &str) -> String {
    format!(
        "<property-set>\n<property><id>p</id>\n<formula>{formula}</formula></property></property-set>"
    )
}

const TOKENS: &str = "<integer-le><integer-constant>2</integer-constant>\
    <tokens-count><place>a</place><place>b</place></tokens-count></integer-le>";
const FIREABLE: &str = "<is-fireable><transition>halt</transition></is-fireable>";

fn until() -> String {
    format!(
        "<until><before>{TOKENS}</before><reach><negation>{FIREABLE}</negation></reach></until>"
    )
}

#[test]
fn formulas_are_read_in_postfix_order() {
    for (text, expected) in [
        ("AG (a + b <= 1)", "+1v0+1v1AtMost1 Globally(All)"),
        ("2*a - 3 > b + a + 1", "+1v0-1v1Greater4"),
        ("E[!a U EX b]", "+1v0AtLeast1 Not +1v1AtLeast1 Next(Exists) Until(Exists)"),
        ("AF fireable(halt, go) | deadlock()", "Fireable([1, 0]) Finally(All) Deadlock Or"),
        ("EG 1 ^ FALSE", "Constant(true) Globally(Exists) Constant(false) Xor"),
        ("bound(a + 2 * c + a)", "bound +2v0+2v2"),
    ] {
        assert_eq!(postfix(&parsed(text)), expected, "{text}");
    }
}

#[test]
fn spellings_and_precedence() {
    for (short, explicit) in [
        ("AG a & b", "(AG (a)) & b"),
        ("!EF a >= 2 | b", "(!(EF (a >= 2))) | b"),
        ("a => b => c", "a => (b => c)"),
        ("a->b<->c", "(a => b) <=> c"),
        ("a | b & c", "a | (b & c)"),
        ("A G a", "AG a"),
        ("A(a & b U c | a)", "A[(a & b) U (c | a)]"),
        ("((a + b) <= (c + 1))", "a+b<=c+1"),
        ("1+ a+ b - (c - a) = 0", "2 * a + b - c == -1"),
        ("E[A U U]", "E[\"A\" U \"U\"]"),
        ("EF EF & G != 0", "(EF \"EF\") & \"G\" != 0"),
        ("A[EF U G]", "A[\"EF\" U \"G\"]"),
        ("Ca2+ + x-1 > deadlock", "\"Ca2+\" + \"x-1\" > \"deadlock\""),
        ("(\"p (#1)\" + a) = 7", "a + \"p (#1)\" = 7"),
    ] {
        assert_eq!(parsed(short), parsed(explicit), "{short}");
    }
}

#[test]
fn a_refusal_gives_the_column_and_the_cause() {
    for (text, words) in [
        ("AG (a + Ca3+ <= 1)", "column 9: the model has no variable `Ca3+`; the nearest is `Ca2+`"),
        (
            "fireable(go, hlat)",
            "column 14: the net has no transition `hlat`; the nearest is `halt`",
        ),
        ("AG not a", "column 4: `not` is no operator; write `!`"),
        ("agEF a", "write `AG EF`"),
        ("G F a", "LTL"),
        ("AG F a", "column 4: `F` has no `A` or `E`"),
        ("AFG a", "LTL"),
        ("A(G a)", "LTL"),
        ("[] a", "LTL"),
        ("a U b", "LTL"),
        ("E[a U b U c]", "column 9: `U`"),
        ("E[a U b)", "expected an operator or `]`"),
        ("E[a]", "expected an operator or `U`"),
        ("(a", "`)` at the end"),
        ("a)", "column 2"),
        ("", "expected a condition"),
        ("a + b", "expected a comparison"),
        ("a < 99999999999999999999", "larger than"),
        ("a + 9223372036854775807 + 1 < 0", "63 bits"),
        ("EF deadlock", "also a variable"),
        ("7 > 1", "also a variable"),
        ("bound(a) <= 2", "whole formula"),
        ("EF bound(a)", "whole formula"),
        ("bound(a - b)", "no `-`"),
        ("\"a", "never closed"),
    ] {
        let error = Property::parse(text, &net()).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_file_has_comments_and_keeps_each_formula_once() {
    let read = |text: &str| Property::from_reader(text.as_bytes(), &net());
    let found = read("# safety\r\nAG a # why\r\n\r\n\"p (#1)\"\r\nAG a\r\n").unwrap();
    assert!(found.iter().map(Property::id).eq(["AG a", "\"p (#1)\""]));
    assert_eq!(read("a\n\nEF (b").unwrap_err().line(), Some(3));
    assert_eq!(read("# nothing\n").unwrap_err().cause(), "the file has no formula");
}

#[test]
fn the_xml_means_what_the_text_does() {
    for (formula, text) in [
        (format!("<all-paths>{}</all-paths>", until()), "A[2 <= a + b U !fireable(halt)]"),
        (
            format!(
                "<exists-path><next><disjunction>{FIREABLE}<true/><deadlock/></disjunction></next></exists-path>"
            ),
            "EX (fireable(halt) | (true | deadlock()))",
        ),
        ("<place-bound><place>c</place><place>a</place></place-bound>".into(), "bound(a + c)"),
    ] {
        let found = Property::from_reader(xml(&formula).as_bytes(), &net());
        assert_eq!(found.unwrap(), [Property::new("p", parsed(text))]);
    }
}

#[test]
fn faults_in_the_xml_are_named() {
    let twice = xml("<true/></formula></property><property><id>p</id><formula><false/>");
    for (text, words) in [
        (xml(&format!("<all-paths><globally>{}</globally></all-paths>", until())), "LTL"),
        (xml("<all-paths><negation><next><true/></next></negation></all-paths>"), "LTL"),
        (
            xml(&TOKENS.replace(">b<", ">Ca2<")),
            "line 3: the model has no variable `Ca2`; the nearest",
        ),
        (xml(&TOKENS.replace(">2<", ">2.5<")), "whole number"),
        (xml("<negation><true/><true/></negation>"), "has 2 operands"),
        (xml("<conjunction/>"), "has 0 operands"),
        (xml("<all-paths><until><reach><true/></reach></until></all-paths>"), "expected <before>"),
        (xml("<is-fireable/>"), "has no <transition>"),
        (xml("<maybe/>"), "`maybe` is no formula"),
        (xml("<true/>").replace("<id>p</id>", ""), "no <id>"),
        (twice, "line 3: the id `p` is defined twice, first on line 2"),
        ("<pnml/>".into(), "expected <property-set>"),
    ] {
        let error = Property::from_reader(text.as_bytes(), &net()).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    let steps =
        |text: String| match &Property::from_reader(text.as_bytes(), &net()).unwrap()[0].query {
            Query::Holds(steps) => steps.len(),
            Query::Bound(_) => 0,
        };
    assert_eq!(steps("EX (!".repeat(100_000) + "a" + &")".repeat(100_000)), 200_001);
    let [open, close] = ["<negation>", "</negation>"].map(|tag| tag.repeat(60_000));
    assert_eq!(steps(xml(&format!("{open}<true/>{close}"))), 60_001);
}

#[test]
fn a_mutated_file_gives_sound_formulas_or_a_short_error() {
    let seeds = [
        "A[!(a + 2*b) <= c U EX fireable(go, \"halt\")] -> AG EF\nbound(a + b) # most".to_owned(),
        xml(&format!("<conjunction><all-paths>{}</all-paths>{TOKENS}</conjunction>", until())),
    ];
    let pieces =
        "( ) [ ] E A U AG é \" + - * 0 & <= , <true/> <until> </until> <reach> <place-bound>";
    let (pieces, model): (Vec<&str>, Model) = (pieces.split(' ').collect(), net());
    let mut accepted = [0; 2];
    for round in 0..10_000 {
        let (random, kind) = (&mut ChaCha8Rng::seed_from_u64(round), round as usize % 2);
        let mut bytes = seeds[kind].clone().into_bytes();
        (0..random.random_range(1..=3)).for_each(|_| mutate(&mut bytes, &pieces, random));
        let found = Property::from_reader(bytes.as_slice(), &model);
        for property in found.inspect_err(assert_fit_to_show).unwrap_or_default() {
            accepted[kind] += 1;
            if let Query::Holds(steps) = property.query {
                let apply =
                    |depth: usize, step: &Ctl| Some(depth.checked_sub(step.operands())? + 1);
                assert_eq!(steps.iter().try_fold(0, apply), Some(1));
            }
        }
    }
    assert!(accepted.iter().all(|&count| count > 100), "{accepted:?}");
}
