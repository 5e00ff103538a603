//! Dynamic reordering, on the backends that have it.

use num_bigint::BigUint;

use super::{ROOMY, with};
use crate::{BddBackend, Config, Operator, Reorder, Result, Var, tables};

/// The bits of each of two numbers. Their equality has 3 · 2^BITS nodes while one number follows the
/// other, which makes every package reorder.
const BITS: Var = 17;

/// Says that the two numbers are equal, on their current (0) or their next (1) variables. Bit `i` of
/// the first number is state bit `i`, and the second number follows.
fn equality<B: BddBackend>(backend: &B, next: Var) -> Result<B::Bdd> {
    (0..BITS).try_fold(backend.constant(true)?, |all, bit| {
        let [x, y] = [bit, BITS + bit].map(|bit| backend.variable(2 * bit + next));
        backend.apply(Operator::Diff, &all, &backend.apply(Operator::Xor, &x?, &y?)?)
    })
}

pub fn reordering_changes_sizes_and_no_function<B: BddBackend>() {
    for reorder in [Reorder::Variables, Reorder::Pairs].into_iter().filter(|_| B::reorders()) {
        with::<B>(&Config { reorder, ..Config::new(4 * BITS, ROOMY) }, |backend| {
            let current: Vec<Var> = (0..4 * BITS).step_by(2).collect();
            let (first, second) = current.split_at(BITS as usize);
            // These are made before any variable has moved, and used afterwards.
            let to_next: Vec<(Var, Var)> = current.iter().map(|&var| (var, var + 1)).collect();
            let to_next = backend.renaming(&to_next)?;
            let of_first = backend.variable_set(&tables::variable_set(backend, first)?)?;

            let equal = equality(backend, 0)?;
            let count = backend.count_over(&equal, &current)?;
            assert_eq!(count.states, BigUint::from(1u8) << BITS);
            assert!(count.nodes < 3 << (BITS - 1), "{} nodes under {reorder:?}", count.nodes);
            assert_eq!(backend.support(&equal)?, current);
            assert!(backend.equal(&to_next(&equal)?, &equality(backend, 1)?)?);
            assert_eq!(backend.as_constant(&of_first.exists(&equal)?), Some(true));

            // The only solution in which the first number is all ones has every variable true.
            let ones =
                backend.apply(Operator::And, &equal, &tables::variable_set(backend, first)?)?;
            assert_eq!(backend.pick(&ones)?.as_ref(), Some(&current));
            let rest = backend.exists(&ones, first)?;
            assert!(backend.equal(&rest, &tables::variable_set(backend, second)?)?);
            let simple = backend.simplify(&rest, &equal)?;
            assert!(backend.equal(&backend.apply(Operator::And, &simple, &equal)?, &ones)?);

            let levels = backend.levels()?.expect("a backend that reorders tells its levels");
            let is_paired = levels.chunks(2).all(|pair| pair[1] == pair[0] + 1);
            assert!(!levels.is_sorted() && (is_paired || reorder != Reorder::Pairs), "{levels:?}");
            Ok(())
        });
    }
}
