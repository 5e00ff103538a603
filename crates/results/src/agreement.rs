//! The one rule for which answers must agree, and the vote when they do not.
//!
//! Two runs ask the same question if they have the same task, input and options in the role
//! [`Role::Question`]. They must then agree on every answer that both give. The exception is an
//! answer in the role [`Role::Size`], such as `nodes`: it is compared only if the runs also had the
//! same encoding, whether a flag or `--auto` chose it, and neither was free to reorder.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::contender::Contender;
use crate::identity::Instance;
use crate::key::{self, Role};
use crate::record::{Record, Status};

/// In the message of an outvoted run that had not finished, these words precede its own status.
const UNFINISHED: &str = "; the run itself ended as ";

/// What an answer is about. All answers for one quantity must be equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quantity {
    /// The task, the input, and the options on which the answer depends.
    scope: Vec<Option<String>>,
    /// The answer's key, followed by the member's name if the answer is an object.
    pub name: String,
}

/// The answers of a run. Sizes come last, since another count explains another size.
pub fn answers(record: &Record) -> Vec<(Quantity, String)> {
    let options = |is_wanted: fn(Role) -> bool| {
        Record::KEYS.iter().filter(move |key| is_wanted(key.role)).map(|&key| record.option(key))
    };
    let mut scope = vec![record.text("task"), record.text("input")];
    scope.extend(options(|role| matches!(role, Role::Question(_))));
    let mut answers = given(record, Role::Answer, &scope);
    scope.extend(options(|role| matches!(role, Role::Encoding(_))));
    // A bound that `--auto` chooses gives the places other widths than any `--bound` does.
    scope.push(record.was_chosen("bound").then(String::new));
    if !record.has_reordered() {
        answers.extend(given(record, Role::Size, &scope));
    }
    answers
}

fn given(record: &Record, role: Role, scope: &[Option<String>]) -> Vec<(Quantity, String)> {
    let keys = Record::KEYS.iter().filter(|key| key.role == role);
    let values = keys.flat_map(|key| match record.get(key.name) {
        Value::Object(members) => members
            .into_iter()
            .map(|(name, value)| (format!("{} {name}", key.name), value))
            .collect(),
        value => vec![(key.name.to_owned(), value)],
    });
    let answer = |(name, value)| {
        let text = key::text(value)?;
        Some((Quantity { scope: scope.to_vec(), name }, text))
    };
    values.filter_map(answer).collect()
}

/// Names the first answer on which `record` contradicts `other`.
pub fn difference(record: &Record, other: &Record) -> Option<String> {
    let others: HashMap<Quantity, String> = answers(other).into_iter().collect();
    answers(record).into_iter().find_map(|(quantity, ours)| {
        let theirs = others.get(&quantity).filter(|&theirs| *theirs != ours)?;
        Some(contradiction(&quantity, (record, &ours), (other, theirs)))
    })
}

/// Stored rows hold these words, and [`was_outvoted`] knows such a row by them.
fn contradiction(quantity: &Quantity, ours: (&Record, &str), theirs: (&Record, &str)) -> String {
    let instance = Some(Instance::of(theirs.0)).filter(|other| *other != Instance::of(ours.0));
    let place = instance.map(|instance| format!(" on {instance}")).unwrap_or_default();
    let rival = Contender::of(theirs.0).label();
    format!("{} is {}, but {rival} has {}{place}", quantity.name, ours.1, theirs.1)
}

/// Whether `record` is wrong only by the vote of [`mark_wrong`], which further runs can overturn.
/// Any other cause, such as a stated answer or a note in a trace, is final.
pub fn was_outvoted(record: &Record) -> bool {
    let is_about = |(quantity, value): &(Quantity, String)| {
        let start = format!("{} is {value}, but ", quantity.name);
        let rest = record.message.as_deref().and_then(|message| message.strip_prefix(&start));
        rest.is_some_and(|rest| rest.contains(" has "))
    };
    record.status == Status::Wrong && answers(record).iter().any(is_about)
}

