//! The operations on BDDs that are several times larger than the budget.

use strata_adiar::{Algorithm, Bdd, BigUint, Engine, Error, Options, Result, Statistics};

const BITS: u32 = 18;
const BUDGET: usize = 2 << 20;

fn engine(algorithm: Algorithm) -> Engine {
    let mut options = Options::new(BUDGET);
    options.algorithm = algorithm;
    Engine::with_options(options).unwrap()
}

/// Whether each of `bits` has the same value in two words that lie one after the other.
fn equal_in(engine: &Engine, mut bits: impl Iterator<Item = u32>) -> Result<Bdd> {
    let same = |bit| engine.var(bit)?.iff(&engine.var(bit + BITS)?);
    bits.try_fold(engine.constant(true), |all, bit| all & same(bit)?)
}

/// The result of `operation`, and the sweeps that it took.
fn counting_sweeps<T>(engine: &Engine, operation: impl FnOnce() -> Result<T>) -> (T, u64) {
    let Statistics { sweeps, .. } = engine.statistics();
    (operation().unwrap(), engine.statistics().sweeps - sweeps)
}

#[test]
fn each_is_one_pass_on_bdds_beyond_the_budget() -> Result<()> {
    let engine = engine(Algorithm::Hybrid);
    let (all, but_last) = (equal_in(&engine, 0..BITS)?, equal_in(&engine, 0..BITS - 1)?);
    assert!(8 * all.node_count()? > 2 * BUDGET as u64);
    let (x, y) = (engine.var(BITS - 1)?, engine.var(2 * BITS - 1)?);

    // One pass is a sweep down and a Reduce.
    let (high, sweeps) = counting_sweeps(&engine, || all.restrict(&[(BITS - 1, true)]));
    assert_eq!(sweeps, 2);
    assert!(high.equals(&(&but_last & &y)?)?);
    let low = all.restrict(&[(BITS - 1, false)])?;
    let (again, sweeps) = counting_sweeps(&engine, || x.ite(&high, &low));
    assert_eq!(sweeps, 2);
    drop((high, low));
    assert_eq!(again.count(2 * BITS)?, BigUint::from(1u32 << BITS));
    assert_eq!(counting_sweeps(&engine, || again.equals(&all)), (true, 1));
    drop(again);

    let (merged, sweeps) = counting_sweeps(&engine, || all.compose(&[(BITS - 1, &y)]));
    assert!(sweeps == 2 && merged.equals(&but_last)?);
    drop(merged);
    assert!(all.compose(&[(BITS - 1, &y), (2 * BITS - 1, &x)])?.equals(&all)?);
    // This has the same number of nodes on every level.
    let flipped = all.compose(&[(2 * BITS - 1, &!&y)])?;
    assert_eq!(counting_sweeps(&engine, || flipped.equals(&all)), (false, 1));
    assert_eq!(all.implies(&but_last)?.as_constant(), Some(true));
    assert!(engine.statistics().peak_disk_bytes > 10 * BUDGET as u64);
    Ok(())
}

#[test]
fn equals_stops_where_an_xor_would_grow() -> Result<()> {
    // Both have the same number of nodes on every level, but pair the bits differently.
    let engine = engine(Algorithm::Sweeps);
    let reversed = |bit| engine.var(bit)?.iff(&engine.var(2 * BITS - 1 - bit)?);
    let f = equal_in(&engine, 0..BITS)?;
    let g = (0..BITS).try_fold(engine.constant(true), |all, bit| all & reversed(bit)?)?;
    let before = engine.statistics().nodes_processed;
    assert!(f.node_count()? == g.node_count()? && !f.equals(&g)?);
    assert!(engine.statistics().nodes_processed - before < f.node_count()?);
    Ok(())
}

#[test]
fn a_bad_substitution_is_refused() -> Result<()> {
    let [engine, other] = [(); 2].map(|()| engine(Algorithm::Hybrid));
    let (x, foreign) = (engine.var(0)?, other.var(0)?);
    for (result, cause) in [
        (x.compose(&[(0, &x), (0, &x)]), "variable 0 is given two"),
        (x.compose(&[(0, &foreign)]), "different engines"),
        (x.compose(&[(u32::MAX, &x)]), "outside the range"),
        (engine.constant(true).ite(&x, &foreign), "different engines"),
    ] {
        assert!(matches!(&result, Err(Error::Invalid(text)) if text.contains(cause)), "{result:?}");
    }
    Ok(())
}
