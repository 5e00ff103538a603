//! Weighted counts, counts by variable, cheapest solutions and many samples, against truth tables
//! on every kind of engine.

use std::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;
use rand::Rng;

use super::skipping::{skipping_nodes, streaming};
use super::solutions::{VARIABLES, functions, row_of, table};
use super::{cramped, on_every_engine, random, random_nodes};
use crate::{Algorithm, Bdd, Engine, Error, Result, Var};

/// A pair of small whole numbers for each variable, with which an `f64` computes exactly. Some are
/// negative or zero, and the two of a variable may cancel.
fn pairs(seed: u64, variables: u32) -> Vec<[f64; 2]> {
    let mut random = random(seed);
    (0..variables).map(|_| [(); 2].map(|()| random.random_range(-2..4).into())).collect()
}

fn samples(f: &Bdd, variables: u32, count: usize) -> Result<Vec<Vec<bool>>> {
    f.random_solutions(variables, 7)?.take(count).collect()
}

/// `same` is the same function in another engine.
fn compare(f: &Bdd, truth: &[bool], same: &Bdd, seeds: u64) -> Result<()> {
    let variables = truth.len().ilog2();
    let values = |row: usize| Vec::from_iter((0..variables).map(|var| row >> var & 1 == 1));
    let mut solutions: Vec<Vec<bool>> =
        (0..truth.len()).filter(|&row| truth[row]).map(values).collect();
    solutions.sort();
    let where_true = |var: usize| solutions.iter().filter(|values| values[var]).count().into();
    let counts: Vec<BigUint> = (0..variables as usize).map(where_true).collect();
    assert_eq!(f.counts_by_variable(variables)?, counts);
    let fair = f.probability(&vec![0.5; variables as usize])?;
    assert_eq!(fair, solutions.len() as f64 / truth.len() as f64);
    for pairs in (0..seeds).map(|seed| pairs(seed, variables)) {
        let own = |values: &[bool]| {
            Vec::from_iter(values.iter().zip(&pairs).map(|(&value, pair)| pair[usize::from(value)]))
        };
        let weights = solutions.iter().map(|values| own(values).iter().product::<f64>());
        assert_eq!(f.weighted_count(&pairs)?, weights.sum::<f64>(), "{pairs:?}");
        let costs =
            solutions.iter().map(|values| (values.clone(), own(values).iter().sum::<f64>()));
        let cheapest = costs.reduce(|best, next| if next.1 < best.1 { next } else { best });
        assert_eq!(f.cheapest_solution(&pairs)?, cheapest, "{pairs:?}");
    }
    let drawn = samples(f, variables, 40)?;
    assert_eq!(drawn.len(), if solutions.is_empty() { 0 } else { 40 });
    assert!(drawn.iter().all(|values| truth[row_of(values)]));
    assert_eq!(drawn, samples(same, variables, 40)?);
    Ok(())
}

fn match_truth_tables(engine: &Engine, is_cramped: bool) {
    let other = Engine::new(16 << 20).unwrap();
    for ((f, truth), (same, _)) in functions(engine).into_iter().zip(functions(&other)) {
        compare(&f, &truth, &same, 12).unwrap();
    }
    if is_cramped {
        let nodes = random_nodes(&mut random(4), &Vec::from_iter(0..16), 3000);
        let [f, same] = [engine, &other].map(|engine| engine.from_nodes(nodes.clone()).unwrap());
        let splits = || engine.0.counters.splits.each_ref().map(|count| count.load(Relaxed));
        let (before, spilled) = (splits(), engine.statistics().spilled_bytes);
        compare(&f, &table(&nodes, 16), &same, 2).unwrap();
        assert!(engine.statistics().spilled_bytes > spilled);
        assert!(splits()[0] > before[0] && splits()[2] > before[2]);
    }
}
on_every_engine!(match_truth_tables);

/// The counts have more digits than one pass gives, and many arcs wait in buckets.
#[test]
fn long_counts_by_variable_match_a_count_for_each() -> Result<()> {
    const LEVELS: u32 = 600;
    let eager = streaming(|tuning| (tuning.patience, tuning.fewest_waiting) = (1, 2));
    let hybrid = Engine::new(64 << 20)?;
    let nodes = skipping_nodes(3, LEVELS);
    let (f, swept) = (hybrid.from_nodes(nodes.clone())?, eager.from_nodes(nodes)?);
    assert!(f.support()?.len() > 260);
    let count = |var: Var| (&f & hybrid.var(var)?)?.count(LEVELS + 1);
    let counts: Vec<BigUint> = (0..=LEVELS).map(count).collect::<Result<_>>()?;
    let waited = eager.0.counters.splits[3].load(Relaxed);
    for f in [&f, &swept] {
        assert_eq!(f.counts_by_variable(LEVELS + 1)?, counts);
    }
    assert!(eager.0.counters.splits[3].load(Relaxed) > waited, "no request waited");
    let costs = pairs(1, LEVELS);
    let weights = Vec::from_iter(costs.iter().map(|pair| pair.map(|cost| 0.3 + cost.abs() / 7.0)));
    assert_eq!(f.weighted_count(&weights)?, swept.weighted_count(&weights)?);
    assert_eq!(f.cheapest_solution(&costs)?, swept.cheapest_solution(&costs)?);
    assert_eq!(samples(&f, LEVELS, 20)?, samples(&swept, LEVELS, 20)?);
    Ok(())
}

