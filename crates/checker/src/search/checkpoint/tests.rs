//! Saves searches part of the way, and resumes them.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use strata_api::engine::{Hybrid, Strata};
use strata_api::{BddBackend, Error, Result};
use strata_libbdd::LibBdd;
use strata_models::{Model, Order, Property};

use super::{Checkpoint, FILE, Flags, Layout, Pace};
use crate::analyses::{Question, Verdict, check};
use crate::environment::Resources;
use crate::search::exploration::start;
use crate::search::{Attempt, PreparedModel, Purpose, Search, explore};
use crate::settings::{Settings, Strategy};

type Ours = Strata<Hybrid>;

/// It has 3^5 reachable markings.
const PHILOSOPHERS: &str = "builtin:philosophers-5";

fn resources() -> Resources {
    Resources::new(32 << 20)
}

/// Prepares a run that has lasted long enough to save.
fn prepare(folder: &Path, model: &str, settings: &Settings) -> Result<PreparedModel> {
    let model = Model::load(model).unwrap();
    let mut checkpoint = Checkpoint::open(folder, &model, Flags::new())?;
    checkpoint.pace = Pace::new(Instant::now() - Duration::from_secs(3));
    let (settings, checkpoint) = (settings.clone(), Some(checkpoint));
    PreparedModel::with_checkpoint(model, None, settings, Purpose::Count, checkpoint, &resources())
}

/// Saves a search whose set has grown twice, and says that it is complete or not. Returns its states.
fn save_early<B: BddBackend>(mut prepared: PreparedModel, is_complete: bool) -> BigUint {
    let mut checkpoint = prepared.checkpoint.take().unwrap();
    let saved = prepared.widen_until_done(&resources(), |backend: &B, encoded, causality| {
        let system = encoded.system(backend, causality)?;
        let mut search = Search::new(&system, encoded.initial(backend)?, Strategy::Chaining);
        assert!(search.grow()? && search.grow()?);
        checkpoint.save(Layout::of(encoded), backend, search.found(is_complete), &resources());
        Ok(Attempt::Done(backend.count(&search.reached)?.states))
    });
    saved.unwrap()
}

/// The states at the end of the search, and its relational products.
fn finish<B: BddBackend>(mut prepared: PreparedModel) -> (BigUint, u64) {
    let mut result = Default::default();
    let outcome = explore::<B>(&mut prepared, &resources(), &mut |_, system, reached| {
        result = (system.backend.count(reached)?.states, system.take_steps());
        Ok(())
    });
    outcome.map(|()| result).unwrap()
}

fn refusal(folder: &Path, model: &Model, flags: Flags) -> String {
    match Checkpoint::open(folder, model, flags) {
        Err(Error::BadInput(message)) => message,
        _ => panic!("the checkpoint was not refused"),
    }
}

#[test]
fn every_strategy_goes_on_from_the_states_that_another_backend_saved() {
    for &strategy in Strategy::ALL {
        let settings = Settings { strategy: Some(strategy), ..Settings::auto() };
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let run = |which: usize| prepare(folders[which].path(), PHILOSOPHERS, &settings).unwrap();
        assert!(save_early::<Ours>(run(0), false) < 243u32.into());
        assert_eq!(finish::<LibBdd>(run(0)).0, 243u32.into());
        save_early::<LibBdd>(run(1), false);
        assert_eq!(finish::<Ours>(run(1)).0, 243u32.into());
        // The complete set was saved too, so nothing is left to search.
        assert_eq!(finish::<LibBdd>(run(1)), (243u32.into(), 0));
    }
}

#[test]
fn chaining_goes_on_where_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let run = || prepare(folder.path(), PHILOSOPHERS, &Settings::default()).unwrap();
    let cursor = || run().checkpoint.unwrap().earlier.unwrap().header.set.unwrap().cursor;
    save_early::<Ours>(run(), false);
    let first = cursor();
    let mut resumed = run();
    let mut checkpoint = resumed.checkpoint.take().unwrap();
    let next = resumed.widen_until_done(&resources(), |backend: &Ours, encoded, causality| {
        let system = encoded.system(backend, causality)?;
        let (mut search, _) = start(encoded, &system, Some(&mut checkpoint), &resources())?;
        assert!(search.grow()?);
        Ok(Attempt::Done((search.found(false).cursor, system.take_steps() as usize)))
    });
    let (second, products) = next.unwrap();
    assert!(first >= 2 && second == first + products, "{first}, {second}, {products}");
}

#[test]
fn the_states_and_the_order_come_from_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let random = Settings { order: Some(Order::Random), ..Settings::default() };
    let early = save_early::<Ours>(prepare(folder.path(), PHILOSOPHERS, &random).unwrap(), true);
    let resumed = prepare(folder.path(), PHILOSOPHERS, &Settings::auto()).unwrap();
    assert_eq!(resumed.order(), Order::Random);
    assert_eq!(finish::<Ours>(resumed), (early, 0));
}

