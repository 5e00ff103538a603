//! Next, Prev and Extend with relations that have no frame.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::boolean::check_pair;
use super::table::Table;
use super::{ROOMY, with};
use crate::{BddBackend, Config, Direction, Operator, Result, Var};

/// A random relation over `bits` state bits, each of which it reads, writes, both or neither.
pub(super) struct System {
    written: Vec<u32>,
    relation: Table,
    state_variables: Vec<Var>,
}

impl System {
    pub fn random(bits: u32, random: &mut impl Rng) -> Self {
        let [reads, writes]: [f64; 2] =
            [(); 2].map(|()| [0.3, 0.6, 1.0][random.random_range(0..3)]);
        let written: Vec<u32> = (0..bits).filter(|_| random.random_bool(writes)).collect();
        let is_used = |var: &Var| match var % 2 {
            0 => random.random_bool(reads),
            _ => written.contains(&(var / 2)),
        };
        let variables: Vec<Var> = (0..2 * bits).filter(is_used).collect();
        let relation: Table = Table::random(&variables, random);
        Self { written, relation, state_variables: (0..bits).map(|bit| 2 * bit).collect() }
    }

    pub fn prepare<B: BddBackend>(&self, backend: &B) -> Result<B::Relation> {
        backend.relation(&self.relation.build(backend)?, &self.written)
    }

    fn steps(&self, from: usize, to: usize) -> bool {
        let mask = |bit: u32| 1usize << (self.state_variables.len() - 1 - bit as usize);
        let may_change: usize = self.written.iter().map(|&bit| mask(bit)).sum();
        let push = |row: usize, &var: &Var| {
            2 * row + usize::from([from, to][var as usize % 2] & mask(var / 2) != 0)
        };
        (from ^ to) & !may_change == 0
            && self.relation.rows[self.relation.variables.iter().fold(0, push)]
    }

    /// Holds the three products of a random set to a search through all pairs of states.
    pub fn check<B: BddBackend>(
        &self,
        backend: &B,
        relation: &B::Relation,
        random: &mut impl Rng,
    ) -> Result<()> {
        let set: Table = Table::random(&self.state_variables, random);
        let members = || (0..set.rows.len()).filter(|&state| set.rows[state]);
        let next = Table::new(&set.variables, |to| members().any(|from| self.steps(from, to)));
        let prev = Table::new(&set.variables, |from| members().any(|to| self.steps(from, to)));
        let states = set.build(backend)?;
        next.assert_is(backend, &backend.next(&states, relation)?)?;
        prev.assert_is(backend, &backend.prev(&states, relation)?)?;
        set.apply(Operator::Or, &next).assert_is(backend, &backend.extend(&states, relation)?)
    }
}

/// Keeps several relations alive at once, so that a cache which mixes them up shows.
fn check_systems<B: BddBackend>(backend: &B, rounds: usize, random: &mut impl Rng) -> Result<()> {
    for _ in 0..rounds {
        let bits: u32 = random.random_range(1..=backend.config().variables / 2);
        let systems: [System; 4] = [(); 4].map(|()| System::random(bits, random));
        let relations: Vec<B::Relation> =
            systems.iter().map(|system| system.prepare(backend)).collect::<Result<_>>()?;
        for (system, relation) in systems.iter().zip(&relations).cycle().take(12) {
            system.check(backend, relation, random)?;
        }
    }
    Ok(())
}

pub fn products_match_explicit_search<B: BddBackend>() {
    with(&Config::new(12, ROOMY), |backend: &B| {
        check_systems(backend, 100, &mut ChaCha8Rng::seed_from_u64(5))
    });
}

pub fn products_keep_distant_bits<B: BddBackend>() {
    const BITS: u32 = 3000;
    with(&Config::new(2 * BITS, ROOMY), |backend: &B| {
        let state = |ones: &[u32]| {
            backend.cube(&(0..BITS).map(|bit| (2 * bit, ones.contains(&bit))).collect::<Vec<_>>())
        };
        // Moves a token from the second bit to the last, if a bit halfway is set.
        let (from, guard, to) = (1, BITS / 2, BITS - 1);
        let moves = [
            (2 * from, true),
            (2 * from + 1, false),
            (2 * guard, true),
            (2 * to, false),
            (2 * to + 1, true),
        ];
        let relation = backend.relation(&backend.cube(&moves)?, &[from, to])?;
        let (before, after) = (state(&[from, 7, guard])?, state(&[7, guard, to])?);
        let image = backend.next(&before, &relation)?;
        assert!(backend.equal(&image, &after)?);
        assert_eq!(backend.pick(&image)?, Some(vec![14, 2 * guard, 2 * to]));
        assert!(backend.equal(&backend.prev(&after, &relation)?, &before)?);
        assert_eq!(backend.as_constant(&backend.next(&state(&[from])?, &relation)?), Some(false));
        Ok(())
    });
}

