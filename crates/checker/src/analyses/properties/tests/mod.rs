//! Holds verdicts and witnesses to explicit search, on seeded random models and formulas.

mod large;
mod models;
mod oracle;

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strata_api::engine::{Hybrid, Strata};
use strata_api::{BddBackend, Result};
use strata_libbdd::LibBdd;
use strata_models::formula::Connective;
use strata_models::property::{Ctl, Paths};

use self::models::Case;
use self::oracle::Expected;
use super::evaluation::Evaluation;
use super::task::Task;
use super::{Question, Verdict, check, start};
use crate::analyses::context::Context;
use crate::analyses::reached::Reached;
use crate::analyses::witness::{Goal, Witness};
use crate::search::{PreparedModel, Purpose, Search, explore};
use crate::{Order, Partition, Resources, Strategy};

type Ours = Strata<Hybrid>;

const SPARE_BYTES: usize = 4 << 20;

fn resources() -> Resources {
    Resources::new(32 << 20)
}

/// Runs `test` on the cases of some seeds, which go through all orders and take any other settings.
fn for_cases(
    seeds: std::ops::Range<u64>,
    test: impl Fn(&Case, &mut PreparedModel, &mut ChaCha8Rng),
) {
    for seed in seeds {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let make = if seed % 3 == 0 { Case::network } else { Case::net };
        let is_telling = |case: &Case| case.states.len() > 3 || seed % 8 == 0;
        let case = std::iter::repeat_with(|| make(random)).flatten().find(is_telling).unwrap();
        let mut settings = case.settings.clone();
        let order = Order::FOR_MODELS[seed as usize / 2 % Order::FOR_MODELS.len()];
        settings.order = Some(if seed % 2 == 0 { order } else { Order::Sliced });
        settings.strategy = Some(Strategy::ALL[random.random_range(0..Strategy::ALL.len())]);
        settings.partition =
            if random.random_ratio(1, 4) { Partition::Joint } else { Partition::Disjoint };
        settings.auto = random.random();
        println!("seed {seed}");
        let prepared =
            PreparedModel::new(case.model.clone(), None, settings, Purpose::Analysis, &resources());
        test(&case, &mut prepared.unwrap(), random);
    }
}

/// Runs `work` on the reachable states.
fn on_all(
    prepared: &mut PreparedModel,
    spare_bytes: usize,
    mut work: impl FnMut(&Context<Ours>, &<Ours as BddBackend>::Bdd) -> Result<()> + Send,
) {
    let outcome = explore::<Ours>(prepared, &resources(), &mut |encoded, system, states| {
        Context::with(encoded, &system, &resources(), spare_bytes, |context| work(context, states))
    });
    outcome.unwrap();
}

fn asked(expected: &[Expected]) -> Vec<Question> {
    expected.iter().map(|it| it.question.clone()).collect()
}

/// Each question must have its one right verdict, and a shortest witness exactly where one is due.
fn assert_right(case: &Case, expected: &[Expected], verdicts: &[Verdict]) {
    for (at, Expected { question, value, path }) in expected.iter().enumerate() {
        let own: Vec<&Verdict> = verdicts.iter().filter(|it| it.question == at).collect();
        assert_eq!(own.len(), 1 + usize::from(path.is_some()), "{question:?}");
        assert!(own.iter().all(|verdict| verdict.value == *value), "{question:?} is {value}");
        if let Some(sets) = path {
            let witness = own[1].witness.as_ref().unwrap();
            assert_eq!(
                (case.detour(witness, sets), witness.is_shortest()),
                (0, true),
                "{question:?}"
            );
        }
    }
}

#[test]
fn verdicts_and_witnesses_match_explicit_search() {
    for_cases(0..150, |case, prepared, random| {
        let (expected, mut verdicts) = (case.questions(random), Vec::new());
        let run = if random.random() { check::<Ours> } else { check::<LibBdd> };
        run(prepared, &resources(), &asked(&expected), true, &mut |it| verdicts.push(it)).unwrap();
        assert_right(case, &expected, &verdicts);
    });
}

#[test]
fn the_complete_set_alone_gives_the_same_with_much_little_or_no_spare_memory() {
    for_cases(1000..1150, |case, prepared, random| {
        let (expected, mut verdicts) = (case.questions(random), Vec::new());
        let mut report = |verdict| verdicts.push(verdict);
        let mut rounds = start(prepared, &asked(&expected), true, &mut report).unwrap();
        let spare_bytes = [0, 8 << 10, SPARE_BYTES][random.random_range(0..3)];
        on_all(prepared, spare_bytes, |context, states| rounds.on_all(context, states));
        assert_right(case, &expected, &verdicts);
    });
}

