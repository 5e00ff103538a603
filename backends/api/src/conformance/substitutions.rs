//! The operations that a trace adds: support, prepared sets, substitutions and simplifying.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::table::{OPERATORS, Table};
use super::{ROOMY, with};
use crate::{BddBackend, Config, Operator, Var, tables};

/// Every table is over all of these. The gaps show a package that confuses names and positions.
const VARIABLES: [Var; 7] = [0, 1, 2, 4, 5, 7, 8];

fn config() -> Config {
    Config::new(10, ROOMY)
}

/// The bit of a row's number that holds `var`.
fn bit(var: Var) -> usize {
    1 << VARIABLES.iter().filter(|&&other| other > var).count()
}

fn some_variables(random: &mut impl Rng) -> Vec<Var> {
    let share: f64 = [0.15, 0.5, 1.0][random.random_range(0..3)];
    VARIABLES.into_iter().filter(|_| random.random_bool(share)).collect()
}

fn conjunction(vars: &[Var]) -> Table {
    Table::new(&VARIABLES, |row| vars.iter().all(|&var| row & bit(var) != 0))
}

fn exists(f: &Table, vars: &[Var]) -> Table {
    vars.iter().fold(f.clone(), |f, &var| {
        Table::new(&VARIABLES, |row| f.rows[row] | f.rows[row ^ bit(var)])
    })
}

fn compose(f: &Table, functions: &[(Var, Table)]) -> Table {
    Table::new(&VARIABLES, |row| {
        let set = |inner: usize, (var, function): &(Var, Table)| {
            inner & !bit(*var) | if function.rows[row] { bit(*var) } else { 0 }
        };
        f.rows[functions.iter().fold(row, set)]
    })
}

/// Coudert and Madre's restrict on the rows of two tables. `care` has a true row.
fn simplify(f: &[bool], care: &[bool]) -> Vec<bool> {
    if f.len() == 1 {
        return f.to_vec();
    }
    let (low, high) = f.split_at(f.len() / 2);
    let (care_low, care_high) = care.split_at(f.len() / 2);
    if low == high {
        let either: Vec<bool> = care_low.iter().zip(care_high).map(|(a, b)| a | b).collect();
        simplify(low, &either).repeat(2)
    } else if !care_low.contains(&true) {
        simplify(high, care_high).repeat(2)
    } else if !care_high.contains(&true) {
        simplify(low, care_low).repeat(2)
    } else {
        [simplify(low, care_low), simplify(high, care_high)].concat()
    }
}

/// A function of some of the variables, so that a renaming often has unused names to go to.
fn function(random: &mut impl Rng) -> Table {
    let read: usize = some_variables(random).into_iter().map(bit).sum();
    let noise = Table::random(&VARIABLES, random);
    Table::new(&VARIABLES, |row| noise.rows[row & read])
}

pub fn supports_and_variable_sets_match_truth_tables<B: BddBackend>() {
    with(&config(), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(11);
        for var in VARIABLES {
            conjunction(&[var]).assert_is(backend, &backend.variable(var)?)?;
        }
        for round in 0..200 {
            let (f, g) = (function(&mut random), function(&mut random));
            let (first, second) = (f.build(backend)?, g.build(backend)?);
            let operator: Operator = OPERATORS[round % 4];
            let negated = backend.apply_negated(operator, &first, &second)?;
            f.apply(operator, &g).not().assert_is(backend, &negated)?;

            let support: Vec<Var> =
                VARIABLES.into_iter().filter(|&var| exists(&f, &[var]) != f).collect();
            assert_eq!(backend.support(&first)?, support);
            conjunction(&support).assert_is(backend, &backend.support_cube(&first)?)?;

            let vars: Vec<Var> = some_variables(&mut random);
            let set = backend.variable_set(&tables::variable_set(backend, &vars)?)?;
            exists(&f, &vars).assert_is(backend, &set.exists(&first)?)?;
            exists(&f.not(), &vars).not().assert_is(backend, &set.forall(&first)?)?;
            let product: Table = exists(&f.apply(Operator::And, &g), &vars);
            product.assert_is(backend, &set.and_exists(&first, &second)?)?;
            product.assert_is(backend, &backend.and_exists(&first, &second, &vars)?)?;
        }
        Ok(())
    });
}

/// The renamings keep the order, change it, exchange variables, and take two variables to one.
pub fn substitutions_match_truth_tables<B: BddBackend>() {
    with(&config(), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(12);
        for round in 0..150 {
            let mut replaced: Vec<Var> = some_variables(&mut random);
            let mut names: Vec<Var> = replaced.clone();
            names.rotate_left(replaced.len().min(1));
            if round % 2 == 0 {
                names.fill_with(|| VARIABLES[random.random_range(0..VARIABLES.len())]);
            }
            if round % 3 == 0 {
                replaced.reverse();
            }
            let pairs: Vec<(Var, Var)> = replaced.iter().copied().zip(names).collect();
            let variables: Vec<(Var, Table)> =
                pairs.iter().map(|&(old, new)| (old, conjunction(&[new]))).collect();
            let functions: Vec<(Var, Table)> =
                replaced.iter().map(|&var| (var, function(&mut random))).collect();
            let built = functions.iter().map(|(var, table)| Ok((*var, table.build(backend)?)));
            let composition = backend.composition(built.collect::<crate::Result<_>>()?)?;
            let renaming = backend.renaming(&pairs)?;
            let tables: [Table; 3] = [(); 3].map(|()| function(&mut random));
            // The second use of each function finds what the first has left in the caches.
            for f in tables.iter().chain(&tables) {
                let bdd = f.build(backend)?;
                compose(f, &variables).assert_is(backend, &renaming(&bdd)?)?;
                compose(f, &functions).assert_is(backend, &composition(&bdd)?)?;
            }
        }
        Ok(())
    });
}

pub fn simplifying_gives_coudert_and_madres_result<B: BddBackend>() {
    with(&config(), |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(13);
        for _ in 0..600 {
            let (f, care) = (function(&mut random), function(&mut random));
            let expected: Table = match care.as_constant() {
                Some(false) => care.clone(),
                _ => Table { rows: simplify(&f.rows, &care.rows), ..f.clone() },
            };
            assert_eq!(expected.apply(Operator::And, &care), f.apply(Operator::And, &care));
            let result = backend.simplify(&f.build(backend)?, &care.build(backend)?)?;
            expected.assert_is(backend, &result)?;
        }
        Ok(())
    });
}
