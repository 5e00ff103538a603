//! Cubes, random solutions and DDDMP files, against truth tables on every kind of engine.

use std::collections::HashSet;

use super::{on_every_engine, random, random_nodes};
use crate::{Bdd, Dddmp, Engine, Node, Var};

pub(super) const VARIABLES: u32 = 7;

/// The truth table of a list of nodes, in which variable `v` is bit `v` of a row's number.
pub(super) fn table(nodes: &[Node], variables: u32) -> Vec<bool> {
    let value = |row: usize| {
        let mut index = nodes.len() as u64 + 1;
        while index >= 2 {
            let node = nodes[index as usize - 2];
            index = if row >> node.var & 1 == 1 { node.high } else { node.low };
        }
        index == 1
    };
    (0..1 << variables).map(value).collect()
}

/// Functions with their truth tables: constant, plain, negated, shifted, and with gaps in the support.
pub(super) fn functions(engine: &Engine) -> Vec<(Bdd, Vec<bool>)> {
    let mut functions = Vec::new();
    for value in [false, true] {
        functions.push((engine.constant(value), vec![value; 1 << VARIABLES]));
    }
    for (seed, vars) in [(1, &[0, 1, 2, 3, 4, 5][..]), (2, &[1, 2, 4, 5]), (3, &[0, 2, 3, 4, 5])] {
        let nodes = random_nodes(&mut random(seed), vars, 12);
        let (f, truth) = (engine.from_nodes(nodes.clone()).unwrap(), table(&nodes, VARIABLES));
        functions.push((!&f, truth.iter().map(|value| !value).collect()));
        functions
            .push((f.shift(1).unwrap(), (0..truth.len()).map(|row| truth[row >> 1]).collect()));
        functions.push((f, truth));
    }
    functions
}

/// The truth table of the cubes of `f`, which must be disjoint.
fn table_of_cubes(f: &Bdd, variables: u32) -> Vec<bool> {
    let mut truth = vec![false; 1 << variables];
    for cube in f.cubes().unwrap().map(Result::unwrap) {
        assert!(cube.is_sorted_by(|a, b| a.0 < b.0));
        let fixed: usize = cube.iter().map(|&(var, value)| usize::from(value) << var).sum();
        let mut rows = vec![fixed];
        for free in (0..variables).filter(|&var| cube.iter().all(|literal| literal.0 != var)) {
            rows = rows.iter().flat_map(|row| [*row, row | 1 << free]).collect();
        }
        rows.into_iter().for_each(|row| assert!(!std::mem::replace(&mut truth[row], true)));
    }
    truth
}

pub(super) fn row_of(assignment: &[bool]) -> usize {
    assignment.iter().enumerate().map(|(var, &value)| usize::from(value) << var).sum()
}

fn cubes_and_samples(engine: &Engine, _: bool) {
    let reference = functions(&Engine::new(1 << 20).unwrap());
    for ((f, truth), (same, _)) in functions(engine).into_iter().zip(reference) {
        assert_eq!(table_of_cubes(&f, VARIABLES), truth);
        for seed in 0..8 {
            let solution = f.random_solution(VARIABLES, seed).unwrap();
            assert_eq!(solution, same.random_solution(VARIABLES, seed).unwrap());
            assert!(solution.map_or(!truth.contains(&true), |values| truth[row_of(&values)]));
        }
    }
}
on_every_engine!(cubes_and_samples);

/// The nodes of truth tables with complemented edges: the terminal, and each other subfunction once
/// with its negation.
fn complemented_nodes(tables: &[Vec<bool>]) -> usize {
    let mut seen: HashSet<Vec<bool>> = HashSet::new();
    let mut open = tables.to_vec();
    while let Some(table) = open.pop() {
        let half = |side: usize| table.iter().skip(side).step_by(2).copied().collect::<Vec<_>>();
        if table.len() > 1 {
            if half(0) != half(1) {
                seen.insert(table.iter().map(|&value| value == table[0]).collect());
            }
            open.extend([half(0), half(1)]);
        }
    }
    seen.len() + 1
}

/// Saves and loads the functions in both modes, and compares what comes back with their tables.
fn round_trip(engine: &Engine, functions: Vec<(Bdd, Vec<bool>)>, variables: u32) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (roots, tables): (Vec<Bdd>, Vec<Vec<bool>>) = functions.into_iter().unzip();
    let (content, nodes) = (Dddmp::new(roots, variables), complemented_nodes(&tables));
    for is_binary in [false, true] {
        if is_binary { content.save_binary(&file) } else { content.save(&file) }.unwrap();
        let bytes = std::fs::read(&file).unwrap();
        assert!(String::from_utf8_lossy(&bytes).contains(&format!(".nnodes {nodes}\n")));
        let loaded = Dddmp::load(engine, &file).unwrap().roots;
        assert!(loaded.iter().map(|f| table_of_cubes(f, variables)).eq(tables.iter().cloned()));
    }
}

fn dddmp_files(engine: &Engine, is_cramped: bool) {
    round_trip(engine, functions(engine), VARIABLES);
    for function in functions(engine).into_iter().take(4) {
        round_trip(engine, vec![function], VARIABLES);
    }
    if is_cramped {
        let vars: Vec<Var> = (0..16).collect();
        let large = [4, 5, 6].map(|seed| {
            let nodes = random_nodes(&mut random(seed), &vars, 1500);
            (engine.from_nodes(nodes.clone()).unwrap(), table(&nodes, 16))
        });
        for (seed, (f, truth)) in (0..).zip(&large) {
            assert!(truth[row_of(&f.random_solution(16, seed).unwrap().unwrap())]);
        }
        round_trip(engine, large.into(), 16);
        assert!(engine.statistics().spilled_bytes > 0);
    }
}
on_every_engine!(dddmp_files);

#[test]
fn solutions_are_uniform() {
    let engine = Engine::new(1 << 20).unwrap();
    for (f, truth) in functions(&engine).into_iter().skip(1).take(5) {
        let solutions = truth.iter().filter(|&&value| value).count();
        let mut hits = vec![0.0; truth.len()];
        for seed in 0..40 * solutions as u64 {
            hits[row_of(&f.random_solution(VARIABLES, seed).unwrap().unwrap())] += 1.0;
        }
        let deviations = hits.iter().zip(&truth).filter(|(_, value)| **value);
        let chi_squared: f64 =
            deviations.map(|(hits, _)| (hits - 40.0) * (hits - 40.0) / 40.0).sum();
        // Its mean is the degrees of freedom, and its variance is twice that.
        let freedom = solutions as f64 - 1.0;
        assert!((chi_squared - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(), "{chi_squared}");
    }
}

/// Both branches hold a tiny share of all assignments, and one has three times the other's solutions.
#[test]
fn odds_stay_right_over_thousands_of_variables() {
    let engine = Engine::new(8 << 20).unwrap();
    let all =
        |vars: std::ops::Range<Var>| engine.cube(&Vec::from_iter(vars.map(|var| (var, true))));
    let three = (all(1..1200).unwrap() & !all(1200..1202).unwrap()).unwrap();
    let f = engine.var(0).unwrap().ite(&three, &all(1..1202).unwrap()).unwrap();
    let high = (0..200).filter(|&seed| f.random_solution(3000, seed).unwrap().unwrap()[0]).count();
    assert!((130..=170).contains(&high), "{high}");
    assert!(f.random_solution(1201, 0).is_err());
}
