//! How many times as fast one backend is as others, over many instances.

use crate::suite::{Instance, PEERS};
use crate::text::{geometric_mean, ratio};

pub struct Lead {
    /// The other's time over ours, on each instance that both sides solved.
    ratios: Vec<(f64, String)>,
    instances: usize,
    /// The instances that only the others solved.
    lost: usize,
}

pub fn all_peers() -> [&'static str; PEERS.len()] {
    PEERS.map(|(name, _)| name)
}

impl Lead {
    /// `backend` against the fastest of `others` on each instance that takes a step.
    pub fn of<'a>(
        instances: impl IntoIterator<Item = &'a Instance>,
        backend: &str,
        others: &[&str],
    ) -> Self {
        let mut lead = Self { ratios: Vec::new(), instances: 0, lost: 0 };
        for instance in instances.into_iter().filter(|instance| instance.takes_a_step()) {
            let theirs =
                others.iter().filter_map(|other| instance.of(other).time()).reduce(f64::min);
            lead.instances += 1;
            match (instance.of(backend).time(), theirs) {
                (Some(ours), Some(theirs)) => {
                    lead.ratios.push((theirs / ours, instance.name.clone()))
                }
                (None, Some(_)) => lead.lost += 1,
                (_, None) => {}
            }
        }
        lead
    }

    /// How many instances are in the mean.
    pub fn rows(&self) -> String {
        match self.ratios.len() {
            all if all == self.instances => all.to_string(),
            some => format!("{some} of {}", self.instances),
        }
    }

    pub fn mean(&self) -> String {
        ratio(geometric_mean(&self.ratios.iter().map(|(ratio, _)| *ratio).collect::<Vec<_>>()))
    }

    /// The least ratio with its instance, and the instances that only the others solved.
    pub fn worst(&self) -> String {
        let least = self.ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let least = least.map(|(value, name)| format!("{} ({name})", ratio(Some(*value))));
        let lost = (self.lost > 0).then(|| format!("{} unsolved", self.lost));
        least.into_iter().chain(lost).collect::<Vec<_>>().join("; ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::Run;

    fn instance(name: &str, runs: &[(&str, Option<f64>)]) -> Instance {
        let run = |&(backend, seconds): &(&str, Option<f64>)| {
            let status = if seconds.is_some() { "ok" } else { "timeout" }.into();
            Run { backend: backend.into(), seconds, status, ..Run::default() }
        };
        Instance { task: "next".into(), name: name.into(), runs: runs.iter().map(run).collect() }
    }

    #[test]
    fn medians_meet_the_fastest_peer_and_a_loss_is_told() {
        let instances = [
            instance(
                "a",
                &[("us", Some(1.0)), ("us", Some(2.0)), ("us", None), ("cal", Some(16.0))],
            ),
            instance("b", &[("us", Some(4.0)), ("cal", Some(9.0)), ("cudd", Some(2.0))]),
            instance("c", &[("us", None), ("cal", Some(1.0))]),
            instance("d", &[("us", Some(1.0)), ("cal", None)]),
        ];
        let lead = Lead::of(&instances, "us", &all_peers());
        assert_eq!(
            [lead.rows(), lead.mean(), lead.worst()],
            ["2 of 4", "2.0", "0.50 (b); 1 unsolved"]
        );
    }
}
