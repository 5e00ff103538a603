//! Comparing, hashing and walking BDDs, against truth tables.

use std::collections::{HashMap, HashSet};

use rand::Rng;

use super::table::{ROWS, Table, VARIABLES, bit, subset};
use super::{on_every_engine, random, random_nodes};
use crate::{Bdd, Engine, Error, MIN_BUDGET, Var};

fn function(engine: &Engine, random: &mut impl Rng) -> (Bdd, Table) {
    let vars = subset(random, 0..VARIABLES);
    let table = Table::random(random, &vars);
    (table.build(engine, random), table)
}

/// The distinct cofactors that depend on their first variable, up to negation.
fn complemented_nodes(tables: &[&Table]) -> u64 {
    let mut nodes: HashSet<Vec<bool>> = HashSet::new();
    for (table, var) in tables.iter().flat_map(|t| (0..VARIABLES).map(move |var| (t, var))) {
        for rows in table.0.chunks(2 * bit(var)) {
            if rows[..bit(var)] != rows[bit(var)..] {
                nodes.insert(rows.iter().map(|&value| value ^ rows[0]).collect());
            }
        }
    }
    nodes.len() as u64
}

#[expect(clippy::mutable_key_type, reason = "the hash of a BDD never changes")]
fn identity(engine: &Engine, _cramped: bool) {
    let (random, other) = (&mut random(7), Engine::new(16 << 20).unwrap());
    let mut seen: HashMap<Bdd, Vec<bool>> = HashMap::new();
    let mut fingerprints: HashMap<u64, Vec<bool>> = HashMap::new();
    for _ in 0..40 {
        let ((f, a), (g, b)) = (function(engine, random), function(engine, random));
        let (twin, foreign) = (a.build(engine, random), a.build(&other, random));
        for _ in 0..2 {
            assert_eq!([f == g, f == twin, f == !&twin], [a.0 == b.0, true, false]);
            assert_eq!(twin.fingerprint().unwrap(), foreign.fingerprint().unwrap());
            assert_eq!((!&f).fingerprint().unwrap(), (!&foreign).fingerprint().unwrap());
        }
        assert!(f != foreign);
        assert_eq!(*fingerprints.entry(f.fingerprint().unwrap()).or_insert(a.0.clone()), a.0);
        if seen.len() < 16 {
            seen.insert(f.clone(), a.0.clone());
            assert_eq!(seen[&twin], a.0);
        }

        let is_subset = (0..ROWS).all(|row| !a.0[row] || b.0[row]);
        assert_eq!(f.entails(&g).unwrap(), is_subset);
        assert!((&f & &g & &twin).unwrap().entails(&(&g | (&f ^ &twin)).unwrap()).unwrap());

        let top = a.support().first().copied();
        assert_eq!(f.top_var().unwrap(), top);
        assert_eq!(f.branch().unwrap().map(|(var, ..)| var), top);
        if let Some((var, low, high)) = f.branch().unwrap() {
            Table::new(|row| a.0[row & !bit(var)]).assert_is(&low);
            Table::new(|row| a.0[row | bit(var)]).assert_is(&high);
        }
        assert_eq!(f.is_complemented().unwrap(), !a.0[ROWS - 1]);
        assert_eq!(f.pick_cube().unwrap(), f.cubes().unwrap().next().transpose().unwrap());
        assert_eq!(engine.complemented_size([&f]).unwrap(), complemented_nodes(&[&a]) + 1);
        let together = engine.complemented_size([&f, &!&twin, &g]).unwrap();
        assert_eq!(together, complemented_nodes(&[&a, &b]) + 1);
    }
    assert!(engine.live_nodes().unwrap() > 0);
    drop(seen);
    assert_eq!(engine.live_nodes().unwrap(), 0);
}
on_every_engine!(identity);

#[test]
fn a_bdd_beyond_the_budget_is_hashed_and_compared_once_even_if_cancelled() {
    let vars: Vec<Var> = (0..30).collect();
    let nodes = random_nodes(&mut random(8), &vars, 6000);
    let roomy = Engine::new(64 << 20).unwrap().from_nodes(nodes.clone()).unwrap();
    let engine = Engine::new(MIN_BUDGET).unwrap();
    let [f, g] = [(); 2].map(|()| engine.from_nodes(nodes.clone()).unwrap());
    assert!(engine.statistics().spilled_bytes > 0);
    let hash = |f: &Bdd| {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        BuildHasherDefault::<DefaultHasher>::new().hash_one(f)
    };
    engine.monitor().cancel();
    assert!(f == g && hash(&f) == hash(&roomy));
    assert!(matches!(f.fingerprint(), Err(Error::Cancelled)));
    let sweeps = engine.statistics().sweeps;
    assert!(f == g && f != !&g && hash(&!&f) == hash(&!&roomy));
    assert_eq!(engine.statistics().sweeps, sweeps);
}

#[test]
fn debug_shows_a_short_formula_or_else_the_size() {
    let engine = Engine::new(16 << 20).unwrap();
    let var = |var: Var| engine.var(var).unwrap();
    let parity = (3..23).fold(engine.constant(false), |sum, at| (sum ^ var(at)).unwrap());
    let shown =
        [engine.constant(true), (var(0) | var(5)).unwrap(), parity].map(|f| format!("{f:?}"));
    let large = "Bdd(39 nodes over 20 variables from x3 to x22)";
    assert_eq!(shown, ["Bdd(true)", "Bdd(!x0 & x5 | x0)", large]);
}
