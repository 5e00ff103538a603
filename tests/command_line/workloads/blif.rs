//! BLIF as Yosys and ABC write it, against truth tables.

use serde_json::Value;

use super::{agreed, run_with, values};

type Function<'a> = &'a dyn Fn(&[bool]) -> bool;

/// A flat circuit of the inputs `a`, `b`, … with one output for each function.
fn table(inputs: usize, outputs: &[(&str, Function)]) -> String {
    let names = ["a", "b", "c", "d", "e", "f"][..inputs].join(" ");
    let mut text = format!(".inputs {names}\n");
    for (name, function) in outputs {
        text += &format!(".outputs {name}\n.names {names} {name}\n");
        for row in 0..1 << inputs {
            let row: Vec<bool> = (0..inputs).map(|bit| row >> bit & 1 == 1).collect();
            if function(&row) {
                text.extend(row.iter().map(|&value| if value { '1' } else { '0' }));
                text += " 1\n";
            }
        }
    }
    text + ".end\n"
}

fn compare(first: &str, second: &str, flags: &str) -> Value {
    let files = [("x", first.as_bytes()), ("y", second.as_bytes())];
    agreed(run_with(&files, &format!("equiv x y {flags} --backend hybrid,libbdd")))
}

/// `a ? b : c`, which changes if any two inputs are exchanged.
fn choice() -> String {
    table(3, &[("o", &|x| if x[0] { x[1] } else { x[2] })])
}

#[test]
fn every_spelling_of_a_flat_circuit_is_the_same_function() {
    let bodies = [
        ".names $false\n.names $true\n1\n.names $undef\n.names a b c o\n11- 1\n0-1 1\n.names u.gone u.alias\n1 1",
        ".conn c other\n.names a b other inner\n11- 1\n0-1 1\n.conn inner o\n.conn nowhere alias",
        ".barbuf c other\n.names a b other o\n11- 1\n0-1 1",
        ".names a b c $true $false $undef o\n11-100 1\n0-1100 1",
        ".names a b c o\n11- 1\n0-1 1\n.cname $abc$9\n.attr src \"o.v:3.1-3.9\"",
        ".and_gate_delay 1.5\n.default_input_arrival 0 0\n.input_arrival a 1 1\n.names a b c o\n11- 1\n0-1 1",
        ".names a b \\\n c o \\\n\n11- \\\n 1 \\\n\n0-1 1 \\\n# the last row",
        ".names a b \\\n\n# the rest\n c o\n11- 1\n0-1 1",
        ".names a b c o\n11- 1\n0-1 1\n.names a b c o\n11- 1\n0-1 1",
        ".gate $_MUX_ A=c B=b S=a Y=o",
    ];
    for body in bodies {
        let text = format!(".model m\n.inputs a b \\\n c \\\n\n.outputs o\n{body}\n.end\n");
        assert_eq!(compare(&choice(), &text, "")["answer"], "true", "{text}");
    }
}

const HALF: &str = ".model half\n.inputs x y\n.outputs both one\n.names x y both\n11 1\n.names x y one\n01 1\n10 1\n.end\n";
/// It uses the same names as `HALF` for other nets, and leaves a port unconnected that is unused.
const FULL: &str = ".model full\n.inputs x y both spare\n.outputs one carry\n\
    .subckt half y=y x=x both=g one=p\n.subckt half x=p y=both both=h one=one\n.names g h carry\n00 0\n.end\n";
const TOP: &str = ".model top\n.inputs a b c d\n.outputs low high carry\n.subckt box in=a out=unused\n\
    .subckt full x=a y=c both=$false one=low carry=k\n.subckt full x=b y=d both=k one=high carry=carry\n.end\n";
const BOX: &str = ".model box\n.inputs in\n.outputs out\n.blackbox\n.end\n";

