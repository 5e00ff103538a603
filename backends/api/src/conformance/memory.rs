//! Handles keep what they hold, and let go of it when they are dropped.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::products::System;
use super::table::{OPERATORS, Table};
use super::{ROOMY, with};
use crate::{BddBackend, Config, Operator, Result, Tables, Var};

const VARIABLES: u32 = 12;

/// Runs `test` with `memory`, none of which goes to loading a library.
fn with_little<B: BddBackend>(
    memory: u64,
    tables: Tables,
    test: impl FnOnce(&B) -> Result<()> + Send,
) {
    with(&Config::new(2, ROOMY), |_: &B| Ok(()));
    with(&Config { tables, ..Config::new(VARIABLES, memory) }, test);
}

/// Some 700 nodes, nearly all of which no earlier function has.
fn noise(random: &mut impl Rng) -> Table {
    Table::new(&(0..VARIABLES).collect::<Vec<Var>>(), |_| random.random())
}

/// Makes several times the nodes that the tables hold, while clones and a relation stay alive.
pub fn handles_survive_collections<B: BddBackend>(memory: u64) {
    survive_collections::<B>(memory, Tables::Grown);
}

/// The same, with tables that are as large at the start as the memory allows.
pub fn full_tables_change_no_result<B: BddBackend>(memory: u64) {
    if B::takes_full_tables() {
        survive_collections::<B>(memory, Tables::Full);
    }
}

fn survive_collections<B: BddBackend>(memory: u64, tables: Tables) {
    with_little(memory, tables, |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(7);
        let system: System = System::random(VARIABLES / 2, &mut random);
        let relation: B::Relation = system.prepare(backend)?;
        let first: Table = noise(&mut random);
        let mut kept: Vec<(Table, B::Bdd)> = vec![(first.clone(), first.build(backend)?); 9];
        let exchange = backend.renaming(&[(5, 11), (11, 5)])?;
        for round in 0..500 {
            let fresh: Table = noise(&mut random);
            let (table, f) = kept[random.random_range(0..kept.len())].clone();
            let operator: Operator = OPERATORS[round % 4];
            let result = backend.apply(operator, &fresh.build(backend)?, &backend.not(&f)?)?;
            kept[1 + round % 8] = (fresh.apply(operator, &table.not()), result);
            table.assert_is(backend, &f)?;
            // A prepared map must keep working too, and a collection may fall inside its recursion.
            if round % 16 == 0 {
                table.assert_is(backend, &exchange(&exchange(&f)?)?)?;
            }
            system.check(backend, &relation, &mut random)?;
        }
        kept.iter().try_for_each(|(table, f)| table.assert_is(backend, f))
    });
}

fn resident_bytes() -> u64 {
    let status: String = std::fs::read_to_string("/proc/self/status").expect("Linux");
    let line: &str = status.lines().find(|line| line.starts_with("RssAnon:")).expect("RssAnon");
    1024 * line.split_whitespace().find_map(|word| word.parse::<u64>().ok()).expect("a number")
}

/// A leak of any one result a round would fill the tables, or show as resident memory.
pub fn a_long_loop_does_not_grow<B: BddBackend>(memory: u64) {
    with_little(memory, Tables::Grown, |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(8);
        let written: Vec<u32> = (0..VARIABLES / 2).collect();
        let states = backend.cube(&[(0, true), (4, false)])?;
        let mut sum = backend.constant(false)?;
        let mut rounds = |count: usize| -> Result<u64> {
            for _ in 0..count {
                let fresh = noise(&mut random).build(backend)?;
                sum = backend.not(&backend.apply(Operator::Xor, &sum.clone(), &fresh)?)?;
                let relation: B::Relation = backend.relation(&sum, &written)?;
                backend.prev(&backend.extend(&states, &relation)?, &relation)?;
                assert!(backend.nodes(&sum)? > 500 && backend.pick(&sum)?.is_some());
            }
            Ok(resident_bytes())
        };
        let (warm, end) = (rounds(300)?, rounds(1000)?);
        assert!(end < warm + (3 << 20), "grew from {warm} to {end} bytes");
        Ok(())
    });
}
