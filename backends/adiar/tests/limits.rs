//! The engine at its limits, through its public interface.

use std::process::Command;

use strata_adiar::{
    Algorithm, Bdd, BigUint, Engine, Error, MAX_VARIABLES, Node, Options, Relation,
};

fn engine(budget: usize, algorithm: Algorithm) -> Engine {
    let mut options = Options::new(budget);
    options.algorithm = algorithm;
    Engine::with_options(options).unwrap()
}

/// The function that is true for the binary digits of `number` alone.
fn minterm(engine: &Engine, number: u32) -> Bdd {
    engine.cube(&(0..17).map(|var| (var, number >> var & 1 == 1)).collect::<Vec<_>>()).unwrap()
}

#[test]
fn a_hundred_thousand_bdds_live_with_64_open_files() {
    if std::env::var_os("UNDER_ULIMIT").is_none() {
        let mut again = Command::new("sh");
        again
            .args(["-c", "ulimit -n 64 && exec \"$0\" a_hundred_thousand"])
            .env("UNDER_ULIMIT", "1");
        let output = again.arg(std::env::current_exe().unwrap()).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
        return;
    }
    for algorithm in [Algorithm::Sweeps, Algorithm::Hybrid] {
        let engine = engine(48 << 20, algorithm);
        let spare = engine.var(17).unwrap();
        let all: Vec<Bdd> = (0..100_000).map(|n| (minterm(&engine, n) & &spare).unwrap()).collect();
        for (f, number) in all.iter().zip(0..) {
            let digits: u32 = f.pick().unwrap().unwrap().iter().map(|var| 1 << var).sum();
            assert_eq!(digits, number | 1 << 17);
        }
        assert!(algorithm == Algorithm::Hybrid || engine.statistics().spilled_bytes > 0);
    }
}

#[test]
fn too_many_bdds_for_the_budget_is_an_error_that_passes() {
    let engine = engine(1 << 20, Algorithm::Sweeps);
    let mut all = Vec::new();
    let error = (0..100_000).try_for_each(|_| engine.var(3).map(|f| all.push(f))).unwrap_err();
    assert!(matches!(error, Error::OutOfMemory { .. }), "{error}");
    all.truncate(10);
    assert!((&all[0] & &all[9]).unwrap().equals(&engine.var(3).unwrap()).unwrap());
}

#[test]
fn deep_bdds_need_no_deep_stack() {
    std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(extend_a_deep_cube)
        .unwrap()
        .join()
        .unwrap();
}

fn extend_a_deep_cube() {
    const BITS: u32 = 30_000;
    let engine = engine(256 << 20, Algorithm::Hybrid);
    let zeros = engine.cube(&(0..BITS).map(|bit| (2 * bit, false)).collect::<Vec<_>>()).unwrap();
    let flip = engine.cube(&[(2 * BITS - 2, false), (2 * BITS - 1, true)]).unwrap();
    let both = zeros.extend(&Relation::with_support(&flip, [BITS - 1]).unwrap()).unwrap();
    assert_eq!(both.node_count().unwrap(), u64::from(BITS) - 1);
    assert_eq!(both.count(2 * BITS).unwrap(), BigUint::from(2u8) << BITS);
    assert!(engine.statistics().sweep_operations > 0);
}

#[test]
fn a_count_carries_across_its_digits() {
    let engine = engine(16 << 20, Algorithm::Sweeps);
    let zeros = engine.cube(&(0..300).map(|var| (var, false)).collect::<Vec<_>>()).unwrap();
    assert_eq!((!zeros).count(300).unwrap(), (BigUint::from(1u8) << 300) - 1u8);
    let parity = (0..300).try_fold(engine.constant(true), |sum, var| sum ^ engine.var(var)?);
    assert_eq!(parity.unwrap().count(300).unwrap(), BigUint::from(1u8) << 299);
}

#[test]
fn small_results_return_to_the_shared_table() {
    let engine = engine(4 << 20, Algorithm::Hybrid);
    let pair = |bit| (engine.var(bit)? ^ engine.var(bit + 15)?).map(|differ| !differ);
    let equal = (0..15).try_fold(engine.constant(true), |all, bit| all & pair(bit)?).unwrap();
    assert_eq!(equal.node_count().unwrap(), 3 * (1 << 15) - 3);
    let small = equal.exists(1..15).unwrap();
    let before = engine.statistics();
    assert!(before.sweep_operations > 0 && before.depth_first_operations > 0);
    assert_eq!((small ^ pair(0).unwrap()).unwrap().as_constant(), Some(false));
    assert_eq!(engine.statistics().sweep_operations, before.sweep_operations);
}