#[test]
fn a_saved_search_whose_places_are_too_narrow_widens_them() {
    let folder = tempfile::tempdir().unwrap();
    let net = folder.path().join("net.pnml");
    let text = "<pnml><net id='n'><place id='b'/><transition id='t'/>
        <place id='a'><initialMarking><text>9</text></initialMarking></place>
        <arc id='1' source='a' target='t'/><arc id='2' source='t' target='b'/></net></pnml>";
    fs::write(&net, text).unwrap();
    let mut model = Model::load(&net).unwrap();
    let mut checkpoint = Checkpoint::open(folder.path(), &model, Flags::new()).unwrap();
    (model.variables[0].max, model.variables[1].max) = (3, 9);
    checkpoint.save_layout(Layout::new(&model, Order::Input, &[0, 1]), &resources());
    let run = || prepare(folder.path(), net.to_str().unwrap(), &Settings::default()).unwrap();
    save_early::<Ours>(run(), false);
    assert_eq!(finish::<Ours>(run()).0, 10u32.into());
    assert_eq!(finish::<Ours>(run()), (10u32.into(), 0));
}

#[test]
fn another_model_and_other_flags_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let read = |text: &str| Model::from_reader(text.as_bytes(), Default::default()).unwrap();
    let flags = |pairs: &[(&str, &str)]| pairs.iter().map(|&(k, v)| (k.into(), v.into())).collect();
    let (model, saved) = (read("a, a & b\nb, !a\n"), [("seed", "--seed 1")]);
    let mut checkpoint = Checkpoint::open(folder.path(), &model, flags(&saved)).unwrap();
    checkpoint.save_layout(Layout::new(&model, Order::Input, &[0, 1]), &resources());

    let same = read("# A comment.\na, (a & b)\nb, !a\n");
    assert!(Checkpoint::open(folder.path(), &same, flags(&saved)).unwrap().resumes());
    let other = refusal(folder.path(), &read("a, a | b\nb, !a\n"), flags(&saved));
    assert!(other.contains("was made for another model;"), "{other}");
    let other = refusal(folder.path(), &model, flags(&[("auto", "--auto"), ("seed", "--seed 2")]));
    assert!(other.contains("made without --auto, with --seed 1 and not --seed 2;"), "{other}");
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    save_early::<Ours>(prepare(folder.path(), PHILOSOPHERS, &Settings::default()).unwrap(), false);
    let (path, model) = (folder.path().join(FILE), Model::load(PHILOSOPHERS).unwrap());
    let whole = fs::read(&path).unwrap();
    let refusal_of = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        refusal(folder.path(), &model, Flags::new())
    };
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        for message in [refusal_of(&whole[..at]), refusal_of(&changed)] {
            assert!(message.contains(FILE) && message.contains("is damaged"), "{at}: {message}");
        }
    }
    assert!(refusal_of(b"strata checkpoint 2\n").contains("version 2"));
}

#[test]
fn a_save_that_fails_keeps_the_last_checkpoint_and_the_search() {
    let folder = tempfile::tempdir().unwrap();
    let run = || prepare(folder.path(), PHILOSOPHERS, &Settings::default()).unwrap();
    save_early::<Ours>(run(), false);
    let path = folder.path().join(FILE);
    let before = fs::read(&path).unwrap();
    fs::create_dir(path.with_extension("partial")).unwrap();
    assert_eq!(finish::<Ours>(run()).0, 243u32.into());
    assert_eq!(fs::read(&path).unwrap(), before);
}

#[test]
fn saved_verdicts_need_no_search_and_other_questions_are_asked_anew() {
    let folder = tempfile::tempdir().unwrap();
    let ask = |formulas: &[&str], memory: u64| {
        let mut prepared = prepare(folder.path(), PHILOSOPHERS, &Settings::auto()).unwrap();
        let parse = |text: &&str| Property::parse(text, prepared.model()).unwrap().into();
        let (questions, mut answers): (Vec<Question>, _) =
            (formulas.iter().map(parse).collect(), Vec::new());
        let report = &mut |verdict: Verdict| {
            answers.push(format!("{}: {}", verdict.question, verdict.value))
        };
        let outcome =
            check::<Ours>(&mut prepared, &Resources::new(memory), &questions, false, report);
        answers.sort();
        (answers.join(", "), outcome.is_ok())
    };
    let [stuck, eaters, again] = ["EF deadlock", "bound(eats_0 + eats_2)", "AG EF eats_0"];
    assert_eq!(ask(&[stuck, eaters], 32 << 20), ("0: true, 1: 2".into(), true));
    // No backend can start in one byte.
    assert_eq!(ask(&[eaters, stuck], 1), ("0: 2, 1: true".into(), true));
    assert_eq!(ask(&[again, eaters], 1), ("1: 2".into(), false));
    assert_eq!(ask(&[again], 32 << 20), ("0: false".into(), true));
    assert_eq!(ask(&[stuck, again], 1), ("0: true, 1: false".into(), true));
}
