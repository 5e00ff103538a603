//! Seeded random programs against truth tables, while the order keeps changing under them.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::table::{ROWS, Table, VARIABLES, bit, mask, subset};
use super::{on_every_engine, random};
use crate::operations::order::evict_all;
use crate::{Bdd, BddFile, BigUint, Dddmp, Engine, Reachability, Relation, Substitution, Var};

type Function = (Bdd, Table);

fn function(engine: &Engine, random: &mut ChaCha8Rng, among: &[Var]) -> Function {
    let vars = subset(random, among.iter().copied());
    let table = Table::random(random, &vars);
    (table.build(engine, random), table)
}

/// Changes the order, or the bodies of the BDDs, in one of the ways that there are.
fn disturb(engine: &Engine, random: &mut ChaCha8Rng) {
    let mut order: Vec<Var> = (0..VARIABLES).collect();
    match random.random_range(0..6) {
        0 => return engine.sift().unwrap(),
        1 => return evict_all(&mut engine.lock().unwrap()).unwrap(),
        2 => {}
        3 => order.as_chunks_mut::<2>().0.shuffle(random),
        _ => {
            order.push(VARIABLES);
            order.shuffle(random);
        }
    }
    engine.set_order(&order).unwrap();
    for (level, var) in (0..).zip(order) {
        assert_eq!((engine.level_of(var).unwrap(), engine.var_at(level).unwrap()), (level, var));
    }
}

fn assignment(row: usize) -> Vec<bool> {
    (0..VARIABLES).map(|var| row & bit(var) != 0).collect()
}

fn row_of(values: &[bool]) -> usize {
    (0..VARIABLES).filter(|&var| values[var as usize]).map(bit).sum()
}

fn operation(engine: &Engine, random: &mut ChaCha8Rng, pool: &[Function]) -> Function {
    let [(f, a), (g, b), (h, c)] = [(); 3].map(|()| pool.choose(random).unwrap());
    let vars = subset(random, 0..VARIABLES);
    let fixed = random.random_range(0..ROWS) & mask(&vars);
    let literals: Vec<_> = vars.iter().map(|&var| (var, fixed & bit(var) != 0)).collect();
    let (result, table) = match random.random_range(0..9) {
        0 => (f ^ !g, Table::new(|row| a.0[row] == b.0[row])),
        1 => (f & g | h, Table::new(|row| a.0[row] && b.0[row] || c.0[row])),
        2 => (f.ite(g, h), Table::new(|row| if a.0[row] { b.0[row] } else { c.0[row] })),
        3 => (f.relprod(g, vars.clone()), Table::new(|row| a.0[row] && b.0[row]).exists(&vars)),
        4 => (f.restrict(&literals), Table::new(|row| a.0[row & !mask(&vars) | fixed])),
        5 => (engine.cube(&literals), Table::new(|row| row & mask(&vars) == fixed)),
        6 => (f.simplify(g) & g, Table::new(|row| a.0[row] && b.0[row])),
        7 => (
            f.replace(|var| VARIABLES - 1 - var),
            Table::new(|row| a.0[usize::from((row as u8).reverse_bits())]),
        ),
        _ => return function(engine, random, &Vec::from_iter(0..VARIABLES)),
    };
    (result.unwrap(), table)
}

fn check_queries((f, a): &Function, seed: u64) {
    a.assert_is(f);
    let solutions = || (0..ROWS).filter(|&row| a.0[row]);
    assert_eq!(f.support().unwrap(), a.support());
    assert_eq!(f.count(VARIABLES).unwrap(), BigUint::from(solutions().count()));
    assert!(a.support().last().is_none_or(|&last| f.count(last).is_err()));
    let set = |row: usize| Vec::from_iter((0..VARIABLES).filter(|&var| row & bit(var) != 0));
    assert_eq!(f.pick().unwrap(), solutions().next().map(set));
    assert_eq!(f.evaluate(&assignment(seed as usize % ROWS)).unwrap(), a.0[seed as usize % ROWS]);
    assert!(f.random_solution(VARIABLES, seed).unwrap().is_none_or(|values| a.0[row_of(&values)]));
    let with = |var: Var| BigUint::from(solutions().filter(|row| row & bit(var) != 0).count());
    assert_eq!(f.counts_by_variable(VARIABLES).unwrap(), Vec::from_iter((0..VARIABLES).map(with)));
    let costs = Vec::from_iter((0..VARIABLES).map(|var| [0.0, bit(var) as f64]));
    let cheapest = solutions().next().map(|row| (assignment(row), row as f64));
    assert_eq!(f.cheapest_solution(&costs).unwrap(), cheapest);
    let weights = Vec::from_iter((0..VARIABLES).map(|var| [1.0, f64::from(var + 2)]));
    let weight = |row: usize| set(row).iter().map(|var| f64::from(var + 2)).product::<f64>();
    assert_eq!(f.weighted_count(&weights).unwrap(), solutions().map(weight).sum::<f64>());
    if let Some((var, low, high)) = f.branch().unwrap() {
        assert_eq!(
            a.support().into_iter().min_by_key(|&v| f.engine.level_of(v).unwrap()),
            Some(var)
        );
        assert!(f.engine.var(var).unwrap().ite(&high, &low).unwrap() == *f);
    }
}