#[test]
fn a_large_set_moves_into_the_shared_table_only_for_a_local_relation() {
    let engine = engine(256 << 20, Algorithm::Hybrid);
    let pair = |bit: u32| (engine.var(2 * bit)? ^ engine.var(2 * bit + 28)?).map(|differ| !differ);
    let equal = (0..14).try_fold(engine.constant(true), |all, bit| all & pair(bit)?).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    equal.save(file.path(), 56).unwrap();
    let loaded = strata_adiar::BddFile::open(file.path()).unwrap().load(&engine).unwrap();
    for (bits, sweeps, states) in [(28, 1, 1u32 << 28), (2, 0, 1 << 16)] {
        let scramble = Relation::with_support(&engine.constant(true), 0..bits).unwrap();
        let before = engine.statistics().sweep_operations;
        let image = loaded.relnext(&scramble).unwrap();
        assert_eq!(engine.statistics().sweep_operations - before, sweeps);
        assert_eq!(image.count(56).unwrap(), BigUint::from(states) << 28);
    }
}

#[test]
fn misuse_is_refused_with_its_cause() {
    fn refused<T: std::fmt::Debug>(result: strata_adiar::Result<T>, cause: &str) {
        assert!(matches!(&result, Err(Error::Invalid(text)) if text.contains(cause)), "{result:?}");
    }
    refused(Engine::new(1000), "minimum");
    let [engine, other] = [(); 2].map(|()| Engine::new(16 << 20).unwrap());
    let [x0, x1] = [0, 1].map(|var| engine.var(var).unwrap());
    let both = (&x0 & &x1).unwrap();
    refused(&x0 & other.var(0).unwrap(), "different engines");
    refused(engine.var(MAX_VARIABLES), "outside the range");
    refused(x0.shift(-1), "outside the range");
    refused(both.replace(|_| 7), "takes variables 0 and 1 to 7");
    refused(both.replace(|var| MAX_VARIABLES - var), "outside the range");
    refused(other.reorder([&both]), "different engines");
    refused(both.count(1), "variable 1");
    refused(both.evaluate(&[true]), "variable 1");
    refused(both.restrict(&[(0, true), (0, false)]), "both values");
    refused(both.relnext(&Relation::new(&x0).unwrap()), "next-state");
    refused(Relation::with_support(&x1, [1]), "not in its support");
    refused(engine.from_nodes([Node { var: 0, low: 0, high: 2 }]), "forward");
    let nodes = [Node { var: 0, low: 0, high: 1 }, Node { var: 0, low: 0, high: 2 }];
    refused(engine.from_nodes(nodes), "not below");
    let last = engine.var(MAX_VARIABLES - 1).unwrap();
    assert_eq!((last & x0).unwrap().support().unwrap(), [0, MAX_VARIABLES - 1]);
}

/// True when a weighted sum of 64 variables is a multiple of `modulus`.
fn divisible(engine: &Engine, modulus: u64) -> Bdd {
    let node = move |var: u32, sum: u64| {
        let child = |sum: u64| match var {
            63 => u64::from(sum == 0),
            _ => 2 + u64::from(62 - var) * modulus + sum,
        };
        let weight = (u64::from(var) * 7919 + 13).pow(2) % 1009;
        Node { var, low: child(sum), high: child((sum + weight) % modulus) }
    };
    engine
        .from_nodes((0..64).rev().flat_map(|var| (0..modulus).map(move |sum| node(var, sum))))
        .unwrap()
}

#[test]
fn a_product_far_larger_than_the_cache_ends() {
    let count = |budget, algorithm| {
        let engine = engine(budget, algorithm);
        (divisible(&engine, 61) & divisible(&engine, 59)).unwrap().count(64).unwrap()
    };
    let truth = count(64 << 20, Algorithm::Sweeps);
    assert_eq!(
        [count(256 << 20, Algorithm::Hybrid), count(1 << 20, Algorithm::Hybrid)],
        [truth.clone(), truth]
    );
}