/// Takes back the vote of [`mark_wrong`] on `record`, which then says again how the run ended.
pub fn withdraw_vote(record: &mut Record) {
    if !was_outvoted(record) {
        return;
    }
    let ending = record.message.take().and_then(|message| {
        let (status, cause) = message.rsplit_once(UNFINISHED)?.1.split_once(": ")?;
        Some((serde_json::from_value(status.into()).ok()?, Some(cause.to_owned())))
    });
    (record.status, record.message) = ending.unwrap_or((Status::Ok, None));
}

/// The runs that gave one value for one quantity.
struct Supporters {
    value: String,
    /// The index of the last of these runs, which a message names.
    last_run: usize,
    /// Each peer has one vote. The backends of our own engine share their code and so their
    /// faults, and have one vote together, as `None`.
    voters: HashSet<Option<String>>,
}

/// Marks a run as wrong unless each of its answers has more votes than any other answer for the same
/// quantity. So in a tie all are wrong, since nothing says which to trust. A run that was stopped
/// takes part with the answers that it had found.
pub fn mark_wrong(records: &mut [Record]) {
    let trusted = records.iter().enumerate().filter(|(_, record)| record.status != Status::Wrong);
    let given: Vec<_> = trusted.map(|(index, record)| (index, answers(record))).collect();
    let mut groups: HashMap<&Quantity, Vec<Supporters>> = HashMap::new();
    for &(index, ref answers) in &given {
        let contender = Contender::of(&records[index]);
        let voter = (!contender.is_ours()).then_some(contender.name);
        for (quantity, value) in answers {
            let groups = groups.entry(quantity).or_default();
            let place =
                groups.iter().position(|group| group.value == *value).unwrap_or_else(|| {
                    groups.push(Supporters {
                        value: value.clone(),
                        last_run: index,
                        voters: HashSet::new(),
                    });
                    groups.len() - 1
                });
            groups[place].last_run = index;
            groups[place].voters.insert(voter.clone());
        }
    }
    for &(index, ref answers) in &given {
        let objection = answers.iter().find_map(|(quantity, value)| {
            let (own, rivals): (Vec<&Supporters>, Vec<&Supporters>) =
                groups[quantity].iter().partition(|group| group.value == *value);
            let rival = rivals.into_iter().max_by_key(|group| group.voters.len())?;
            let sides = [(index, value), (rival.last_run, &rival.value)];
            let [ours, theirs] = sides.map(|(index, value)| (&records[index], value.as_str()));
            (rival.voters.len() >= own[0].voters.len())
                .then(|| contradiction(quantity, ours, theirs))
        });
        if let Some(mut objection) = objection {
            let Record { status, message, .. } = &mut records[index];
            if *status != Status::Ok {
                objection +=
                    &format!("{UNFINISHED}{status}: {}", message.take().unwrap_or_default());
            }
            (*status, *message) = (Status::Wrong, Some(objection));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Status::{Ok, Timeout, Wrong};
    use super::*;

    fn judge(runs: &[(&str, Option<u64>)]) -> Vec<Record> {
        let record = |&(backend, nodes): &(&str, Option<u64>)| Record {
            backend: backend.into(),
            nodes,
            status: if nodes.is_some() { Ok } else { Timeout },
            ..Record::default()
        };
        let mut records: Vec<Record> = runs.iter().map(record).collect();
        mark_wrong(&mut records);
        records
    }

    fn statuses(runs: &[(&str, Option<u64>)]) -> Vec<Status> {
        judge(runs).iter().map(|record| record.status).collect()
    }

    #[test]
    fn the_minority_is_wrong_and_is_told_why() {
        let runs = [("a", Some(5)), ("b", Some(6)), ("c", Some(5)), ("d", None)];
        assert_eq!(statuses(&runs), [Ok, Wrong, Ok, Timeout]);
        assert_eq!(judge(&runs)[1].message.as_deref(), Some("nodes is 6, but c has 5"));
        assert!(judge(&runs).iter().map(was_outvoted).eq([false, true, false, false]));
    }

    #[test]
    fn a_tie_trusts_nobody_and_repetitions_are_no_votes() {
        assert_eq!(statuses(&[("a", Some(5)), ("a", Some(5)), ("b", Some(6))]), [Wrong; 3]);
        assert_eq!(statuses(&[("a", Some(5)), ("a", Some(6))]), [Wrong; 2]);
    }

    #[test]
    fn our_engine_cannot_outvote_a_peer() {
        let runs = [("adiar", Some(5)), ("hybrid", Some(5)), ("libbdd", Some(6))];
        assert_eq!(statuses(&runs), [Wrong; 3]);
    }

    #[test]
    fn a_failure_is_no_disagreement() {
        assert_eq!(statuses(&[("a", Some(5)), ("b", None), ("c", None)]), [Ok, Timeout, Timeout]);
    }

    #[test]
    fn a_stopped_run_is_held_to_the_verdicts_that_it_gave() {
        let run = |backend: &str, status, verdicts: Value| {
            let message = (status != Ok).then(|| "stopped: late".to_owned());
            let mut run = Record { backend: backend.into(), status, message, ..Record::default() };
            run.set("verdicts", verdicts).map(|()| run).unwrap()
        };
        let before = [
            run("a", Ok, serde_json::json!({"p": true, "q": "3"})),
            run("b", Timeout, serde_json::json!({"p": null, "q": "3"})),
            run("c", Timeout, serde_json::json!({"p": null, "q": "4"})),
        ];
        let mut runs = before.clone();
        mark_wrong(&mut runs);
        assert_eq!(runs.each_ref().map(|run| run.status), [Ok, Timeout, Wrong]);
        runs.iter_mut().for_each(withdraw_vote);
        assert_eq!(runs, before);
    }

    #[test]
    fn each_option_excuses_only_the_answers_that_depend_on_it() {
        type Change = fn(&mut Record);
        // Each change, and whether it excuses other states and other nodes.
        let changes: [(Change, [bool; 2]); 16] = [
            (|run| run.mem_bytes = 1, [false, false]),
            (|run| run.cold = true, [false, false]),
            (|run| run.tables = Some("full".into()), [false, false]),
            (|run| run.strategy = Some("bfs".into()), [false, false]),
            (|run| run.partition = Some("joint".into()), [false, false]),
            (|run| run.chosen = Some("order".into()), [false, false]),
            (|run| run.plain_net = Some(false), [false, false]),
            (|run| run.reorder = Some(false), [false, false]),
            (|run| run.reorder = Some(true), [false, true]),
            (|run| run.order = Some("force".into()), [false, true]),
            (|run| run.seed = Some(1), [false, true]),
            (|run| run.bound = Some(9), [false, true]),
            (|run| run.chosen = Some("bound".into()), [false, true]),
            (|run| run.update = Some("sync".into()), [true, true]),
            (|run| run.plain_net = Some(true), [true, true]),
            (|run| run.input = "other".into(), [true, true]),
        ];
        let base = Record {
            status: Ok,
            partition: Some("disjoint".into()),
            order: Some("sloan".into()),
            states: Some("5".into()),
            nodes: Some(5),
            ..Record::default()
        };
        let faults: [Change; 2] = [|run| run.states = Some("6".into()), |run| run.nodes = Some(6)];
        for (change, excuses) in changes {
            for (fault, is_excused) in faults.into_iter().zip(excuses) {
                let mut runs = [base.clone(), base.clone()];
                change(&mut runs[1]);
                fault(&mut runs[1]);
                assert_eq!(difference(&runs[0], &runs[1]).is_none(), is_excused, "{runs:?}");
                mark_wrong(&mut runs);
                assert_eq!(runs[1].status == Ok, is_excused, "{runs:?}");
            }
        }
    }
}
