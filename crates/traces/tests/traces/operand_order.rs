//! `exists(f, cube)` and `exists(cube, f)`.

use crate::{Outcome, module, replay};

#[test]
fn an_operand_that_is_no_cube_or_a_note_decides() {
    for (statements, nodes) in [
        // Only one operand is a cube. In the second pair the text does not show that.
        ("f = xor(a, b, c); g = and(f, d); r = exists(g, a);", 1),
        ("f = xor(a, b, c); g = and(f, d); r = exists(a, g);", 1),
        ("n = nand(a, b); q = not(n); f = or(a, c, d); r = forall(f, q);", 2),
        ("n = nand(a, b); q = not(n); f = or(a, c, d); r = forall(q, f);", 2),
        // Both are cubes, and the note of this call or of a later one decides.
        ("p = and(a, b, c); q = and(c, d); r = exists(p, q); % 4", 2),
        ("p = and(a, b, c); q = and(c, d); r = exists(p, q); % 3", 1),
        ("p = and(a, b, c); q = and(c, d); r = exists(p, q); are_equal(r, d); % 1", 1),
        // A later call decides for an earlier one.
        ("p = and(a, b, c); r = exists(p, d); f = or(a, b); x = exists(f, a);", 3),
        ("p = and(a, b, c); r = exists(p, d); f = or(a, b); x = exists(a, f);", 1),
        // The order makes no difference.
        ("r = exists(a, a);", 0),
    ] {
        let expected = Outcome { nodes: vec![nodes], contradiction: None };
        assert_eq!(replay(module(statements)).unwrap(), expected, "{statements}");
    }
}

#[test]
fn an_order_that_is_unclear_or_changes_is_refused() {
    for (statements, words) in [
        ("p = and(a, b);\nr = exists(p, a);", "line 3: it is unclear"),
        ("r = exists(a, b); % 3", "line 2: it is unclear"),
        ("f = or(a, b); x = exists(f, a);\nr = exists(a, f);", "line 3: the variables to quantify"),
        ("f = or(a, b); n = not(a);\nr = exists(f, n);", "line 3: the variables to quantify"),
        ("f = new_int_leaf(0);\nr = rel_prod(f, a, b);", "line 3: the variables to quantify"),
    ] {
        let error = replay(module(statements)).unwrap_err().to_string();
        assert!(error.starts_with(words), "{statements}: {error}");
    }
}

#[test]
fn a_note_that_neither_order_meets_is_a_contradiction() {
    let statements = "p = and(a, b, c); r = exists(p, d); % 9\nx = exists(p, a); % 4";
    let fault = replay(module(statements)).unwrap().contradiction.unwrap();
    assert_eq!(fault, "line 2: the result has the size 5, and the trace notes 9");
}
