//! What changed between two sets of runs.

use std::collections::{BTreeMap, HashMap};

use strata_results::agreement::{self, Quantity};
use strata_results::numbers::{self, geometric_mean};
use strata_results::summary::Summary;
use strata_results::{Cell, Contender, Instance, Record, Status};

use super::OURS;
use super::table::Table;
use super::tables::header;

/// With fewer finished runs on a side, their range says little about the noise.
const ENOUGH_RUNS: usize = 3;
/// With fewer runs than that, the threshold is this many times as wide.
const WIDENING: f64 = 2.5;
/// A search for the least memory is exact only to within a tenth, so two of them count as different
/// only beyond this factor.
const MEMORY_NOISE: f64 = 1.25;

/// A change of time counts only if it is larger than both of these.
pub struct Noise {
    /// A share of the faster median.
    pub share: f64,
    pub seconds: f64,
}

/// How a cell has changed. The first five kinds are regressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Answer,
    NowFails,
    NowCrashes,
    NeedsMore,
    Slower,
    Faster,
    NeedsLess,
    NowSolved,
    Missing,
    Added,
}

pub struct Comparison {
    pub text: String,
    /// The instances that both sides ran.
    pub common: usize,
    pub has_regression: bool,
}

/// The task, the instance, the budget, whether that is the upper end of a search, and the backend.
type Place<'a> = (&'a str, &'a Instance, u64, bool, &'a Contender);

type Answers = HashMap<Quantity, String>;

pub fn compare(old: &[Record], new: &[Record], noise: &Noise) -> Comparison {
    let (known, summaries) = (trusted(old), [old, new].map(Summary::split));
    let mut places: BTreeMap<Place, [Option<&Cell>; 2]> = BTreeMap::new();
    for (side, both) in summaries.iter().enumerate() {
        for section in both.iter().flat_map(|summary| &summary.sections) {
            for (instance, cells) in &section.instances {
                for (contender, cell) in cells.iter() {
                    places
                        .entry((
                            &section.task,
                            instance,
                            section.budget,
                            cell.is_search(),
                            contender,
                        ))
                        .or_default()[side] = Some(cell);
                }
            }
        }
    }
    let mut changes: Vec<(Change, Vec<String>)> = Vec::new();
    for (&(task, instance, budget, _, contender), &[old, new]) in &places {
        let Some(change) = change(&known, old, new, noise) else { continue };
        let names = [
            change.words().to_owned(),
            task.to_owned(),
            instance.to_string(),
            numbers::bytes(budget),
            contender.to_string(),
        ];
        let values = match other_answer(&known, old, new) {
            Some(answers) => answers,
            None => [old, new].map(|cell| cell.map(Cell::to_string).unwrap_or_default()),
        };
        let factor = speed_up([old, new]).map(numbers::ratio).unwrap_or_default();
        changes.push((change, names.into_iter().chain(values).chain([factor]).collect()));
    }
    changes.sort();

    let common = places.values().filter(|[old, new]| old.is_some() && new.is_some()).count();
    let regressions = changes.iter().filter(|(change, _)| *change <= Change::Slower).count();
    let mut verdict = format!("Compared: {common}. Regressions: {regressions}.");
    if let Some(mean) = geometric_mean(places.values().copied().filter_map(speed_up)) {
        verdict += &format!(" Geometric mean of the speed-ups: {}.", numbers::ratio(mean));
    }
    if summaries[1].iter().any(Summary::has_ours) {
        verdict += &format!(" {OURS}");
    }
    let table = Table {
        header: header(
            &["change", "task", "input", "budget", "backend", "old", "new", "speed-up"],
            &[],
        ),
        names: 5,
        rows: changes.into_iter().map(|(_, row)| row).collect(),
        ..Table::new("changes", "Changes beyond the noise, in seconds", &verdict)
    };
    let text = if table.rows.is_empty() {
        table.caption
    } else {
        format!("{}\n{}", table.text(), table.caption)
    };
    Comparison { text, common, has_regression: regressions > 0 }
}

fn speed_up([old, new]: [Option<&Cell>; 2]) -> Option<f64> {
    Some(old.filter(|old| !old.is_search())?.time()? / new?.time()?)
}

/// The answers of the runs that are not wrong.
fn trusted(records: &[Record]) -> Answers {
    records.iter().filter(|run| run.status != Status::Wrong).flat_map(agreement::answers).collect()
}

/// The first answer in `new` that contradicts a `known` one, as each side has it. To repeat an
/// answer of `old` that was already marked as wrong is no change.
fn other_answer(known: &Answers, old: Option<&Cell>, new: Option<&Cell>) -> Option<[String; 2]> {
    let given = |cell: Option<&Cell>| -> Vec<(Quantity, String)> {
        cell.iter().flat_map(|cell| &cell.runs).flat_map(agreement::answers).collect()
    };
    let repeated = given(old);
    given(new).into_iter().filter(|answer| !repeated.contains(answer)).find_map(
        |(quantity, value)| {
            let before = known.get(&quantity).filter(|&before| *before != value)?;
            Some([before, &value].map(|value| format!("{} {value}", quantity.name)))
        },
    )
}

