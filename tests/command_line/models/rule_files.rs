//! `.bnet` and BooleanNet files, as their tools write them.

use super::{counts, run_on};

/// Two genes that repress each other: 4 states, 2 of them fixed.
const TOGGLE: [u64; 2] = [4, 2];

/// Asserts that `formula` over `a` to `d` has the truth table of `truth`.
fn assert_means(formula: &str, truth: fn([usize; 4]) -> bool) {
    let rows = (0..16).map(|row| [0, 1, 2, 3].map(|bit| row >> bit & 1)).filter(|&row| truth(row));
    let literal = |value: usize, name: &str| format!("{}{name}", ["!", ""][value]);
    let minterm = |row: [usize; 4]| [0, 1, 2, 3].map(|i| literal(row[i], &"abcd"[i..=i])).join("&");
    let table = rows.map(|row| minterm(row) + "|").collect::<String>() + "a&!a&b&c&d";
    let text = format!("differs, ({formula}) & !({table}) | !({formula}) & ({table})");
    assert_eq!(counts("m.bnet", text, "--init !differs"), [16, 16], "{formula}");
}

#[test]
fn the_functions_of_boolnet() {
    assert_means("all(a, !b, c | d)", |[a, b, c, d]| a == 1 && b == 0 && c + d > 0);
    assert_means("!ANY (a, b & c)", |[a, b, c, _]| a == 0 && b + c < 2);
    assert_means("maj(a, b, c, d)", |[a, b, c, d]| a + b + c + d > 2);
    assert_means("maj(a, !b, c) & d", |[a, b, c, d]| a + 1 - b + c > 1 && d == 1);
    assert_means("sumgt(a, b, c, d, 1)", |[a, b, c, d]| a + b + c + d > 1);
    assert_means("sumlt(a, b, 1, c, 2 )", |[a, b, c, _]| a + b + c == 0);
    assert_means("sumgt(a, all(b, any(c)), (d), 1)", |[a, b, c, d]| a + b * c + d > 1);
    assert_means("sumgt(a, b, 2) | sumlt(c, 0) | sumgt(a, 99999999999)", |_| false);
    assert_means("sumgt(a, -1) & sumlt(a, b, 3)", |_| true);
}

#[test]
fn headers_and_further_columns() {
    for text in [
        "target, factor\na, !b\nb, !a",
        "Target Gene,Boolean Function\na, !b\nb, !a",
        "NODE , RULE\na, !b\nb, !a",
        "\"targets\",\"factors\"\n\"a\",\"!any(b, b)\"\n\"b\",\"!a\"",
        "targets; factors\na; !all(b, b)\nb; !a",
        "targets\tfactors\na\t!b\nb\t!a",
        "targets, factors, probabilities\na, !maj(b, b), 1\nb, !a, 1.0",
        "targets, factors, comments\na, !b, 0.5 (or so, we think\nb, !a,",
        "a, !b, 1\nb, !a, seen in mice",
        "targets, factors\na, !b\ntargets, factors\nb, !a",
        // These only look like headers.
        "reporter_gene, growth_factor",
        "target, factor\nfactor, target",
        "targets, factors\ntarget, factor\nfactor, target",
        "targets, factors\ntargets, factors\nfactors, targets",
        "target, factor\ntarget, !factor\nfactor, !target",
    ] {
        assert_eq!(counts("m.txt", text, ""), TOGGLE, "{text}");
    }
}

#[test]
fn names_keep_their_punctuation() {
    let text = "a/b, a-b\na-b, a:b\na:b, Ca2+&14-3-3\nmaj, a_b";
    assert_eq!(counts("m.bnet", text, ""), [128, 8]);
    let state = run_on("m.bnet", "Na+/K+, !IL-2:R", "deadlock --init IL-2:R").record("ok");
    assert!(state["deadlock_state"].as_str().unwrap().contains("IL-2:R"), "{state}");
}

#[test]
fn booleannet_rules() {
    let text = "On = Ca2+c = True\nOff = False\nFree = Random\nLow = (0.2, 1, 0.5)\n\n\
                1: Off* = On or Low and not Ca2+c\n2 : On *= NOT(not On)\n";
    for name in ["m.booleannet", "m.txt"] {
        assert_eq!(counts(name, text, ""), [32, 16]);
        // `Off` rises only if `and` binds more tightly than `or`.
        assert_eq!(counts(name, text, "--init file"), [4, 2]);
    }
    assert_eq!(counts("m", "notch* = not order\norder* = not notch", ""), TOGGLE);
}

#[test]
fn what_is_no_single_network_is_refused() {
    for (text, words) in [
        ("a, b, 0.5\nb, a\na, !b, 0.5", &["line 3", "line 1", "probabilistic"][..]),
        ("targets, factors, probabilities\na, b, 0.5", &["line 2", "probabilistic"]),
        ("targets, factors, probabilities\na, b, often", &["line 2", "a probability"]),
        ("a, b, c", &["line 1", "`c`"]),
        ("a, (b, c)", &["line 1", "`)`"]),
        ("target, factor\nfactor, a", &["line 1", "header"]),
        ("a, b[-2]", &["`b`", "temporal"]),
        ("a, timegt(3)", &["temporal"]),
        ("a, xor(a, b)", &["`xor`", "no function"]),
        ("a, sumgt(a, b)", &["whole number"]),
        ("a, all()", &["syntax error"]),
        ("a, b+c", &["`+c`"]),
        ("a, -b", &["`-b`"]),
        ("a* = b or Random", &["line 1", "probabilistic"]),
        ("a* = b and or c", &["line 1", "`or`"]),
        ("a* = b\nb = not a", &["line 2", "`*`"]),
        ("1: a* = b\n2: a* = c", &["line 2", "line 1", "twice"]),
        ("a = True", &["no rule"]),
    ] {
        run_on("m.txt", text, "reach").refused(&[words, &["m.txt"]].concat());
    }
}
