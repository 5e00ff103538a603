//! Compares the answers of runs of one task on one input.

use super::{Record, Status};
use crate::backends::{self, Kind};

/// Names the first answer on which `record` differs from `other`.
pub fn difference(record: &Record, other: &Record) -> Option<String> {
    // `--auto` can choose another order under another budget, and the nodes depend on the order.
    let nodes_may_differ = record.order != other.order && record.mem_bytes != other.mem_bytes;
    let pairs = record.answers().into_iter().zip(other.answers());
    let mut pairs = pairs.filter(|((key, _), _)| !(nodes_may_differ && *key == "nodes"));
    let ((key, ours), (_, theirs)) = pairs.find(|(ours, theirs)| ours != theirs)?;
    let [ours, theirs] = [ours, theirs].map(|value| value.unwrap_or_else(|| "none".into()));
    Some(format!("{key} is {ours}, but {} has {theirs}", other.backend))
}

fn agree(record: &Record, other: &Record) -> bool {
    difference(record, other).is_none()
}

/// All the backends of our own engine share its code and so its faults. They have one vote.
fn voter(record: &Record) -> Option<&str> {
    let is_ours = backends::find(&record.backend).is_ok_and(|entry| entry.kind != Kind::Peer);
    (!is_ours).then_some(&record.backend)
}

/// Marks as wrong each finished run, unless more backends give its answer than any other answer.
/// So in a tie all are wrong: nothing says which to trust.
pub fn mark_wrong(records: &mut [Record]) {
    let finished: Vec<Record> =
        records.iter().filter(|r| r.status == Status::Ok).cloned().collect();
    let votes = |record: &Record| {
        let agreeing = finished.iter().filter(|other| agree(record, other));
        agreeing.map(voter).collect::<std::collections::HashSet<_>>().len()
    };
    for record in records.iter_mut().filter(|record| record.status == Status::Ok) {
        let rivals = finished.iter().filter(|other| !agree(record, other));
        if let Some(rival) = rivals.max_by_key(|rival| votes(rival))
            && votes(rival) >= votes(record)
        {
            record.message = difference(record, rival);
            record.status = Status::Wrong;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Status::{Ok, Timeout, Wrong};
    use super::*;
    use crate::tasks::options::Order;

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
    fn only_another_budget_excuses_the_nodes_of_another_order() {
        let run = |order, mem_bytes, nodes| Record {
            order: Some(order),
            mem_bytes,
            nodes: Some(nodes),
            ..Record::default()
        };
        assert!(agree(&run(Order::Sloan, 1, 5), &run(Order::Force, 2, 6)));
        assert!(!agree(&run(Order::Sloan, 1, 5), &run(Order::Force, 1, 6)));
        assert!(!agree(&run(Order::Sloan, 1, 5), &run(Order::Sloan, 2, 6)));
    }

    #[test]
    fn a_failure_is_no_disagreement() {
        assert_eq!(statuses(&[("a", Some(5)), ("b", None), ("c", None)]), [Ok, Timeout, Timeout]);
    }
}