#[test]
fn a_hierarchy_is_flattened_wherever_its_top_model_stands() {
    let sum = |x: &[bool]| {
        [1, 2, 1, 2].iter().zip(x).map(|(weight, &bit)| weight * u8::from(bit)).sum::<u8>()
    };
    let adder = table(
        4,
        &[("low", &|x| sum(x) & 1 > 0), ("high", &|x| sum(x) & 2 > 0), ("carry", &|x| sum(x) > 3)],
    );
    for models in [[TOP, FULL, HALF, BOX], [BOX, HALF, FULL, TOP], [FULL, TOP, BOX, HALF]] {
        assert_eq!(compare(&models.concat(), &adder, "--auto")["answer"], "true");
    }
    let changed = [TOP, FULL, &HALF.replace("10 1", "1- 1"), BOX].concat();
    assert_eq!(compare(&changed, &adder, "")["answer"], "false");

    let spare = [TOP, FULL, HALF, BOX, ".model spare\n.end\n"].concat();
    let run = run_with(&[("x", spare.as_bytes()), ("y", adder.as_bytes())], "equiv x y");
    assert_eq!(run.record("ok")["answer"], "true");
    assert!(run.stderr.contains("`top` or `spare`"), "{run:?}");
}

#[test]
fn an_instance_may_feed_itself_where_no_gate_is_on_a_cycle() {
    let text = ".model top\n.inputs a\n.outputs o\n.subckt two i=a p=back j=back q=o\n\
        .model two\n.inputs i j\n.outputs p q\n.names i p\n0 1\n.conn j q\n.end\n";
    assert_eq!(compare(text, &table(1, &[("o", &|x| !x[0])]), "")["answer"], "true");
}

#[test]
fn the_gates_of_yosys_need_no_model() {
    let choose = |select: bool, low: bool, high: bool| if select { high } else { low };
    let cells: [(&str, &str, Function); 17] = [
        ("BUF", "A", &|x| x[0]),
        ("NOT", "A", &|x| !x[0]),
        ("AND", "AB", &|x| x[0] & x[1]),
        ("NAND", "AB", &|x| !(x[0] & x[1])),
        ("OR", "AB", &|x| x[0] | x[1]),
        ("NOR", "AB", &|x| !(x[0] | x[1])),
        ("XOR", "AB", &|x| x[0] != x[1]),
        ("XNOR", "AB", &|x| x[0] == x[1]),
        ("ANDNOT", "AB", &|x| x[0] & !x[1]),
        ("ORNOT", "AB", &|x| x[0] | !x[1]),
        ("MUX", "ABS", &|x| choose(x[2], x[0], x[1])),
        ("NMUX", "ABS", &|x| !choose(x[2], x[0], x[1])),
        ("MUX4", "ABCDST", &|x| x[usize::from(x[4]) + 2 * usize::from(x[5])]),
        ("AOI3", "ABC", &|x| !(x[0] & x[1] | x[2])),
        ("OAI3", "ABC", &|x| !((x[0] | x[1]) & x[2])),
        ("AOI4", "ABCD", &|x| !(x[0] & x[1] | x[2] & x[3])),
        ("OAI4", "ABCD", &|x| !((x[0] | x[1]) & (x[2] | x[3]))),
    ];
    let mut text = ".inputs a b c d e f\n".to_owned();
    for (name, ports, _) in cells {
        let ports: Vec<String> =
            ports.chars().zip('a'..).map(|(port, net)| format!("{port}={net}")).collect();
        text += &format!(".outputs {name}\n.subckt $_{name}_ {} Y={name}\n", ports.join(" "));
    }
    let tables = table(6, &cells.map(|(name, _, function)| (name, function)));
    assert_eq!(compare(&(text + ".end"), &tables, "")["answer"], "true");
}