pub fn thousands_of_relations_stay_apart<B: BddBackend>() {
    const BITS: u32 = 12;
    with(&Config::new(2 * BITS, ROOMY), |backend: &B| {
        let ones = |bits: &[u32]| {
            backend.cube(&bits.iter().map(|bit| (2 * bit, true)).collect::<Vec<_>>())
        };
        let (state, anything) = (ones(&(0..BITS).collect::<Vec<u32>>())?, backend.constant(true)?);
        for subset in 0..1 << BITS {
            let (written, kept): (Vec<u32>, Vec<u32>) =
                (0..BITS).partition(|bit| subset >> bit & 1 == 1);
            let (relation, expected) = (backend.relation(&anything, &written)?, ones(&kept)?);
            assert!(backend.equal(&backend.next(&state, &relation)?, &expected)?, "{written:?}");
            assert!(backend.equal(&backend.prev(&state, &relation)?, &expected)?, "{written:?}");
        }
        Ok(())
    });
}

pub fn threads_change_no_result<B: BddBackend>() {
    let mut config: Config = Config::new(14, ROOMY);
    config.threads = 2;
    with(&config, |backend: &B| {
        let mut random = ChaCha8Rng::seed_from_u64(6);
        let variables: Vec<Var> = (0..14).collect();
        for _ in 0..6 {
            let [left, right] = [(); 2].map(|()| Table::random(&variables, &mut random));
            check_pair(backend, &left, &right)?;
        }
        check_systems(backend, 8, &mut random)
    });
}

/// A package that says it has a fixed point of its own finds what an explicit search does.
pub fn a_fixed_point_matches_explicit_search<B: BddBackend>() {
    with::<B>(&Config::new(10, ROOMY), |backend| {
        let random = &mut ChaCha8Rng::seed_from_u64(7);
        for _ in 0..40 {
            let systems: [System; 2] = [(); 2].map(|()| System::random(5, random));
            let relations: Vec<B::Relation> =
                systems.iter().map(|system| system.prepare(backend)).collect::<Result<_>>()?;
            let (variables, first) = (&systems[0].state_variables, random.random_range(0..32));
            let start = Table::new(variables, |state| state == first).build(backend)?;
            let search = backend.fixed_point(&start, &relations)?;
            assert_eq!(search.is_some(), B::has_fixed_point());
            let Some(mut search) = search else { return Ok(()) };
            let mut steps: u64 = 4;
            while !search.advance(steps)? {
                steps = steps.saturating_mul(2);
            }
            let (mut seen, mut done) = (vec![first], 0);
            while let Some(&from) = seen.get(done) {
                let is_new = |to: &usize| {
                    !seen.contains(to) && systems.iter().any(|system| system.steps(from, *to))
                };
                let new: Vec<usize> = (0..32).filter(is_new).collect();
                seen.extend(new);
                done += 1;
            }
            Table::new(variables, |state| seen.contains(&state))
                .assert_is(backend, &search.states())?;
        }
        Ok(())
    });
}

/// The same in both directions and inside a set, also after the search is restarted.
pub fn a_fixed_point_stays_inside_its_set<B: BddBackend>() {
    with::<B>(&Config::new(10, ROOMY), |backend| {
        let random = &mut ChaCha8Rng::seed_from_u64(8);
        for direction in [Direction::Forward, Direction::Backward].repeat(10) {
            let systems: [System; 2] = [(); 2].map(|()| System::random(5, random));
            let relations = [&systems[0].prepare(backend)?, &systems[1].prepare(backend)?];
            let joins = |near: usize, far: usize| {
                let (from, to) =
                    if direction == Direction::Forward { (near, far) } else { (far, near) };
                systems.iter().any(|system| system.steps(from, to))
            };
            let (variables, none) = (&systems[0].state_variables, backend.constant(false)?);
            let search = backend.fixed_point_within(&none, &relations, direction, &none)?;
            let Some(mut search) = search else { return Ok(()) };
            for _ in 0..4 {
                let (allowed, first) =
                    (Table::random(variables, random), random.random_range(0..32));
                let start = Table::new(variables, |state| state == first).build(backend)?;
                let within = allowed.build(backend)?;
                if !search.restart(&start, &within)? {
                    let fresh =
                        backend.fixed_point_within(&start, &relations, direction, &within)?;
                    search = fresh.expect("the package has started a search before");
                }
                let mut steps: u64 = 4;
                while !search.advance(steps)? {
                    steps = steps.saturating_mul(2);
                }
                let (mut seen, mut done) =
                    (Vec::from_iter(allowed.rows[first].then_some(first)), 0);
                while let Some(&near) = seen.get(done) {
                    let is_new = |&far: &usize| {
                        allowed.rows[far] && !seen.contains(&far) && joins(near, far)
                    };
                    let new: Vec<usize> = (0..32).filter(is_new).collect();
                    seen.extend(new);
                    done += 1;
                }
                Table::new(variables, |state| seen.contains(&state))
                    .assert_is(backend, &search.states())?;
            }
        }
        Ok(())
    });
}
