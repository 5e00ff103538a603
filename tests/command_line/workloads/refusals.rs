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
            (b".inputs a b\n.names a b c\n11 1\n.end", "", "no outputs"),
            (b".inputs a\n.conn a b\n.names a b\n0 1\n.end", "line 3", "twice, first on line 2"),
            (b".inputs a \\\n", "line 1", "cut short"),
            (b".inputs a\n.outputs a\n.exdc\n.names a b\n1 1\n.end", "line 3", "no `.outputs`"),
            (b".inputs a\n.subckt $lut A=a Y=y\n.end", "line 2", "without `-icells`"),
            (b".inputs a\n.gate $sop A=a Y=y\n.end", "line 2", "without `-icells`"),
            (b".end\n.names a\n", "line 2", "follows `.end`"),
            (b".inputs a\n.outputs a\n.exdc\n.inputs b\n.end", "line 4", "`b`, which is no input"),
            (
                b".inputs a\n.outputs a\n.exdc\n.outputs b c\n.names b\n.names c\n.end",
                "line 3",
                "output `b`",
            ),
        ],
    );
    let files: [(&str, &[u8]); 2] =
        [("one", b".inputs a\n.outputs a\n.end"), ("two", b".inputs a b\n.outputs a\n.end")];
    run_with(&files, "equiv one two").refused(&["one has 1 inputs, but two has 2"]);
}

#[test]
fn bad_hierarchies() {
    let part = ".model part\n.inputs i\n.outputs o\n.conn i o\n.end\n";
    let top = |body: &str| format!(".model top\n.inputs a\n.outputs y\n{body}\n.end\n{part}");
    // Each model has two instances of the next.
    let doubling = |level: u32| {
        format!(".model m{level}\n{}.end\n", format!(".subckt m{}\n", level + 1).repeat(2))
    };
    let cases = [
        (
            top(".subckt part o=y"),
            "line 4",
            "`i` is an input that this `.subckt` leaves unconnected",
        ),
        (top(".subckt part i=a out=y"), "line 4", "no port `out`"),
        (top(".subckt part $1=a $2=y"), "line 4", "`hierarchy`"),
        (top(".subckt part a y"), "line 4", "`port=net`"),
        (top(".subckt part i=a o=a"), "line 4", "`a` is defined twice"),
        (top(".subckt part i=y o=y"), "line ", "cycle"),
        (top(".subckt part\n.subckt $_DFF_P_ D=a Q=y"), "line 5", "latch"),
        (top(".subckt part\n.subckt $add A=a Y=y"), "line 5", "`techmap`"),
        (top(".subckt part i=a o=y").replace(".conn i o", ".blackbox"), "line 8", "`.blackbox`"),
        (
            top(".subckt part i=a o=y").replace(".conn i o", ".subckt part"),
            "line 6",
            "`part` contains itself",
        ),
        (top(".subckt part i=a o=y") + part, "line 11", "twice, first on line 6"),
        (format!("{part}.model a\n.subckt part\n.model b\n.end"), "line 6", "`a` or `b`"),
        ((0..70).map(doubling).collect(), "line ", "limit"),
    ];
    for (text, place, cause) in cases {
        assert_refused("equiv bad.txt bad.txt", &[(text.as_bytes(), place, cause)]);
    }
}

#[test]
fn a_refusal_names_the_format_that_it_sees() {
    assert_refused(
        "equiv bad.txt bad.txt",
        &[
            (b"aig2 3 2 0 1 1\n\x06\x02\x02", "line 1", "aig2"),
            (b"# a table\n.i 2\n.o 1\n11 1\n.e\n", "line 2", "PLA"),
            (b"INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n", "line 1", ".bench"),
            (b"INORDER = a;\nOUTORDER = y;\ny = !a;\n", "line 1", ".eqn"),
            (b"module m(input a, output y);\n", "line 1", "Verilog"),
            (b"MODULE m\nINPUT a;\n", "line 1", "`replay`"),
            (b".model m\n.table a y\n", "line 2", "BLIF-MV"),
            (b"p cnf 1 0\n", "line 1", "DIMACS, which"),
            (b"some words\n", "line 1", "BLIF or AIGER, found `some words`"),
        ],
    );
    assert_refused("qbf bad.txt", &[(b"aag 0 0 0 0 0\n", "line 1", "AIGER")]);
    assert_refused("reach bad.txt", &[(b".model m\n.end\n", "line 1", "BLIF")]);
    assert_refused(
        "cnf bad.txt",
        &[
            (b"#QCIR-G14\nexists(a)\noutput(a)\n", "line 2", "QCIR"),
            (b"p cnf 1 1\ne 1 0\n1 0\n", "line 2", "QDIMACS"),
            (b"\xfd7zXZ\0\0\x04", "", "xz"),
        ],
    );
}

#[test]
fn bad_qdimacs() {
    assert_refused(
        "qbf bad.txt",
        &[
            (b"p cnf 2 1\na 1 0\ne 1 2 0\n1 2 0\n", "line 3", "twice, first on line 2"),
            (b"p cnf 2 1\n1 2 0\na 1 0\n", "line 3", "before the clauses"),
            (b"p cnf 2 1\na 3 0\n1 2 0\n", "line 2", "variable 3"),
            (b"p cnf 2 1\na 1\n-1 2 0\n", "line 3", "end in 0"),
            (b"p cnf 2 1\na 1 0\nd 2 1 0\n1 2 0\n", "line 3", "DQDIMACS"),
            (b"p cnf 2 2\na 1 0\n1 2 0\n", "line 4", "cut short"),
        ],
    );
}

#[test]
fn bad_aiger() {
    assert_refused(
        "equiv bad.txt bad.txt",
        &[
            (b"aag 1 0 1 0 0\n2 3\n", "line 1", "latch"),
            (b"aag 1 1 0 0 0 1\n2\n2\n", "line 1", "properties"),
            (b"aag 1 1 0 0 0\n2\n", "", "no outputs"),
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
            (b"exists(a)\noutput(g)\ng = or(a)\ng = or(-a)\n", "line 4", "twice, first on line 3"),
            (b"exists(a)\noutput(a)\noutput(-a)\n", "line 3", "second output"),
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
            (b"p cnf 2 1\np cnf 3 1\n1 0\n", "line 2", "differs from the one on line 1"),
            (b"c ind 1 3 0\np cnf 2 1\n1 0\n", "line 1", "variable 3"),
            (b"p cnf 2 1\nc p show 1 -2 0\n1 0\n", "line 2", "`-2`"),
            (b"p cnf 2 1\nc ind 1,2 0\n1 0\n", "line 2", "`1,2`"),
            (b"p cnf 2 1\nc ind [1, 2]\n1 0\n", "line 2", "`[1,`"),
            (b"c t pmc\np cnf 2 1\n1 0\n", "line 1", "projection is announced"),
            (b"p cnf 2 1\n1 0\nc MUST MULTIPLY BY 0.5 0\n", "line 3", "weights"),
            (b"p cnf 99999999999 0\n", "line 1", "limit"),
            (b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x2b", "", "gzip"),
        ],
    );
    run_with(&[], "cnf --order zip").refused(&["possible values"]);
}