#[test]
fn circuits_are_compared_outside_their_dont_cares() {
    // `o` is wrong where `a` is 0 and `c` is 1. `p` is wrong where `a` is 0 and `b` and `c` are 1.
    let circuit = |p: &str, dont_cares: &str| {
        format!(
            ".inputs c b a\n.outputs p o\n.names a b o\n11 1\n.names a b c p\n{p}\n.exdc\n{dont_cares}\n.end"
        )
    };
    let exact = table(3, &[("o", &|x| if x[0] { x[1] } else { x[2] }), ("p", &|x| x[0])]);
    let (right, wrong) = ("1-- 1", "1-- 1\n-11 1");
    let cases = [
        (right, ".inputs a c\n.outputs o\n.names a c o\n01 1", None),
        (right, ".names a c o\n01 1", None),
        (right, ".outputs o\n.names a b c o\n001 1", Some("o")),
        (right, ".outputs p\n.names a c p\n01 1", Some("o")),
        (wrong, ".outputs o\n.names a c o\n01 1", Some("p")),
        (wrong, ".outputs o p\n.names a c o\n01 1\n.names b c p\n11 1", None),
        (wrong, ".outputs everywhere\n.names a c everywhere\n01 1", None),
    ];
    for (p, dont_cares, differing) in cases {
        let text = circuit(p, dont_cares);
        let record = compare(&exact, &text, "--match name");
        assert_eq!(record["answer"], differing.is_none().to_string(), "{text}");
        assert_eq!(compare(&text, &exact, "--match name")["answer"], record["answer"]);
        let witness = record["witness"].as_str().and_then(|witness| witness.split_once(": "));
        assert_eq!(witness.map(|witness| witness.0), differing);
        // The least input on which `o` differs is 0, 0, 1, but in the third case that does not matter.
        if let Some((_, inputs)) = witness {
            assert_eq!(
                values(inputs),
                [false, !dont_cares.starts_with(".outputs p"), true],
                "{text}"
            );
        }
    }
    let (one, other) = (
        circuit(right, ".names a b c o\n001 1"),
        exact.replace(".end", ".exdc\n.names a b c o\n011 1\n.end"),
    );
    assert_eq!(compare(&one, &other, "--match name")["answer"], "true");
}

#[test]
fn long_rows_and_long_covers_are_the_functions_that_they_spell() {
    const INPUTS: usize = 300;
    let names: String = (0..INPUTS).map(|input| format!("x{input} ")).collect();
    let circuit =
        |rows: &str| format!(".inputs {names}\n.outputs o\n.names {names}o\n{rows}.end\n");
    let product: String = (0..INPUTS).map(|input| ['1', '0', '-'][input % 3]).collect();
    // By De Morgan's law, the product is false where any one of its literals is.
    let violation = |input: usize| {
        let (before, after) = ("-".repeat(input), "-".repeat(INPUTS - 1 - input));
        format!("{before}{}{after} 0\n", input % 3)
    };
    let rows: Vec<String> = (0..INPUTS).filter(|input| input % 3 < 2).map(violation).collect();
    let product = circuit(&format!("{product} 1\n"));
    let record = compare(&product, &circuit(&rows.concat()), "");
    assert_eq!((&record["answer"], &record["nodes"]), (&"true".into(), &200.into()));
    assert_eq!(compare(&product, &circuit(&rows[1..].concat()), "")["answer"], "false");
}

#[test]
fn a_wide_gate_takes_work_in_proportion_to_its_inputs() {
    let work = |inputs: usize| {
        let names: String = (0..inputs).map(|input| format!("x{input} ")).collect();
        let row = "1".repeat(inputs);
        let circuit = format!(".inputs {names}\n.outputs o\n.names {names}o\n{row} 1\n.end\n");
        let run = run_with(&[("x", circuit.as_bytes())], "equiv x x --backend adiar --order input");
        run.record("ok")["nodes_processed"].as_u64().unwrap()
    };
    let (few, many) = (work(500), work(4000));
    assert!(few > 500 && many < 12 * few, "8 times the inputs took {many} requests after {few}");
}