#[test]
fn a_part_of_the_states_gives_no_wrong_verdict_even_if_places_are_too_narrow() {
    let answered = std::cell::Cell::new(0);
    for_cases(2000..2150, |case, prepared, random| {
        let (expected, mut verdicts) = (case.questions(random), Vec::new());
        let mut report = |verdict| verdicts.push(verdict);
        let mut rounds = start(prepared, &asked(&expected), false, &mut report).unwrap();
        let mut model = prepared.model().clone();
        if model.is_net() {
            model.limits.clear();
            model.variables.iter_mut().for_each(|place| place.max = place.initial.unwrap());
        }
        let (order, growth): (Vec<u32>, u32) =
            ((0..model.variables.len() as u32).collect(), random.random_range(0..6));
        let condition = case
            .settings
            .init
            .as_ref()
            .map(|text| strata_models::initial_formula(text, &model).unwrap());
        let encoded =
            crate::encode::EncodedModel::new(&model, &order, condition.as_ref(), &case.settings)
                .unwrap();
        let outcome = crate::environment::run_backend(
            &resources(),
            encoded.variables(),
            |backend: &LibBdd| {
                let system = encoded.system(backend, encoded.causality())?;
                let mut search =
                    Search::new(&system, encoded.initial(backend)?, Strategy::Chaining);
                (0..growth).try_for_each(|_| search.grow().map(drop))?;
                // With no spare memory there are next to no samples, so the search's part has to answer.
                Context::with(&encoded, &system, &resources(), 0, |context| {
                    rounds.on_part(context, &search.reached, Duration::from_secs(60))
                })
            },
        );
        outcome.unwrap();
        answered.set(answered.get() + verdicts.len());
        for Verdict { question, value, .. } in verdicts {
            assert_eq!(value, expected[question].value, "{:?}", expected[question].question);
        }
    });
    assert!(answered.get() > 150 * 5, "{answered:?}");
}

#[test]
fn the_searches_for_a_path_of_any_length_find_one() {
    for_cases(3000..3100, |case, prepared, random| {
        let mut postfix: Vec<Ctl> = Vec::new();
        let has_hold = random.random();
        (0..1 + usize::from(has_hold)).for_each(|_| case.formula(random, 1, &mut postfix));
        postfix.push(if has_hold {
            Ctl::Until(Paths::Exists)
        } else {
            Ctl::Finally(Paths::Exists)
        });
        postfix.push(Ctl::Not);
        let Expected { question, path, .. } = case.expect(postfix);
        let task = Task::new(&question, prepared.model()).unwrap();
        let formula = task.formula().unwrap();
        let until = formula.witnessed(false).unwrap();
        on_all(prepared, SPARE_BYTES, |context, states| {
            let (reached, known) = (&Reached::new(context, states.clone(), true)?, &mut Vec::new());
            let mut evaluation =
                Evaluation::new(formula, reached, known, (1, Duration::from_secs(600)))?;
            let (hold, ends) =
                (evaluation.everywhere(until.hold)?, evaluation.everywhere(until.goal)?);
            let ends_among = &|states: &_| context.system.intersection(states, &ends.surely);
            let goal = Goal { reached, through: has_hold.then_some(&hold.surely), ends_among };
            for found in [goal.guided()?, goal.chained()?] {
                assert_eq!(found.is_some(), path.is_some());
                if let Some((found, sets)) = found.zip(path.as_ref()) {
                    case.detour(&Witness::replay(&found, &goal, &|_, _| true)?, sets);
                    assert!(Witness::replay(&found, &goal, &|_, is_last| !is_last).is_err());
                }
            }
            Ok(())
        });
    });
}

#[test]
fn deep_nesting_overflows_no_stack() {
    for_cases(4000..4008, |case, prepared, random| {
        let mut postfix: Vec<Ctl> = Vec::new();
        case.formula(random, 0, &mut postfix);
        let is_temporal = random.random();
        for _ in 0..if is_temporal { 300 } else { 5000 } {
            case.formula(random, 0, &mut postfix);
            postfix.push(Ctl::Binary(
                [Connective::And, Connective::Or, Connective::Xor][random.random_range(0..3)],
            ));
            let temporal =
                [Ctl::Next(Paths::All), Ctl::Globally(Paths::Exists), Ctl::Finally(Paths::Exists)];
            postfix.extend(is_temporal.then(|| temporal[random.random_range(0..3)].clone()));
        }
        let (expected, mut verdicts) = ([case.expect(postfix)], Vec::new());
        check::<Ours>(prepared, &resources(), &asked(&expected), true, &mut |it| verdicts.push(it))
            .unwrap();
        assert_right(case, &expected, &verdicts);
    });
}
