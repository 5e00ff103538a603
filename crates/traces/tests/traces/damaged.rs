//! A damaged trace gets the line and the cause, and never a panic.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_api::Error;

use crate::{COUNTER, module, replay};

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    match replay(bytes) {
        Err(Error::BadInput(text)) => text,
        other => panic!("not refused as bad input: {other:?}"),
    }
}

#[test]
fn each_fault_of_a_statement_is_named() {
    let map = "m = register_vars_to_fns_map(a, b);";
    for (statements, cause) in [
        ("r = and(a, x);", "`x` is no input, and is not assigned before this"),
        ("r = not(r);", "`r` is no input"),
        ("r = a; r = b;", "`r` is defined a second time"),
        ("a = not(b);", "`a` is defined a second time"),
        ("r = and(a);", "`and` takes two or more operands"),
        ("r = ite(a, b);", "`ite` takes three operands, and has 2"),
        ("r = and(a b);", "expected `,` or `)`, and found `b`"),
        ("r = and(a, b)", "expected `;` after this statement, and found `ENDMODULE`"),
        ("r = a; % many", "a whole number after `%`"),
        ("r = a; % 99999999999", "past the limit"),
        ("r = plus(a, b);", "`plus` is an arithmetic operation"),
        ("r = new_int_leaf(2);", "`new_int_leaf(2)` is arithmetic"),
        ("r = nund(a, b);", "`nund` is not supported"),
        ("and(a, b);", "the result of `and` needs a name"),
        ("r = vars_curr_to_next(a);", "needs the keyword"),
        ("trace_verbose_print(\"open);", "no closing"),
        ("r = \0;", "the byte 0x00 is not text"),
        ("r = compose(a, b);", "`b` is a BDD, and not a map"),
        (&format!("{map} r = not(m);"), "`m` is a map, and not a BDD"),
        (&format!("{map} free_vars_to_fns_map(m); r = compose(a, m);"), "`m` has been freed"),
        ("m = register_vars_to_fns_map(a, b, c);", "takes pairs"),
        ("m = register_vars_to_fns_map(a, b, a, c);", "replaces a variable twice"),
        ("n = not(a); m = register_vars_to_fns_map(n, b);", "must be one of the inputs"),
    ] {
        let error = refusal(module(statements));
        assert!(error.starts_with("line 2: ") && error.contains(cause), "{statements}: {error}");
    }
}

#[test]
fn each_fault_of_the_frame_is_named() {
    for (text, start) in [
        ("".into(), "line 1: expected `MODULE`, but the file ends"),
        ("MODULE m\r\nINPUT a,\r\na;".into(), "line 3: `a` is defined a second time"),
        (module("x = a;"), "line 1: the output `r` is never assigned"),
        (module("r = register_vars_to_fns_map(a, b);"), "line 1: the output `r` is a map"),
        (module("r = a;").repeat(2).replace("EM", "E M"), "line 3: expected nothing after"),
    ] {
        assert!(refusal(&text).starts_with(start), "{text}: {}", refusal(&text));
    }
    assert!(refusal(b"MODULE m INPUT \xe4, \xf6;").contains("not UTF-8"));
}

#[test]
fn a_trace_that_is_cut_short_anywhere_is_refused() {
    for length in 0..COUNTER.trim_end().len() {
        assert!(refusal(&COUNTER[..length]).starts_with("line "), "{length}");
    }
}

#[test]
fn a_mutated_trace_is_replayed_or_refused_with_a_line() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let words: Vec<&str> = COUNTER.split_inclusive(['(', ')', ',', ';', ' ', '\n']).collect();
    let (mut refused, mut contradicted) = (0, 0);
    for round in 0..1500 {
        let mut mutated: Vec<&str> = words.clone();
        let [at, other] = [(); 2].map(|()| random.random_range(0..words.len()));
        match round % 4 {
            0 => drop(mutated.remove(at)),
            1 => mutated[at] = words[other],
            2 => mutated.swap(at, other),
            _ => {}
        }
        let mut bytes: Vec<u8> = mutated.concat().into_bytes();
        if round % 4 == 3 {
            bytes[random.random_range(0..COUNTER.len())] = random.random();
        }
        match replay(&bytes) {
            Ok(outcome) => contradicted += usize::from(outcome.contradiction.is_some()),
            Err(Error::BadInput(text)) if text.starts_with("line ") => refused += 1,
            Err(error) => panic!("{error:?} for {}", String::from_utf8_lossy(&bytes)),
        }
    }
    assert!(refused > 300 && contradicted > 0, "{refused} refused, {contradicted} contradicted");
}
