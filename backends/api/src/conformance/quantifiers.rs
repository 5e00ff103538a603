//! If-then-else, the quantifiers, and counts over chosen variables.

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::table::Table;
use super::{ROOMY, with};
use crate::{BddBackend, Config, Count, Var};

/// An odd number, since these operations know nothing of state bits.
const VARIABLES: u32 = 15;

fn some_variables(random: &mut impl Rng) -> Vec<Var> {
    (0..VARIABLES).filter(|_| random.random_bool(0.45)).take(9).collect()
}

pub fn ite_and_quantifiers_match_truth_tables<B: BddBackend>() {
    with(&Config::new(VARIABLES, ROOMY), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(4);
        for _ in 0..100 {
            let variables = some_variables(&mut random);
            let [f, g, h] = [(); 3].map(|()| Table::random(&variables, &mut random));
            let bdd = f.build(backend)?;
            let chosen = Table::new(&variables, |row| if f.rows[row] { &g } else { &h }.rows[row]);
            chosen
                .assert_is(backend, &backend.ite(&bdd, &g.build(backend)?, &h.build(backend)?)?)?;

            let bound: Vec<Var> = (0..VARIABLES).filter(|_| random.random_bool(0.2)).collect();
            let free =
                variables.iter().fold(0, |free, var| 2 * free + usize::from(!bound.contains(var)));
            let f = &f;
            let alike = |row: usize| {
                (0..f.rows.len())
                    .filter(move |other| (other ^ row) & free == 0)
                    .map(|other| f.rows[other])
            };
            let some = Table::new(&variables, |row| alike(row).any(|value| value));
            let all = Table::new(&variables, |row| alike(row).all(|value| value));
            some.assert_is(backend, &backend.exists(&bdd, &bound)?)?;
            all.assert_is(backend, &backend.forall(&bdd, &bound)?)?;
        }
        Ok(())
    });
}

pub fn counts_take_any_variables<B: BddBackend>() {
    with(&Config::new(VARIABLES, ROOMY), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(5);
        for _ in 0..20 {
            let table = Table::random(&some_variables(&mut random), &mut random);
            let is_counted = |var: &Var| table.variables.contains(var) || random.random_bool(0.3);
            let counted: Vec<Var> = (0..VARIABLES).filter(is_counted).collect();
            let rows = table.rows.iter().filter(|&&row| row).count();
            let states = BigUint::from(rows) << (counted.len() - table.variables.len());
            let expected = Count { states, nodes: table.nodes().len() as u64 };
            assert_eq!(backend.count_over(&table.build(backend)?, &counted)?, expected);
        }
        assert!(backend.count_over(&backend.cube(&[(3, true)])?, &[2, 4]).is_err());
        Ok(())
    });
}
