//! A bad circuit or formula is refused with its file, its place and the cause.

use super::run_with;

#[track_caller]
fn assert_refused(command: &str, cases: &[(&[u8], &str, &str)]) {
    for &(content, place, cause) in cases {
        run_with(&[("bad.txt", content)], command).refused(&[&format!("bad.txt: {place}"), cause]);
    }
}

#[test]
fn bad_blif() {
    assert_refused(
        "equiv bad.txt bad.txt",
        &[
            (b".inputs a\n.latch a b 0\n.end", "line 2", "latch"),
            (b".subckt adder a=x\n.end", "line 1", ".subckt"),
            (b".gate nand2 a=x\n.end", "line 1", ".gate"),
            (b".outputs a\n.names b a\n1 1\n.names a b\n1 1\n.end", "line 2", "cycle"),
            (b".outputs a\n.names b a\n1 1\n.end", "line 2", "`b` is undefined"),
            (b".inputs a\n.names a\n.end", "line 2", "twice, first on line 1"),
            (b".inputs a\n.names a b\n1 1\n0 0\n.end", "line 4", "another value"),
            (b".inputs a\n.names a b\n11 1\n.end", "line 3", "1 inputs"),
            (b".inputs a\n.names a b\n1 1\n", "line 4", "cut short"),
            (b".inputs \xe9\n.end", "line 1", "UTF-8"),
            (b"", "", "empty"),
        ],
    );
    let files: [(&str, &[u8]); 2] = [("one", b".inputs a\n.end"), ("two", b".inputs a b\n.end")];
    run_with(&files, "equiv one two").refused(&["one has 1 inputs, but two has 2"]);
}

#[test]
fn bad_aiger() {
    assert_refused(
        "equiv bad.txt bad.txt",
        &[
            (b"aag 1 0 1 0 0\n2 3\n", "line 1", "latch"),
            (b"aag 1 1 0 0 0 1\n2\n2\n", "line 1", "properties"),
            (b"aag 1 2 0 0 0\n2\n4\n", "line 1", "2 inputs"),
            (b"aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n", "line 3", "cycle"),
            (b"aag 2 1 0 1 0\n2\n5\n", "line 3", "`literal 4` is undefined"),
            (b"aag 1 1 0 1 0\n2\n9\n", "line 3", "largest"),
            (b"aag 3 1 0 0 1\n2\n4 2 2\n6 2 2\n", "line 4", "header's counts"),
            (b"aag 3 1 0 0 2\n2\n4 2 2\n", "line 3", "cut short"),
            (b"aag 20 1 0 0 1\n2\n4 2 2", "line 3", "cut short"),
            (b"aig 3 2 0 1 1\n6\n\x02", "gate 1 of 1", "cut short"),
            (b"aig 3 2 0 1 1\n6\n\x07\x01", "gate 1 of 1", "damaged"),
            (b"aig 9000000 9000000 0 0 0\n", "line 1", "limit"),
        ],
    );
}

#[test]
fn bad_qcir() {
    assert_refused(
        "qbf bad.txt",
        &[
            (b"exists(a)\noutput(g)\n", "line 2", "`g` is undefined"),
            (b"exists(a)\noutput(g)\ng = and(a, b)\n", "line 3", "`b` is undefined"),
            (b"output(g)\ng = or(h)\nh = or(-g)\n", "line 2", "cycle"),
            (b"exists(a)\nforall(a)\noutput(a)\n", "line 2", "twice"),
            (b"exists(a)\noutput(g)\ng = xor(a)\n", "line 3", "2 operands"),
            (b"exists(a)\noutput(g)\ng = and(a,", "line 3", "cut short"),
            (b"output(h)\ng = exists(x; x)\nh = and(g, x)\n", "line 2", "outside"),
            (b"exists(a)\n", "line 2", "no `output"),
        ],
    );
}

#[test]
fn bad_dimacs() {
    assert_refused(
        "cnf bad.txt",
        &[
            (b"1 2 0\n", "line 1", "header"),
            (b"p cnf 2 1\n1 3 0\n", "line 2", "variable 3"),
            (b"p cnf 2 1\n1 0\n2 0\n", "line 3", "more clauses"),
            (b"p cnf 2 3\n1 0\n2 0\n", "line 4", "cut short"),
            (b"p cnf 2 1\nx 1 2 0\n", "line 2", "`x`"),
            (b"p cnf 99999999999 0\n", "line 1", "limit"),
            (b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x2b", "", "gzip"),
        ],
    );
    run_with(&[], "cnf --order zip").refused(&["possible values"]);
}
