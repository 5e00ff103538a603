//! Operators, equality, cubes, picks and counts.

use num_bigint::BigUint;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::table::{OPERATORS, Table};
use super::{ROOMY, with};
use crate::{BddBackend, Config, Count, Operator, Result, Var};

pub(super) fn check_pair<B: BddBackend>(backend: &B, left: &Table, right: &Table) -> Result<()> {
    let (f, g) = (left.build(backend)?, right.build(backend)?);
    assert_eq!(backend.equal(&f, &g)?, left == right);
    left.not().assert_is(backend, &backend.not(&f)?)?;
    for operator in OPERATORS {
        let (expected, result) = (left.apply(operator, right), backend.apply(operator, &f, &g)?);
        expected.assert_is(backend, &result)?;
        assert!(backend.equal(&result, &expected.build(backend)?)?, "{operator:?}");
        assert!(!backend.equal(&result, &backend.not(&result)?)?, "{operator:?}");
    }
    left.assert_is(backend, &f)
}

pub fn operators_match_every_small_truth_table<B: BddBackend>() {
    with(&Config::new(4, ROOMY), |backend: &B| {
        let table = |bits: usize| Table::new(&[0, 3], |row| bits >> row & 1 == 1);
        (0..256).try_for_each(|both| check_pair(backend, &table(both / 16), &table(both % 16)))
    });
}

pub fn operators_match_random_truth_tables<B: BddBackend>() {
    with(&Config::new(24, ROOMY), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        (0..60).try_for_each(|_| {
            let variables: Vec<Var> =
                (0..24).filter(|_| random.random_bool(0.4)).take(11).collect();
            let [left, right] = [(); 2].map(|()| Table::random(&variables, &mut random));
            check_pair(backend, &left, &right)
        })
    });
}

pub fn cubes_and_picks_are_exact<B: BddBackend>() {
    with(&Config::new(16, ROOMY), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        for _ in 0..200 {
            let variables: Vec<Var> = (0..16).filter(|_| random.random_bool(0.3)).collect();
            let table: Table = Table::random(&variables, &mut random);
            let least: Option<usize> = table.rows.iter().position(|&row| row);
            let picked: Option<Vec<Var>> = backend.pick(&table.build(backend)?)?;
            assert_eq!(picked, least.map(|row| table.true_variables(row)));

            let chosen: usize = random.random_range(0..table.rows.len());
            let ones: Vec<Var> = table.true_variables(chosen);
            let literals: Vec<(Var, bool)> =
                variables.iter().map(|&var| (var, ones.contains(&var))).collect();
            Table::new(&variables, |row| row == chosen)
                .assert_is(backend, &backend.cube(&literals)?)?;
        }
        Ok(())
    });
}

pub fn counts_pass_64_bits<B: BddBackend>() {
    const BITS: u32 = 1100;
    with(&Config::new(2 * BITS, ROOMY), |backend: &B| {
        let all: BigUint = BigUint::from(1u8) << BITS;
        let zeros: Vec<(Var, bool)> = (0..BITS).map(|bit| (2 * bit, false)).collect();
        let all_but_one = backend.not(&backend.cube(&zeros)?)?;
        assert_eq!(backend.count(&all_but_one)?, Count { states: &all - 1u8, nodes: BITS.into() });
        assert_eq!(
            backend.count(&backend.constant(true)?)?,
            Count { states: all.clone(), nodes: 0 }
        );
        assert_eq!(backend.count(&backend.constant(false)?)?.states, BigUint::ZERO);

        // With complement edges, parity takes half the nodes that the count must report.
        let parity = (0..100).try_fold(backend.constant(false)?, |parity, bit| {
            backend.apply(Operator::Xor, &parity, &backend.cube(&[(20 * bit, true)])?)
        })?;
        assert_eq!(backend.count(&parity)?, Count { states: all >> 1, nodes: 199 });

        let mut random = ChaCha8Rng::seed_from_u64(3);
        for _ in 0..20 {
            let table: Table = Table::random(&[2, 4, 130, 132, 600, 2000, 2198], &mut random);
            let rows: usize = table.rows.iter().filter(|&&row| row).count();
            let states: BigUint = BigUint::from(rows) << (BITS - 7);
            let nodes: u64 = table.nodes().len() as u64;
            assert_eq!(backend.count(&table.build(backend)?)?, Count { states, nodes });
        }
        Ok(())
    });
}

pub fn no_variables_are_allowed<B: BddBackend>() {
    with(&Config::new(0, ROOMY), |backend: &B| {
        let only_state = backend.cube(&[])?;
        let image = backend.next(&only_state, &backend.relation(&only_state, &[])?)?;
        assert_eq!(backend.count(&image)?, Count { states: 1u8.into(), nodes: 0 });
        assert_eq!(backend.pick(&image)?, Some(Vec::new()));
        Ok(())
    });
}
