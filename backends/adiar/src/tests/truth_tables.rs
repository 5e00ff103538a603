//! Every operation against truth tables.

use rand::Rng;

use super::table::{ROWS, Table, VARIABLES, bit, mask, subset};
use super::{on_every_engine, random};
use crate::{Algorithm, Bdd, BigUint, Engine, Relation, Substitution, Var};

/// A hybrid engine with room must have done everything depth-first. On other engines, a forced
/// strategy that gives up is an error already.
fn assert_no_fallback(engine: &Engine) {
    if engine.0.algorithm == Algorithm::Hybrid && engine.0.tuning.table_bytes > 1 << 20 {
        let statistics = engine.statistics();
        assert_eq!((statistics.sweep_operations, statistics.sweeps), (0, 0));
    }
}

fn operators(engine: &Engine, _cramped: bool) {
    let random = &mut random(1);
    for operator in 0..64 {
        let tables = [(); 3].map(|()| {
            let vars = subset(random, 0..VARIABLES);
            Table::random(random, &vars)
        });
        let [a, b, c] = &tables;
        let [f, g, h] = tables.each_ref().map(|table| table.build(engine, random));
        let value = |x, y| operator >> (2 * u8::from(x) + u8::from(y)) & 1 == 1;
        let result = f.apply(&g, value).unwrap();
        Table::new(|row| value(a.0[row], b.0[row])).assert_is(&result);
        Table::new(|row| value(a.0[row], a.0[row])).assert_is(&f.apply(&f, value).unwrap());
        Table::new(|row| value(a.0[row], b.0[row]) == c.0[row]).assert_is(&(!result ^ &h).unwrap());
        Table::new(|row| if a.0[row] { b.0[row] } else { c.0[row] })
            .assert_is(&f.ite(&g, &h).unwrap());

        Table::new(|row| !a.0[row] || b.0[row]).assert_is(&f.implies(&g).unwrap());
        Table::new(|row| a.0[row] == b.0[row]).assert_is(&f.iff(&g).unwrap());
        Table::new(|row| a.0[row] == b.0[row]).assert_is(&f.ite(&g, &!&g).unwrap());
        Table::new(|row| a.0[row] || c.0[row]).assert_is(&f.ite(&f, &h).unwrap());

        let vars = subset(random, 0..VARIABLES);
        let over = || vars.iter().copied();
        a.exists(&vars).assert_is(&f.exists(over()).unwrap());
        Table::new(|row| !a.0[row]).exists(&vars).assert_is(&!f.forall(over()).unwrap());
        Table::new(|row| a.0[row] && b.0[row])
            .exists(&vars)
            .assert_is(&f.relprod(&g, over()).unwrap());

        let fixed = random.random_range(0..ROWS) & mask(&vars);
        let literals: Vec<_> = over().map(|var| (var, fixed & bit(var) != 0)).collect();
        Table::new(|row| a.0[row & !mask(&vars) | fixed])
            .assert_is(&f.restrict(&literals).unwrap());
        Table::new(|row| row & mask(&vars) == fixed).assert_is(&engine.cube(&literals).unwrap());
    }
    assert_no_fallback(engine);
}
on_every_engine!(operators);

fn substitutions(engine: &Engine, _cramped: bool) {
    let random = &mut random(4);
    for _ in 0..60 {
        let mut function = || {
            let vars = subset(random, 0..VARIABLES);
            let table = Table::random(random, &vars);
            (table.build(engine, random), table)
        };
        let (f, a) = function();
        let all: Vec<(Bdd, Table)> = (0..VARIABLES).map(|_| function()).collect();
        let mut vars = subset(random, (0..VARIABLES).rev());
        vars.truncate(random.random_range(1..=VARIABLES) as usize);
        let values = |row: usize| -> usize {
            vars.iter().filter(|&&var| all[var as usize].1.0[row]).map(|&var| bit(var)).sum()
        };
        let pairs: Vec<_> = vars.iter().map(|&var| (var, &all[var as usize].0)).collect();
        Table::new(|row| a.0[row & !mask(&vars) | values(row)])
            .assert_is(&f.compose(&pairs).unwrap());

        // The new names may repeat, or be those of variables that stay.
        let names: Vec<(Var, Var)> =
            vars.iter().map(|&var| (var, random.random_range(0..VARIABLES))).collect();
        let renamed = |row: usize| -> usize {
            names.iter().filter(|(_, new)| row & bit(*new) != 0).map(|&(old, _)| bit(old)).sum()
        };
        let renaming = Substitution::renaming(engine, names.iter().copied()).unwrap();
        let composition = Substitution::new(engine, &pairs).unwrap();
        for (g, b) in &all[..3] {
            Table::new(|row| b.0[row & !mask(&vars) | renamed(row)])
                .assert_is(&g.substitute(&renaming).unwrap());
            Table::new(|row| b.0[row & !mask(&vars) | values(row)])
                .assert_is(&g.substitute(&composition).unwrap());

            let simplified = f.simplify(g).unwrap();
            match b.0.contains(&true) {
                true => Table(Table::simplified(&a.0, &b.0)).assert_is(&simplified),
                false => b.assert_is(&simplified),
            }
            Table::new(|row| a.0[row] && b.0[row]).assert_is(&(simplified & g).unwrap());
        }
    }
    assert_no_fallback(engine);
}
on_every_engine!(substitutions);

