//! SBML-qual, as its tools write it.

use super::{counts, run_on, sbml, sbml_rule};

fn species(ids: &str) -> String {
    ids.chars().map(|id| format!("<q:qualitativeSpecies q:id='{id}'/>")).collect()
}

fn apply(operator: &str, arguments: &[&str]) -> String {
    format!("<apply><{operator}/>{}</apply>", arguments.concat())
}

/// A transition that raises `x` when `math` holds.
fn gate(math: &str) -> String {
    sbml_rule("x", &[(math.into(), 1)], 0)
}

fn regulated(transition: &str) -> String {
    let inputs = "<q:listOfInputs><q:input q:qualitativeSpecies='a'/></q:listOfInputs>";
    transition.replace("<q:listOfOutputs>", &format!("{inputs}<q:listOfOutputs>"))
}

/// In how many of the 8 states of `a`, `b` and `c` the transitions raise `x`.
fn raising(transitions: &str) -> u64 {
    counts("m.sbml", sbml(&species("abcx"), transitions), "--init !x")[0] - 8
}

const A: &str = "<ci>a</ci>";
const B: &str = "<ci>b</ci>";
const C: &str = "<ci>c</ci>";
const NO_TERMS: &str = "<q:transition><q:listOfOutputs><q:output q:qualitativeSpecies='x'/>\
                        </q:listOfOutputs></q:transition>";

#[test]
fn conditions_compare_as_truth_values() {
    let (ab, bc) = (apply("and", &[A, B]), apply("and", &[B, C]));
    for (math, expected) in [
        (apply("eq", &[&ab, &bc]), 6),
        (apply("neq", &[&ab, &bc]), 2),
        (apply("eq", &["<false/>", &ab]), 6),
        (apply("neq", &[&ab, "<cn>0</cn>"]), 2),
        (apply("eq", &[&ab, A, &bc]), 4),
        (format!("<apply><apply>{ab}</apply></apply>"), 2),
        (apply("lt", &[&format!("<apply>{A}</apply>"), B]), 2),
    ] {
        assert_eq!(raising(&gate(&math)), expected, "{math}");
    }
}

#[test]
fn the_gates_of_one_species_are_a_disjunction() {
    let gates = [gate("<apply></apply>"), gate(&apply("and", &[A, B])), gate(C)];
    assert_eq!(raising(&gates.concat()), 5);
}

#[test]
fn a_species_without_terms_is_an_input_or_a_parameter() {
    for transition in [NO_TERMS.to_owned(), gate("<apply/>")] {
        assert_eq!(counts("m.sbml", sbml(&species("ax"), &transition), ""), [4, 4]);
        let text = sbml(&species("ax"), &regulated(&transition));
        run_on("m.sbml", text, "reach").refused(&["line 3", "`x`", "parameter"]);
    }
}

#[test]
fn a_constant_species_keeps_its_level() {
    let species = species("a") + "<q:qualitativeSpecies q:id='x' q:constant='true'/>";
    assert_eq!(counts("m.sbml", sbml(&species, &sbml_rule("x", &[], 0)), ""), [4, 4]);
    run_on("m.sbml", sbml(&species, &gate(A)), "reach").refused(&["`x`", "constant"]);
}

#[test]
fn a_missing_max_level_is_the_highest_level_given() {
    let species = species("x") + "<q:qualitativeSpecies q:id='a' q:initialLevel='2'/>";
    assert_eq!(counts("m.sbml", sbml(&species, &sbml_rule("x", &[(A.into(), 3)], 0)), ""), [12, 3]);
}

#[test]
fn a_shared_name_is_ambiguous() {
    let text = sbml(&species("ab").replace("/>", " q:name='Twin'/>"), "");
    run_on("m.sbml", &text, "reach --init Twin").refused(&["ambiguous", "`a`, `b`"]);
    assert_eq!(counts("m.sbml", &text, "--init a"), [2, 2]);
}

#[test]
fn what_would_change_the_meaning_is_refused() {
    let outside = |list: &str| format!("</q:listOfTransitions>{list}<q:listOfTransitions>");
    for (transitions, word) in [
        (gate(&apply("lt", &[&apply("not", &[A]), A])), "truth value"),
        (gate(&apply("eq", &[&apply("not", &[A]), "<cn>2</cn>"])), "truth value"),
        (gate(&apply("and", &[A, "<apply/>"])), "empty"),
        (gate(&format!("<apply>{A}{A}</apply>")), "arguments"),
        (gate("<apply><csymbol>f</csymbol><ci>a</ci></apply>"), "parameter"),
        (gate(A) + &sbml_rule("x", &[(A.into(), 0)], 1), "twice"),
        (sbml_rule("x", &[], 256), "limit of 255"),
        (outside("<listOfRules><assignmentRule variable='x'/></listOfRules>"), "outside"),
        (outside("<listOfSubmodels><submodel/></listOfSubmodels>"), "submodels"),
    ] {
        run_on("m.sbml", sbml(&species("ax"), &transitions), "reach").refused(&["line ", word]);
    }
}
