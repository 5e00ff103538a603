//! What the runs show: the fastest backend on each task, and its lead.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use strata_results::numbers::{self, geometric_mean};
use strata_results::summary::{Section, Summary};
use strata_results::{Cells, Contender};

use super::table::Table;
use super::tables::{NOTHING, header};

const CAPTION: &str = "Backends rank by the instances that they solved, and then by speed. The \
    runner-up is the best one from another package. The ratios are over the instances that both \
    solved: their geometric mean, and the worst one. Below 1, the runner-up is faster there.";

/// The outcome of one task.
pub struct Finding<'a> {
    section: &'a Section,
    winner: &'a Contender,
    runner_up: Option<&'a Contender>,
    /// The runner-up's time over the winner's, on each instance that both solved.
    ratios: Vec<f64>,
}

/// One for each task on which some backend solved an instance.
pub fn findings(summary: &Summary) -> Vec<Finding<'_>> {
    let finding = |section| {
        let ranked = ranked(section, summary.rivals());
        let (&winner, others) = ranked.split_first()?;
        let is_other_package = |other: &&Contender| {
            other.name != winner.name && !(winner.is_ours() && other.is_ours())
        };
        let runner_up = others.iter().copied().find(is_other_package).or(others.first().copied());
        let pairs = runner_up.into_iter().flat_map(|other| section.pairs(other, winner));
        let ratios = pairs.filter_map(|(slow, fast)| Some(slow? / fast?)).collect();
        Some(Finding { section, winner, runner_up, ratios })
    };
    summary.main_sections().into_iter().filter_map(finding).collect()
}

/// Those of `contenders` that solved an instance, the best first.
fn ranked<'a>(section: &Section, contenders: Vec<&'a Contender>) -> Vec<&'a Contender> {
    // Trivial instances count only if there are no others, so that time always breaks a tie.
    let all_are_trivial = section.instances.values().all(Cells::is_trivial);
    let timed =
        || section.instances.values().filter(|cells| all_are_trivial || !cells.is_trivial());
    let standing = |contender: &'a Contender| {
        let slowdown =
            |cells: &Cells| Some(cells.get(contender)?.time()? / cells.fastest(|_| true)?);
        let mean = geometric_mean(timed().filter_map(slowdown));
        (section.times(contender).count(), mean.unwrap_or(f64::INFINITY), contender)
    };
    let mut standings: Vec<_> = contenders.into_iter().map(standing).filter(|s| s.0 > 0).collect();
    standings.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)));
    standings.into_iter().map(|(.., contender)| contender).collect()
}

/// One sentence for each winner, the one with the most tasks first.
pub fn sentences(findings: &[Finding]) -> Option<String> {
    let mut wins: BTreeMap<&Contender, Vec<&Finding>> = BTreeMap::new();
    for finding in findings.iter().filter(|finding| finding.runner_up.is_some()) {
        wins.entry(finding.winner).or_default().push(finding);
    }
    let mut wins: Vec<_> = wins.into_iter().collect();
    wins.sort_by_key(|(_, won)| Reverse(won.len()));
    let sentences: Vec<String> = wins.iter().map(|(winner, won)| sentence(winner, won)).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn sentence(winner: &Contender, won: &[&Finding]) -> String {
    let tasks: Vec<&str> = won.iter().map(|finding| finding.section.task.as_str()).collect();
    let tasks = match tasks.split_last() {
        Some((last, first @ [_, ..])) => format!("{} and {last}", first.join(", ")),
        _ => tasks.concat(),
    };
    let means = || won.iter().filter_map(|finding| finding.mean());
    let Some((least, most)) = means().reduce(f64::min).zip(means().reduce(f64::max)) else {
        return format!("{winner} leads on {tasks}.");
    };
    let mut range = [least, most].map(|mean| numbers::significant(mean, 2)).to_vec();
    range.dedup();
    let only = won[0].runner_up.filter(|_| won.iter().all(|f| f.runner_up == won[0].runner_up));
    let other = only.map_or("the runner-up".to_owned(), Contender::to_string);
    format!("{winner} leads on {tasks}, at {} times the speed of {other}.", range.join(" to "))
}

pub fn table(findings: &[Finding]) -> Table {
    let row = |finding: &Finding| {
        let Finding { section, winner, runner_up, ratios } = finding;
        let texts = [
            Some(section.task.clone()),
            Some(winner.to_string()),
            runner_up.map(Contender::to_string),
            finding.mean().map(numbers::ratio),
            ratios.iter().copied().reduce(f64::min).map(numbers::ratio),
            section.solved(winner),
            runner_up.and_then(|runner_up| section.solved(runner_up)),
        ];
        texts.map(|text| text.unwrap_or(NOTHING.to_owned())).into()
    };
    let columns =
        ["task", "fastest", "runner-up", "times as fast", "at worst", "solved", "by the runner-up"];
    Table {
        header: header(&columns, &[]),
        names: 3,
        rows: findings.iter().map(row).collect(),
        marked: (0..findings.len()).map(|row| (row, 1)).collect(),
        ..Table::new("fastest", "The fastest on each task", CAPTION)
    }
}

impl Finding<'_> {
    fn mean(&self) -> Option<f64> {
        geometric_mean(self.ratios.iter().copied())
    }
}
