//! `bench qbf` and `bench cnf` on random formulas, against evaluation of every assignment.

use std::io::Write;

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{agreed, run_with, values};

const VARIABLES: usize = 7;
const BACKENDS: &str = "--backend hybrid,adiar,libbdd";

/// A truth table, in which bit `v` of a row's number is variable `v`.
type Table = Vec<bool>;

fn table(row: impl Fn(usize) -> bool) -> Table {
    (0..1 << VARIABLES).map(row).collect()
}

fn quantified(f: &Table, is_exists: bool, variable: usize) -> Table {
    table(|row| if f[row] == is_exists { f[row] } else { f[row ^ 1 << variable] })
}

/// The lines of random gates, and the table of the last one. Nets are named from 1.
fn random_gates(random: &mut ChaCha8Rng) -> (String, Table) {
    let mut nets: Vec<Table> = (0..VARIABLES).map(|bit| table(|row| row >> bit & 1 == 1)).collect();
    let mut text = String::new();
    for _ in 0..14 {
        let kind =
            ["and", "OR", "xor", "xor", "ite", "exists", "forall"][random.random_range(0..7)];
        let count = [("xor", 2), ("ite", 3), ("exists", 1), ("forall", 1)]
            .iter()
            .find(|(name, _)| *name == kind);
        let count = count.map_or(random.random_range(0..6), |&(_, count)| count);
        let operands: Vec<(usize, bool)> =
            (0..count).map(|_| (random.random_range(0..nets.len()), random.random())).collect();
        let value = |at: usize, row: usize| nets[operands[at].0][row] != operands[at].1;
        let bound = random.random_range(0..VARIABLES);
        let gate = match kind {
            "and" => table(|row| (0..count).all(|at| value(at, row))),
            "OR" => table(|row| (0..count).any(|at| value(at, row))),
            "xor" => table(|row| value(0, row) != value(1, row)),
            "ite" => table(|row| value(if value(0, row) { 1 } else { 2 }, row)),
            _ => quantified(&table(|row| value(0, row)), kind == "exists", bound),
        };
        nets.push(gate);
        let name = |&(net, negated): &(usize, bool)| {
            format!("{}{}", if negated { "-" } else { "" }, net + 1)
        };
        let binding = if kind.len() == 6 { format!("{}; ", bound + 1) } else { String::new() };
        let list = operands.iter().map(name).collect::<Vec<_>>().join(", ");
        text += &format!("{} = {kind}({binding}{list})\n", nets.len());
    }
    (text, nets.pop().unwrap())
}

#[test]
fn random_qbfs_have_the_truth_and_the_witness_of_their_tables() {
    let mut outcomes = [0; 2];
    for seed in 0..40 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (gates, matrix) = random_gates(random);
        let kinds: Vec<bool> = (0..VARIABLES).map(|_| random.random()).collect();
        let block = |(variable, &is_exists): (usize, &bool)| {
            let keyword = if !is_exists {
                "forall"
            } else if variable == 0 {
                "free"
            } else {
                "exists"
            };
            format!("{keyword}({})\n", variable + 1)
        };
        let prefix: String = kinds.iter().enumerate().map(block).collect();
        let text =
            format!("#QCIR-G14 99\n{prefix}output(-{})\n{gates}unused = and()\n", VARIABLES + 14);
        let from = |first: usize| {
            let inner = (first..VARIABLES).rev();
            inner.fold(table(|row| !matrix[row]), |f, variable| {
                quantified(&f, kinds[variable], variable)
            })
        };
        let order = ["--order input", "--order df", "--order df_rtl", "--order level", "--auto"]
            [seed as usize % 5];
        let record =
            agreed(run_with(&[("f", text.as_bytes())], &format!("qbf f {order} {BACKENDS}")));
        let truth = from(0)[0];
        assert_eq!(record["answer"], truth.to_string(), "{text}");
        assert_eq!(record["witness"].is_string(), truth == kinds[0], "{text}");
        if let Some(moves) = record["witness"].as_str().map(values) {
            let row: usize =
                moves.iter().enumerate().map(|(bit, &value)| usize::from(value) << bit).sum();
            assert_eq!(moves.len(), kinds.iter().take_while(|&&kind| kind == kinds[0]).count());
            assert_eq!(from(moves.len())[row], truth, "{text}");
        }
        outcomes[usize::from(truth)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 8), "{outcomes:?}");
}

#[test]
fn random_cnfs_have_the_count_of_their_tables() {
    for seed in 0..18 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let literal = |random: &mut ChaCha8Rng| {
            random.random_range(1..=VARIABLES as i32) * [1, -1][random.random_range(0..2)]
        };
        let clause = |_| (0..random.random_range(2..6)).map(|_| literal(random)).collect();
        let clauses: Vec<Vec<i32>> = (0..seed).map(clause).collect();
        let holds =
            |row: usize, literal: i32| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        let rows = table(|row| {
            clauses.iter().all(|clause| clause.iter().any(|&literal| holds(row, literal)))
        });
        // A clause runs over lines, and 200 variables are in none.
        let words = clauses.iter().flat_map(|clause| clause.iter().chain([&0]));
        let body: String = words
            .map(|word| format!("{word}{}", [" ", "\r\n"][random.random_range(0..2)]))
            .collect();
        let text = format!("c 2 partly named\np cnf {} {seed}\n{body}\n%\n0\n", VARIABLES + 200);
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        packed.write_all(text.as_bytes()).unwrap();
        let order = ["input", "force", "sloan", "cuthill-mckee", "random"].get(seed as usize % 6);
        let order = order.map_or("--auto".into(), |order| format!("--order {order}"));
        let record = agreed(run_with(
            &[("f", &packed.finish().unwrap())],
            &format!("cnf f {order} {BACKENDS}"),
        ));
        let count = BigUint::from(rows.iter().filter(|&&row| row).count()) << 200u32;
        assert_eq!(record["answer"], count.to_string(), "{text}");
    }
}

#[test]
fn comments_that_name_every_variable_give_the_order() {
    let nodes = |names: &str| {
        let text = format!("{names}p cnf 4 2\n1 3 0\n2 4");
        run_with(&[("f", text.as_bytes())], "cnf f").record("ok")["nodes"].as_u64()
    };
    assert_eq!(nodes("c 1 a\nc 3 b\nc 2 c\nc 4 d\n"), Some(4));
    assert_eq!(nodes("c 1 a\nc 3 b\nc 2 c\n"), Some(6));
    assert_eq!(run_with(&[("f", b"p cnf 2 2\n1 0\n0\n")], "cnf f").record("ok")["answer"], "0");
}

#[test]
fn qcir_may_repeat_what_it_has_said() {
    let text = "forall(x)\nexists(y, y)\noutput(c)\nc = and(p, q)\np = or(-x, y)\nq = or(x, -y)\n\
        p = or(y, -x)\noutput(c)\n";
    let answer =
        |text: &str| run_with(&[("f", text.as_bytes())], "qbf f").record("ok")["answer"].clone();
    assert_eq!(answer(text), "true");
    assert_eq!(answer(&text.replace("exists", "forall")), "false");
    // A first line that starts like a comment of DIMACS.
    assert_eq!(answer("c = or()\noutput(c)\n"), "false");
}
