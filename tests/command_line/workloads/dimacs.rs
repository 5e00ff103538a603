//! Projected counts and QDIMACS, against evaluation of every assignment.

use std::collections::BTreeSet;
use std::fs;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{agreed, run_with};
use crate::support::Folder;

const VARIABLES: usize = 9;
const BACKENDS: &str = "--backend hybrid,adiar,libbdd";

struct Clauses(Vec<Vec<i32>>);

impl Clauses {
    fn random(count: usize, random: &mut ChaCha8Rng) -> Self {
        let literal = |random: &mut ChaCha8Rng| {
            random.random_range(1..=VARIABLES as i32) * [1, -1][random.random_range(0..2)]
        };
        let clause = |_| (0..random.random_range(2..5)).map(|_| literal(random)).collect();
        Self((0..count).map(clause).collect())
    }

    /// Bit `v` of `row` is the value of variable `v + 1`.
    fn hold(&self, row: usize) -> bool {
        let holds = |&literal: &i32| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        self.0.iter().all(|clause| clause.iter().any(holds))
    }

    fn text(&self) -> String {
        self.0.iter().map(|clause| format!("{}0\n", list(clause))).collect()
    }

    /// Whether they hold under a prefix, in which true stands for an existential quantifier.
    fn are_true(&self, prefix: &[(bool, i32)], row: usize) -> bool {
        let [(is_exists, variable), inner @ ..] = prefix else { return self.hold(row) };
        let [low, high] = [0, 1].map(|value| self.are_true(inner, row | value << (variable - 1)));
        if *is_exists { low || high } else { low && high }
    }
}

fn list(numbers: &[i32]) -> String {
    numbers.iter().map(|number| format!("{number} ")).collect()
}

fn shuffled_variables(random: &mut ChaCha8Rng) -> Vec<i32> {
    let mut variables: Vec<i32> = (1..=VARIABLES as i32).collect();
    variables.shuffle(random);
    variables
}

#[test]
fn projected_counts_are_those_of_enumeration_in_every_spelling() {
    for seed in 0..36 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed as u64);
        let clauses = Clauses::random(seed / 2, random);
        let shown = &shuffled_variables(random)[..seed % (VARIABLES + 1)];
        let mask: usize = shown.iter().map(|variable| 1 << (variable - 1)).sum();
        let solutions = (0..1 << VARIABLES).filter(|&row| clauses.hold(row));
        let projected: BTreeSet<usize> = solutions.map(|row| row & mask).collect();

        let (all, some) = (list(shown), list(&shown[..shown.len() / 2]));
        let rest = list(&shown[shown.len() / 2..]);
        let (sizes, body) = (format!("{VARIABLES} {}", clauses.0.len()), clauses.text());
        let text = match seed / 6 {
            0 => format!("c t pmc\np cnf {sizes}\nc p show {all}0\n{body}"),
            1 => format!("c ind {some}0\nc ind {all}0\np cnf {sizes}\np cnf {sizes}\n{body}"),
            2 => format!("p pcnf {sizes} {}\nvp {all}0\n{body}", shown.len()),
            3 => format!("C P SHOW {some}\np cnf {sizes}\n{body}c\tp  show {rest}0"),
            4 => format!("p cnf {sizes}\n{body}c ind {all}0 # shown\nc p optshow 1 2 3 0\n"),
            _ => format!("cr {some}\nc ind: {rest}0\np cnf {sizes}\n{body}"),
        };
        let order = ["--order input", "--order random", "--auto"][seed % 3];
        let record =
            agreed(run_with(&[("f", text.as_bytes())], &format!("cnf f {order} {BACKENDS}")));
        assert_eq!(record["answer"], projected.len().to_string(), "{text}");
    }
}

#[test]
fn a_factor_multiplies_the_count_and_prose_changes_nothing() {
    let cases = [
        ("c MUST MULTIPLY BY 2**3", "24"),
        ("c p show 1 0\nc MUST MULTIPLY BY 5 0", "10"),
        ("c MUST MUTIPLY BY 2**2", "12"),
        (
            "c t mc\nc ind is short for independent\ncr is no list\nc weights are not used\nc w 2 b",
            "3",
        ),
    ];
    for (lines, count) in cases {
        let text = format!("p cnf 2 1\n1 2 0\n{lines}\n");
        assert_eq!(run_with(&[("f", text.as_bytes())], "cnf f").record("ok")["answer"], count);
    }
}