fn queries(engine: &Engine, _cramped: bool) {
    let random = &mut random(2);
    for _ in 0..40 {
        let vars = subset(random, 0..VARIABLES);
        let [a, b] = [(); 2].map(|()| Table::random(random, &vars));
        let (f, g) = (a.build(engine, random), b.build(engine, random));
        let f = if random.random() { f } else { (&f | (&f & &g).unwrap()).unwrap() };
        assert_eq!(f.equals(&g).unwrap(), a.0 == b.0);
        assert!(f.equals(&a.build(engine, random)).unwrap() && !f.equals(&!&f).unwrap());
        // Flipping a variable keeps the size, so only the shape can tell these apart.
        let flipped = Table::new(|row| a.0[row ^ bit(vars.last().map_or(0, |&var| var))]);
        for _ in 0..4 {
            let [f, g] = [&a, &flipped].map(|table| table.build(engine, random));
            assert_eq!(f.equals(&g).unwrap(), a.0 == flipped.0);
        }
        assert_eq!(f.support().unwrap(), a.support());
        let tested = mask(&a.support());
        Table::new(|row| row & tested == tested).assert_is(&f.support_cube().unwrap());
        let count = a.0.iter().filter(|&&value| value).count();
        assert_eq!(f.count(VARIABLES + 200).unwrap(), BigUint::from(count) << 200);
        assert_eq!(f.count(VARIABLES).unwrap(), BigUint::from(count));
        let set =
            |row: usize| (0..VARIABLES).filter(|&var| row & bit(var) != 0).collect::<Vec<_>>();
        assert_eq!(f.pick().unwrap(), a.0.iter().position(|&value| value).map(set));
        let row = random.random_range(0..ROWS);
        let assignment: Vec<bool> = (0..VARIABLES).map(|var| row & bit(var) != 0).collect();
        assert_eq!(f.evaluate(&assignment).unwrap(), a.0[row]);

        let support = a.support();
        let packed = |var| support.binary_search(&var).unwrap() as Var;
        let spread = |row: usize| {
            support.iter().filter(|&&v| row & bit(packed(v)) != 0).map(|&v| bit(v)).sum::<usize>()
        };
        Table::new(|row| a.0[spread(row)]).assert_is(&f.replace(packed).unwrap());
        let reversed = Table::new(|row| a.0[usize::from((row as u8).reverse_bits())]);
        reversed.assert_is(&f.replace(|var| VARIABLES - 1 - var).unwrap());
    }
    assert_no_fallback(engine);
}
on_every_engine!(queries);

fn images(engine: &Engine, _cramped: bool) {
    let random = &mut random(3);
    let current: Vec<Var> = (0..VARIABLES).step_by(2).collect();
    let states = || (0..ROWS).filter(|row| row & !mask(&current) == 0);
    for _ in 0..80 {
        let written = subset(random, 0..VARIABLES / 2);
        let allowed = (0..VARIABLES).filter(|var| var % 2 == 0 || written.contains(&(var / 2)));
        let (r_vars, s_vars) = (subset(random, allowed), subset(random, current.iter().copied()));
        let (r, s) = (Table::random(random, &r_vars), Table::random(random, &s_vars));
        let kept: usize =
            (0..VARIABLES / 2).filter(|b| !written.contains(b)).map(|b| bit(2 * b)).sum();
        let step = |from: usize, to: usize| (from ^ to) & kept == 0 && r.0[from | to >> 1];
        let next =
            Table::new(|to| states().any(|from| s.0[from] && step(from, to & mask(&current))));
        let prev = Table::new(|from| states().any(|to| s.0[to] && step(from & mask(&current), to)));

        let (set, bdd) = (s.build(engine, random), r.build(engine, random));
        let relation = match kept {
            0 => Relation::new(&bdd).unwrap(),
            _ => Relation::with_support(&bdd, written.iter().copied()).unwrap(),
        };
        next.assert_is(&set.relnext(&relation).unwrap());
        prev.assert_is(&set.relprev(&relation).unwrap());
        Table::new(|row| s.0[row] || next.0[row]).assert_is(&set.extend(&relation).unwrap());
    }
    assert_no_fallback(engine);
}
on_every_engine!(images);
