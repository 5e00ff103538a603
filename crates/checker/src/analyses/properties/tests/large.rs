//! Nets that are too large for a whole search, or for a shortest path.

use super::resources;
use crate::analyses::check;
use crate::search::{PreparedModel, Purpose};
use crate::{Checker, Error, Model, Property, Question, Resources, Settings, Verdict};

#[test]
fn a_net_whose_states_are_out_of_reach_gets_verdicts() {
    // The ways to put up to 16 queens on a board have no small BDD.
    let model = Model::load("builtin:queens-16").unwrap();
    let parse = |text: &str| Question::from(Property::parse(text, &model).unwrap());
    let questions = [
        Question::Deadlock,
        Question::Liveness,
        parse("AG (queen_0_0 + queen_15_1 + queen_7_9 + queen_12_3 < 1)"),
    ];
    let (mut checker, mut verdicts) =
        (Checker::new(model, Settings::default(), resources()).unwrap(), Vec::new());
    checker
        .check(&questions, false, |it| verdicts.push((it.question, it.value.to_string())))
        .unwrap();
    verdicts.sort();
    assert_eq!(verdicts, [(0, "true".into()), (1, "false".into()), (2, "false".into())]);
}

#[test]
fn a_path_is_found_where_a_shortest_one_is_too_costly() {
    let model = Model::load("builtin:philosophers-80").unwrap();
    let mut checker = Checker::new(model, Settings::auto(), Resources::new(64 << 20)).unwrap();
    let witness = checker.explore(|space| space.path_to(&space.deadlocks()?)).unwrap().unwrap();
    // In a deadlock every philosopher holds one fork.
    assert_eq!((witness.steps().len(), witness.is_shortest()), (80, false));
}

#[test]
fn an_unbounded_net_is_refused_only_for_the_questions_that_stay_open() {
    let text = "<pnml><net id='n'><place id='p'/><transition id='t'/><arc id='a' source='t' target='p'/></net></pnml>";
    let model = Model::from_reader(text.as_bytes(), Default::default()).unwrap();
    let parse = |text: &str| Question::from(Property::parse(text, &model).unwrap());
    let decided = [parse("EF p >= 5"), Question::OneSafe, parse("AX p = 1")];
    let open = [parse("bound(p)"), parse("AG p < 70000"), parse("EG p >= 0"), Question::Liveness];
    for questions in [decided.to_vec(), [&decided[..], &open].concat()] {
        let (settings, mut verdicts) = (Settings::default(), Vec::new());
        let mut prepared =
            PreparedModel::new(model.clone(), None, settings, Purpose::Questions, &resources())
                .unwrap();
        let report = &mut |it: Verdict| {
            verdicts.push((
                it.question,
                it.value.to_string(),
                it.witness.map(|path| path.steps().len()),
            ))
        };
        match check::<super::Ours>(&mut prepared, &resources(), &questions, true, report) {
            Err(Error::BadInput(cause)) => {
                assert!(cause.contains("unbounded") && questions.len() > decided.len())
            }
            outcome => assert!(outcome.is_ok() && questions.len() == decided.len()),
        }
        verdicts.sort();
        let expected =
            [(0, "true", None), (0, "true", Some(5)), (1, "false", None), (2, "true", None)];
        assert_eq!(
            verdicts,
            expected.map(|(question, value, steps)| (question, value.into(), steps))
        );
    }
}
