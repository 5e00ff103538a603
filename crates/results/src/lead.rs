//! How many times as fast one side is as another, over many instances.

use crate::cell::Cells;
use crate::contender::Contender;
use crate::numbers::{Estimate, geometric_mean};

#[derive(Default)]
pub struct Lead {
    /// The other side's time over ours, with the instance's name, where both sides finished. It is a
    /// lower bound if one of the others finished and another was stopped before that time.
    pub finished: Vec<(Estimate, String)>,
    /// Lower bounds on that ratio, where we finished and the other side was only ever stopped.
    pub bounds: Vec<Estimate>,
    /// The instances that only the other side solved.
    pub lost: usize,
    /// All instances, also those that are in neither list.
    pub instances: usize,
}

impl Lead {
    /// On each instance that is not trivial, sets the fastest of `ours` against the fastest of
    /// `others`. So both sides get their best setup.
    pub fn of<'a>(
        instances: impl IntoIterator<Item = (String, &'a Cells)>,
        ours: impl Fn(&Contender) -> bool,
        others: impl Fn(&Contender) -> bool,
    ) -> Self {
        let mut lead = Self::default();
        for (name, cells) in instances.into_iter().filter(|(_, cells)| !cells.is_trivial()) {
            let has_finished = cells.fastest(&others).is_some();
            lead.add(name, cells.fastest(&ours), cells.least_time(&others), has_finished);
        }
        lead
    }

    /// Adds an instance. `has_finished` says whether any contender of the other side solved it.
    pub fn add(
        &mut self,
        name: String,
        ours: Option<f64>,
        theirs: Option<Estimate>,
        has_finished: bool,
    ) {
        self.instances += 1;
        match ours.zip(theirs).map(|(ours, theirs)| theirs.over(ours)) {
            Some(ratio) if has_finished => self.finished.push((ratio, name)),
            Some(bound) => self.bounds.push(bound),
            None => self.lost += usize::from(has_finished),
        }
    }

    /// The geometric mean over the instances that both sides finished.
    pub fn mean(&self) -> Option<Estimate> {
        let ratios = || self.finished.iter().map(|(ratio, _)| ratio);
        let value = geometric_mean(ratios().map(|ratio| ratio.value))?;
        Some(Estimate { value, is_bound: ratios().any(|ratio| ratio.is_bound) })
    }

    /// The least ratio among those instances.
    pub fn worst(&self) -> Option<&(Estimate, String)> {
        self.finished.iter().min_by(|a, b| a.0.value.total_cmp(&b.0.value))
    }

    /// The least of the lower bounds.
    pub fn least_bound(&self) -> Option<Estimate> {
        self.bounds.iter().copied().min_by(|a, b| a.value.total_cmp(&b.value))
    }

    /// How many instances are in the mean, such as `14 of 16`.
    pub fn rows(&self) -> String {
        match self.finished.len() {
            all if all == self.instances => all.to_string(),
            some => format!("{some} of {}", self.instances),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::{Record, Status};

    /// Each run is a contender and its seconds. Below zero, it was stopped then; at zero, it failed.
    fn lead(instances: &[&[(&str, f64)]]) -> Lead {
        let gather = |runs: &&[(&str, f64)]| {
            let mut cells = Cells::default();
            for &(label, seconds) in *runs {
                let (backend, tables) = label.split_once(':').unwrap_or((label, "grown"));
                cells.add(&Record {
                    backend: backend.into(),
                    tables: Some(tables.into()),
                    status: if seconds > 0.0 { Status::Ok } else { Status::Timeout },
                    seconds: (seconds > 0.0).then_some(seconds),
                    stopped_after_seconds: (seconds < 0.0).then_some(-seconds),
                    ..Record::default()
                });
            }
            cells
        };
        let all: Vec<Cells> = instances.iter().map(gather).collect();
        let named = ["a", "b", "c", "d"].map(String::from).into_iter().zip(&all);
        Lead::of(named, Contender::is_ours, |contender| !contender.is_ours())
    }

    #[test]
    fn medians_meet_the_fastest_peer_and_a_loss_is_counted() {
        let lead = lead(&[
            &[("hybrid", 1.0), ("hybrid", 2.0), ("hybrid", 0.0), ("cal", 16.0)],
            &[("hybrid", 4.0), ("cal", 9.0), ("cudd", 2.0)],
            &[("hybrid", 0.0), ("cal", 1.0)],
            &[("hybrid", 1.0), ("cal", 0.0)],
        ]);
        assert_eq!((lead.rows(), lead.mean().unwrap().show(2)), ("2 of 4".into(), "2.0".into()));
        assert_eq!((lead.worst(), lead.lost), (Some(&(Estimate::exact(0.5), "b".into())), 1));
    }

    #[test]
    fn both_sides_get_their_best_tables() {
        let runs = [("hybrid", 2.0), ("hybrid:full", 1.0), ("buddy", 8.0), ("buddy:full", 3.0)];
        assert_eq!(lead(&[&runs]).mean(), Some(Estimate::exact(3f64.ln().exp())));
    }

    #[test]
    fn a_stopped_peer_gives_a_bound_and_no_finished_row() {
        let apart = lead(&[
            &[("hybrid", 1.0), ("buddy", 5.0), ("cudd", -6.0)],
            &[("hybrid", 1.0), ("buddy", -7.99)],
        ]);
        assert_eq!([apart.rows(), apart.mean().unwrap().show(2)], ["1 of 2", "5.0"]);
        assert_eq!(apart.least_bound().unwrap().show(2), "over 7.9");
        // CUDD might have finished before BuDDy.
        let early = lead(&[&[("hybrid", 1.0), ("buddy", 5.0), ("cudd", -4.0)]]);
        assert_eq!(early.mean().unwrap().show(2), "over 4.0");
    }
}