/// Three solutions, with each way to ask for weights.
const WEIGHTED: [&str; 6] = [
    "c t wmc\np cnf 2 1\n1 2 0\n",
    "c t pwmc\np cnf 2 1\nc p show 1 0\n1 2 0\n",
    "p cnf 2 1\n1 2 0\nc p weight 1 0.25 0\n",
    "p cnf 2 1\nw 1 0.25\n1 2 0\n",
    "c weights 0.25 0.75 1 1\np cnf 2 1\n1 2 0\n",
    "p wpcnf 2 1\nvp 1 0\nw -1 0.75 0\n1 2 0\n",
];

#[test]
fn weights_are_refused() {
    for text in WEIGHTED {
        run_with(&[("f", text.as_bytes())], "cnf f").refused(&[
            "f: line ",
            "weights",
            "--plain-cnf",
        ]);
    }
}

#[test]
fn random_qdimacs_files_have_the_truth_of_their_tables() {
    let mut outcomes = [0; 2];
    for seed in 0..30 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed as u64);
        let clauses = Clauses::random(seed / 3, random);
        let free = seed % 4;
        let prefix: Vec<(bool, i32)> = (shuffled_variables(random).into_iter().enumerate())
            .map(|(position, variable)| (position < free || random.random_ratio(3, 5), variable))
            .collect();
        let line = |block: &[(bool, i32)]| {
            let variables: Vec<i32> = block.iter().map(|&(_, variable)| variable).collect();
            let end = if seed % 5 == 0 { "\nc the list goes on\n0" } else { "0" };
            format!("{} {}{end}\n", if block[0].0 { 'e' } else { 'a' }, list(&variables))
        };
        let blocks = prefix[free..].chunk_by(|a, b| a.0 == b.0).flat_map(|block| block.chunks(3));
        let blocks: String = blocks.map(line).collect();
        let comment = ["", "c x = and(y, z)\n", "c=====\n"][seed % 3];
        let text =
            format!("{comment}p cnf {VARIABLES} {}\n{blocks}{}", clauses.0.len(), clauses.text());
        let order = ["--order input", "--order df", "--order level", "--auto"][seed / 2 % 4];
        let record =
            agreed(run_with(&[("f", text.as_bytes())], &format!("qbf f {order} {BACKENDS}")));
        let truth = clauses.are_true(&prefix, 0);
        assert_eq!(record["answer"], truth.to_string(), "{text}");
        // With the values of the witness fixed, the rest of the formula has the same truth.
        if let Some(witness) = record["witness"].as_str() {
            let (mut inner, mut row) = (prefix.clone(), 0);
            for (variable, value) in witness.split(", ").filter_map(|pair| pair.split_once('=')) {
                let variable: i32 = variable.parse().unwrap();
                inner.retain(|&(_, other)| other != variable);
                row |= usize::from(value == "1") << (variable - 1);
            }
            assert_eq!(clauses.are_true(&inner, row), truth, "{text}");
        }
        outcomes[usize::from(truth)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 5), "{outcomes:?}");
}

#[test]
fn plain_cnf_ignores_projections_and_weights_in_commands_and_in_suites() {
    let projected = "c t pmc\np cnf 2 1\nc p show 1 0\n1 2 0\nc MUST MULTIPLY BY 4 0\n";
    for text in WEIGHTED.into_iter().chain([projected]) {
        let record = run_with(&[("f", text.as_bytes())], "cnf f --plain-cnf").record("ok");
        assert_eq!(
            (&record["answer"], &record["plain_cnf"]),
            (&"3".into(), &true.into()),
            "{text}"
        );
    }
    // In MaxSAT the first number of a clause is its weight, and not a literal.
    run_with(&[("f", b"p wcnf 2 1\n2 1 0\n")], "cnf f --plain-cnf").refused(&["MaxSAT"]);

    let folder = Folder::new();
    fs::write(folder.path("f.cnf"), projected).unwrap();
    fs::write(folder.path("g.qdimacs"), "p cnf 1 1\na 1 0\n1 0\n").unwrap();
    for (is_plain, count) in [(true, 3), (false, 8)] {
        let suite = format!(
            "tasks = ['cnf', 'qbf']\ninputs = ['f.cnf', 'g.qdimacs']\nplain_cnf = {is_plain}\n\
             answers = [{{ input = 'f.cnf', answer = {count} }}]"
        );
        fs::write(folder.path("suite.toml"), suite).unwrap();
        let run = folder.run(&format!("run suite.toml --out {is_plain}"));
        assert_eq!(run.code, Some(0), "{run:?}");
        let rows = fs::read_to_string(folder.path(&format!("{is_plain}/runs.csv"))).unwrap();
        assert!(
            rows.lines().any(|row| row.contains("g.qdimacs") && row.contains(",ok,")),
            "{rows}"
        );
    }
}
