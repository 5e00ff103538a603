//! Each of our backends against the fastest peer of each instance.

use strata_results::summary::Summary;
use strata_results::{Contender, Lead};

use super::table::Table;
use super::tables::{NOTHING, header};

const CAPTION: &str = "On each instance, the time of the fastest peer over that of our backend. \
    Both sides count with the best of the setups that ran, such as buddy and buddy:full. The mean is \
    geometric, over the instances that both sides finished. Those on which the peers were stopped \
    stand apart, with the least of their lower bounds.";

pub fn table(summary: &Summary) -> Table {
    let mut subjects = summary.subjects();
    subjects.retain(|subject| subject.is_ours());
    subjects.dedup_by(|a, b| a.is_same_backend(b));
    let mut rows: Vec<Vec<String>> = Vec::new();
    for section in summary.main_sections() {
        for &subject in &subjects {
            let is_own = |contender: &Contender| contender.is_same_backend(subject);
            let is_peer = |contender: &Contender| contender.is_peer_of(subject);
            let given = section.instances.iter().filter(|(_, cells)| {
                cells.of(is_own).next().is_some() && cells.of(is_peer).next().is_some()
            });
            let named = given.map(|(instance, cells)| (instance.to_string(), cells));
            let lead = Lead::of(named, is_own, is_peer);
            let texts = [
                Some(section.task.clone()),
                Some(subject.without_setup().to_string()),
                Some(lead.rows()),
                lead.mean().map(|mean| mean.show(3)),
                lead.worst().map(|(ratio, _)| ratio.show(3)),
                lead.least_bound().map(|least| format!("{}, {}", lead.bounds.len(), least.show(3))),
                Some(lead.lost.to_string()),
            ];
            if lead.instances > 0 {
                rows.push(texts.map(|text| text.unwrap_or(NOTHING.to_owned())).into());
            }
        }
    }
    let columns = [
        "task",
        "backend",
        "finished",
        "times as fast",
        "at worst",
        "stopped",
        "only a peer solved",
    ];
    Table {
        header: header(&columns, &[]),
        names: 2,
        rows,
        ..Table::new("fastest-peer", "Against the fastest peer", CAPTION)
    }
}
