//! Next and Prev against answers found without BDDs.

use std::collections::{BTreeSet, HashSet};

use crate::support::{Folder, Node};

/// Bit `i` of a row is cell `i`.
fn successors(row: u32, cells: u32) -> impl Iterator<Item = u32> {
    (0..cells).filter_map(move |cell| {
        let [left, centre, right] = [0, 1, 2].map(|offset| (row << 1) >> (cell + offset) & 1);
        (110 >> (4 * left + 2 * centre + right) & 1 != centre).then_some(row ^ 1 << cell)
    })
}

fn explicit(task: &str, cells: u32) -> BTreeSet<u32> {
    let is_palindrome = |row: &u32| row.reverse_bits() >> (32 - cells) == *row;
    let rows = 0..1 << cells;
    match task {
        "next" => rows.filter(is_palindrome).flat_map(|row| successors(row, cells)).collect(),
        _ => rows.filter(|&row| successors(row, cells).any(|to| is_palindrome(&to))).collect(),
    }
}

/// A reduced BDD has a node for each distinct subfunction that depends on its first variable.
fn nodes(rows: &BTreeSet<u32>, cells: u32) -> usize {
    let table: Vec<bool> =
        (0..1u32 << cells).map(|i| rows.contains(&(i.reverse_bits() >> (32 - cells)))).collect();
    let subfunctions = (1..=cells).flat_map(|below| table.chunks(1 << below));
    subfunctions.filter(|f| f[..f.len() / 2] != f[f.len() / 2..]).collect::<HashSet<_>>().len()
}

fn contains(file: &[Node], row: u32) -> bool {
    let mut index = file.len() - 1;
    while index > 1 {
        let (var, low, high) = file[index];
        assert_eq!(var % 2, 0, "a next-state variable");
        index = if row >> (var / 2) & 1 == 1 { high } else { low } as usize;
    }
    index == 1
}

#[test]
fn the_built_in_instance_agrees_with_explicit_states_on_every_backend() {
    let folder = Folder::new();
    for (task, size) in [("next", 4), ("prev", 4), ("next", 9), ("prev", 9)] {
        let cells = 2 * (size - 1);
        let rows = explicit(task, cells);
        let run = folder
            .run(&format!("{task} --size {size} --backend all --mem 192M --json --out out.bdd"));
        assert!(run.stderr.contains("built-in"));
        let records = run.records(0);
        assert!(!records.is_empty());
        for record in records {
            assert_eq!(record["states"], rows.len().to_string(), "{record}");
            assert_eq!(record["nodes"], nodes(&rows, cells), "{record}");
        }
        let file = folder.read_bdd("out.bdd");
        assert_eq!(
            (0..1 << cells).filter(|&row| contains(&file, row)).collect::<BTreeSet<_>>(),
            rows
        );
    }
    assert_ne!(explicit("next", 6), explicit("prev", 6), "a swap of the two would go unseen");
}

#[test]
fn a_result_is_the_input_of_the_next_command() {
    let folder = Folder::with_pair();
    folder.run("next --relation r.bdd --states s.bdd --out n.bdd --json").record("ok");
    assert_eq!(folder.read_bdd("n.bdd")[2..], [(2, 1, 0), (0, 0, 2)]);
    let back = folder.run("prev --relation r.bdd --states n.bdd --json").record("ok");
    assert_eq!((&back["states"], &back["nodes"]), (&"2".into(), &1.into()));

    folder.run("next --relation r.bdd --states n.bdd --out none.bdd --json").record("ok");
    assert_eq!(folder.read_bdd("none.bdd"), [(4, 0, 0)]);
    let none = folder.run("next --relation r.bdd --states none.bdd --json").record("ok");
    assert_eq!((&none["states"], &none["nodes"]), (&"0".into(), &0.into()));
}

#[test]
fn counts_pass_64_bits_exactly() {
    let folder = Folder::new();
    folder.write_bdd("true.bdd", 200, &[]);
    let run = folder.run("next --relation true.bdd --states true.bdd --json");
    assert_eq!(run.record("ok")["states"], (1u128 << 100).to_string());
}

#[test]
fn the_most_variables_of_a_file_overflow_no_stack() {
    let folder = Folder::new();
    let zeros = |step| {
        let vars = (0..65534).step_by(step).rev();
        vars.zip(1..).map(|(var, rest)| (var, rest, 0)).collect::<Vec<Node>>()
    };
    folder.write_bdd("r.bdd", 65534, &zeros(1));
    folder.write_bdd("s.bdd", 65534, &zeros(2));
    let record = folder.run("next --relation r.bdd --states s.bdd --json").record("ok");
    assert_eq!((&record["states"], &record["nodes"]), (&"1".into(), &32767.into()));
}