fn change(
    known: &Answers,
    old: Option<&Cell>,
    new: Option<&Cell>,
    noise: &Noise,
) -> Option<Change> {
    if other_answer(known, old, new).is_some() {
        return Some(Change::Answer);
    }
    let (old, new) = match (old, new) {
        (Some(old), Some(new)) => (old, new),
        (Some(_), None) => return Some(Change::Missing),
        (None, _) => return Some(Change::Added),
    };
    let has = |cell: &Cell, status: Status| cell.runs.iter().any(|run| run.status == status);
    let is_new = |status: Status| has(new, status) && !has(old, status);
    if is_new(Status::Wrong) {
        return Some(Change::Answer);
    }
    let is_slower = |slow: &Cell, fast: &Cell| {
        let runs = slow.finished().count().min(fast.finished().count());
        let share = if runs < ENOUGH_RUNS { noise.share * WIDENING } else { noise.share };
        let gap = slow.time()? - fast.time()?;
        Some(gap > share * fast.time()? && gap > noise.seconds && slow.range()?.0 > fast.range()?.1)
    };
    match (old.time(), new.time()) {
        (Some(_), None) => Some(Change::NowFails),
        _ if is_new(Status::Crashed) => Some(Change::NowCrashes),
        (None, Some(_)) => Some(Change::NowSolved),
        _ if new.is_search() => match new.need()? / old.need()? {
            ratio if ratio > MEMORY_NOISE => Some(Change::NeedsMore),
            ratio => (1.0 / ratio > MEMORY_NOISE).then_some(Change::NeedsLess),
        },
        _ if is_slower(new, old)? => Some(Change::Slower),
        _ => is_slower(old, new)?.then_some(Change::Faster),
    }
}

impl Change {
    fn words(self) -> &'static str {
        match self {
            Self::Answer => "answer changed",
            Self::NowFails => "now fails",
            Self::NowCrashes => "now crashes",
            Self::NeedsMore => "needs more memory",
            Self::NeedsLess => "needs less memory",
            Self::Slower => "slower",
            Self::Faster => "faster",
            Self::NowSolved => "now solved",
            Self::Missing => "only in old",
            Self::Added => "only in new",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cell(seconds: &[f64]) -> Cell {
        let run = |&seconds: &f64| Record {
            status: Status::Ok,
            seconds: Some(seconds),
            nodes: Some(7),
            ..Record::default()
        };
        Cell { runs: seconds.iter().map(run).collect() }
    }

    fn judge(old: &Cell, new: &Cell) -> Option<Change> {
        change(&trusted(&old.runs), Some(old), Some(new), &Noise { share: 0.1, seconds: 0.02 })
    }

    #[test]
    fn a_time_changes_only_beyond_the_noise() {
        let cases: [(&[f64], &[f64], _); 7] = [
            (&[1.0, 1.01, 1.02], &[1.2, 1.21, 1.22], Some(Change::Slower)),
            (&[1.2, 1.21, 1.22], &[1.0, 1.01, 1.02], Some(Change::Faster)),
            (&[1.0, 1.01, 1.02], &[1.05, 1.06, 1.07], None),
            (&[1.0, 1.01, 1.5], &[1.2, 1.3, 1.4], None),
            (&[0.001, 0.001, 0.001], &[0.005, 0.005, 0.005], None),
            (&[1.0], &[1.2], None),
            (&[1.0], &[1.3], Some(Change::Slower)),
        ];
        for (old, new, expected) in cases {
            assert_eq!(judge(&cell(old), &cell(new)), expected, "{old:?} to {new:?}");
        }
    }

    #[test]
    fn another_answer_or_a_new_failure_is_a_regression_however_fast() {
        let with = |change: fn(&mut Record)| {
            let mut cell = cell(&[0.1]);
            change(&mut cell.runs[0]);
            cell
        };
        let timeout = with(|run| *run = Record { status: Status::Timeout, ..Record::default() });
        let wrong = with(|run| (run.nodes, run.status) = (Some(8), Status::Wrong));
        assert_eq!(judge(&cell(&[1.0]), &with(|run| run.nodes = Some(8))), Some(Change::Answer));
        assert_eq!(judge(&cell(&[1.0]), &timeout), Some(Change::NowFails));
        assert_eq!(judge(&timeout, &wrong), Some(Change::Answer));
        assert_eq!(judge(&wrong, &cell(&[1.0])), Some(Change::NowSolved));
        assert_eq!(judge(&timeout, &timeout), None);
    }
}