#[test]
fn weights_may_leave_the_range_of_a_float_on_the_way() -> Result<()> {
    let engine = Engine::new(16 << 20)?;
    let all = engine.cube(&Vec::from_iter((0..40).map(|var| (var, true))))?;
    let weight = |var: u32| [1.0, if var < 20 { 2f64.powi(-900) } else { 2f64.powi(900) }];
    let weights: Vec<[f64; 2]> = (0..40).map(weight).collect();
    assert_eq!(all.weighted_count(&weights)?, 1.0);
    assert_eq!(engine.constant(true).weighted_count(&weights)?, f64::INFINITY);
    assert_eq!(all.probability(&[1e-10; 40])?, 0.0);
    let least = f64::from_bits(1);
    assert_eq!(engine.var(0)?.weighted_count(&[[1.0, least]])?, least);
    // A small probability is not computed as one minus a large one.
    let rare = (engine.var(0)? | engine.var(1)?)?.probability(&[1e-30, 2e-30])?;
    assert!((rare / 3e-30 - 1.0).abs() < 1e-14, "{rare}");
    Ok(())
}

#[test]
fn many_samples_are_uniform_and_take_one_count() -> Result<()> {
    let engine = cramped(Algorithm::Sweeps, |_| {});
    for (f, truth) in functions(&engine).into_iter().skip(1).take(5) {
        let solutions = truth.iter().filter(|&&value| value).count();
        let drawn = f.random_solutions(VARIABLES, 1)?;
        let (mut hits, work) = (vec![0.0; truth.len()], engine.statistics().nodes_processed);
        for values in drawn.take(100 * solutions) {
            hits[row_of(&values?)] += 1.0;
        }
        assert_eq!(engine.statistics().nodes_processed, work);
        let of_solutions = hits.iter().zip(&truth).filter(|(_, value)| **value);
        let chi_squared: f64 = of_solutions.map(|(hits, _)| (hits - 100f64).powi(2) / 100.0).sum();
        let freedom = solutions as f64 - 1.0;
        assert!((chi_squared - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(), "{chi_squared}");
    }
    Ok(())
}

#[test]
fn samples_go_on_after_a_cancellation() -> Result<()> {
    let engine = Engine::new(16 << 20)?;
    let f = engine.from_nodes(random_nodes(&mut random(1), &Vec::from_iter(0..12), 40))?;
    let (mut drawn, monitor) = (f.random_solutions(12, 7)?, engine.monitor());
    for expected in samples(&f, 12, 10)? {
        monitor.cancel();
        assert!(matches!(drawn.next(), Some(Err(Error::Cancelled))));
        monitor.resume();
        assert_eq!(drawn.next().transpose()?, Some(expected));
    }
    Ok(())
}

#[test]
fn bad_numbers_are_refused() {
    fn refused<T: std::fmt::Debug>(result: Result<T>, cause: &str) {
        assert!(matches!(&result, Err(Error::Invalid(text)) if text.contains(cause)), "{result:?}");
    }
    for engine in [Engine::new(16 << 20).unwrap(), streaming(|_| {})] {
        let f = engine.var(1).unwrap();
        refused(f.weighted_count(&[[1.0; 2]]), "variable 1 is not among");
        refused(f.cheapest_solution(&[[1.0; 2]]), "variable 1 is not among");
        refused(f.counts_by_variable(1), "variable 1 is not among");
        refused(f.random_solutions(1, 0), "variable 1 is not among");
        refused(f.counts_by_variable(u32::MAX), "more than the limit");
        refused(f.weighted_count(&[[1.0; 2], [0.0, f64::NAN]]), "variable 1 has the weight NaN");
        refused(f.cheapest_solution(&[[f64::INFINITY; 2]; 2]), "variable 0 has the cost inf");
        refused(f.cheapest_solution(&[[f64::MAX; 2]; 2]), "too large");
        refused(f.probability(&[0.5, 1.5]), "variable 1 has the chance 1.5");
        refused(f.probability(&[f64::NAN, 0.5]), "variable 0 has the chance NaN");
    }
}