fn programs(engine: &Engine, _cramped: bool) {
    let (random, all) = (&mut random(11), Vec::from_iter(0..VARIABLES));
    let mut pool: Vec<Function> = (0..5).map(|_| function(engine, random, &all)).collect();
    let (first, table) = pool[0].clone();
    let fingerprint = first.fingerprint().unwrap();
    let composition = Substitution::new(engine, &[(5, &first), (2, &!&first)]).unwrap();
    let renaming = Substitution::renaming(engine, [(0, 7), (7, 0)]).unwrap();
    for round in 0..30 {
        let (f, a) = pool.choose(random).unwrap().clone();
        let (cubes, samples) = (f.cubes().unwrap(), f.random_solutions(VARIABLES, round).unwrap());
        disturb(engine, random);
        let mut covered = vec![0; ROWS];
        for cube in cubes.map(Result::unwrap) {
            assert!(cube.is_sorted());
            let has = |row: &usize| cube.iter().all(|&(var, value)| (row & bit(var) != 0) == value);
            (0..ROWS).filter(has).for_each(|row| covered[row] += 1);
        }
        assert_eq!(covered, Vec::from_iter(a.0.iter().map(|&value| i32::from(value))));
        assert!(samples.take(4).all(|values| a.0[row_of(&values.unwrap())]));

        let composed = |row: usize| row & !mask(&[2, 5]) | bit(if table.0[row] { 5 } else { 2 });
        Table::new(|row| a.0[composed(row)]).assert_is(&f.substitute(&composition).unwrap());
        let exchanged = |row: usize| row & 0x7E | row >> 7 | (row & 1) << 7;
        Table::new(|row| a.0[exchanged(row)]).assert_is(&f.substitute(&renaming).unwrap());
        for at in 0..2 {
            pool[(2 * round as usize + at) % 5] = operation(engine, random, &pool);
        }
        pool.iter().for_each(|(g, b)| assert_eq!(*g == f, b.0 == a.0));
        check_queries(pool.choose(random).unwrap(), round);
        assert_eq!(table.build(engine, random).fingerprint().unwrap(), fingerprint);
    }
    pool.iter().for_each(|(f, a)| a.assert_is(f));
    drop((pool, first, composition));
    assert_eq!(engine.live_nodes().unwrap(), 0);
}
on_every_engine!(programs);

fn searches(engine: &Engine, _cramped: bool) {
    let (random, current) = (&mut random(12), Vec::from_iter((0..VARIABLES).step_by(2)));
    let states = || (0..ROWS).filter(|row| row & !mask(&current) == 0);
    for _ in 0..16 {
        let written = subset(random, 0..VARIABLES / 2);
        let allowed = (0..VARIABLES).filter(|var| var % 2 == 0 || written.contains(&(var / 2)));
        let (bdd, r) = function(engine, random, &Vec::from_iter(allowed));
        let (set, s) = function(engine, random, &current);
        let kept = mask(&current) & !mask(&Vec::from_iter(written.iter().map(|bit| 2 * bit)));
        let step = |from: usize, to: usize| {
            let (from, to) = (from & mask(&current), to & mask(&current));
            (from ^ to) & kept == 0 && r.0[from | to >> 1]
        };
        let next = |s: &Table| Table::new(|to| states().any(|from| s.0[from] && step(from, to)));
        let relation = [match kept {
            0 => Relation::new(&bdd).unwrap(),
            _ => Relation::with_support(&bdd, written.iter().copied()).unwrap(),
        }];
        let mut search = Reachability::forward(&set, &relation, None).unwrap();
        disturb(engine, random);
        next(&s).assert_is(&set.relnext(&relation[0]).unwrap());
        Table::new(|from| states().any(|to| s.0[to] && step(from, to)))
            .assert_is(&set.relprev(&relation[0]).unwrap());
        assert!(engine.var(3).unwrap().relnext(&relation[0]).is_err());
        let mut steps: u64 = 1;
        while !search.advance(steps).unwrap() {
            disturb(engine, random);
            steps *= 4;
        }
        let extend = |s: Table, _| Table(s.0.iter().zip(next(&s).0).map(|(a, b)| a | b).collect());
        states().fold(s, extend).assert_is(&search.states());
    }
}
on_every_engine!(searches);

#[test]
fn files_and_found_orders_go_by_variables() {
    let (random, all) = (&mut random(13), Vec::from_iter(0..VARIABLES));
    let (engine, other) = (Engine::new(16 << 20).unwrap(), Engine::new(16 << 20).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    for _ in 0..12 {
        let [(f, a), (g, b)] = [(); 2].map(|()| function(&engine, random, &all));
        disturb(&engine, random);
        disturb(&other, random);
        f.save(&path, VARIABLES).unwrap();
        a.assert_is(&BddFile::open(&path).unwrap().load(&other).unwrap());
        Dddmp::new(vec![f.clone(), g], VARIABLES).save(&path).unwrap();
        let loaded = Dddmp::load(&other, &path).unwrap().roots;
        [a, b].iter().zip(&loaded).for_each(|(table, root)| table.assert_is(root));

        let reordering = engine.reorder([&f]).unwrap();
        let renamed = &reordering.bdds()[0];
        assert!(renamed.node_count().unwrap() <= f.node_count().unwrap());
        assert_eq!(f.replace(|var| reordering.new_var(var)).unwrap(), *renamed);
        assert_eq!(renamed.replace(|var| reordering.old_var(var)).unwrap(), f);
    }
}
