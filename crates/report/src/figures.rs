//! Chooses the points of each figure.

use std::collections::{BTreeMap, BTreeSet};

use strata_results::summary::{Section, Summary};
use strata_results::{Cell, Cells, Contender, Instance, Status, numbers};

use super::plot::{Axis, Figure, Guide, Scale, Series, Style, Value};

/// Beyond this many instances of a task, its plots of time against memory merge into one.
const MOST_MEMORY_PLOTS: usize = 6;

const FAILURES: &str = "Hollow markers in a shaded band did not solve the instance.";

/// For each task, the speed-up of each version over the first.
pub fn speed_ups(summary: &Summary) -> Vec<Figure> {
    let versions = summary.versions();
    let Some((first, later)) = versions.split_first() else { return Vec::new() };
    let figure = |section: &Section| {
        let series = |version: &&Contender| {
            let point = |(before, after): (Option<f64>, Option<f64>)| {
                let before = before?;
                Some((Value::At(before), after.map(|after| before / after).into()))
            };
            series(version, section.pairs(first, version).filter_map(point).collect())
        };
        let mut notes = vec![format!("Dashed: geometric means. {FAILURES}")];
        let unsolved = section.cells(first).count() - section.times(first).count();
        if unsolved > 0 {
            notes.push(format!("Instances left out since {first} did not solve them: {unsolved}."));
        }
        Figure {
            name: format!("speed-up-{}", section.task),
            title: format!("Speed-up of each version: {}", section.title()),
            notes,
            x: axis(format!("time of {first}"), Scale::Seconds),
            y: axis(format!("speed-up over {first}"), Scale::SpeedUp),
            guide: Guide::Ratio,
            series: later.iter().map(series).collect(),
        }
    };
    finish(summary.main_sections().into_iter().map(figure))
}

/// Each of our backends against each peer.
pub fn scatters(summary: &Summary) -> Vec<Figure> {
    let subjects = summary.subjects();
    let mut figures = Vec::new();
    for subject in &subjects {
        for peer in summary.rivals().into_iter().filter(|peer| !subjects.contains(peer)) {
            let pairs = |section: &Section| section.pairs(peer, subject).collect();
            figures.push(scatter(summary, subject, &peer.to_string(), pairs));
        }
    }
    finish(figures)
}

/// The plot that opens the report: our default backend against the fastest peer of each instance,
/// with each in its best setup.
pub fn overview(summary: &Summary) -> Vec<Figure> {
    let figure = summary.main_subject().map(|subject| {
        let pair = |cells: &Cells| {
            let is_own = |contender: &Contender| contender.is_same_backend(subject);
            let is_peer = |contender: &Contender| contender.is_peer_of(subject);
            cells.of(is_own).find(|cell| cell.status() != Status::BadInput)?;
            cells.of(is_peer).next()?;
            (!cells.is_trivial()).then(|| (cells.fastest(is_peer), cells.fastest(is_own)))
        };
        let pairs = |section: &Section| section.instances.values().filter_map(pair).collect();
        Figure {
            name: "overview".into(),
            ..scatter(summary, &subject.without_setup(), "the fastest peer", pairs)
        }
    });
    finish(figure)
}

/// A series for each task, of the times of `other` and of `subject`.
fn scatter(
    summary: &Summary,
    subject: &Contender,
    other: &str,
    pairs: impl Fn(&Section) -> Vec<(Option<f64>, Option<f64>)>,
) -> Figure {
    let sections = summary.main_sections();
    let budgets: BTreeSet<u64> = sections.iter().map(|section| section.budget).collect();
    let one_budget = budgets.first().filter(|_| budgets.len() == 1);
    let at = one_budget.map_or(String::new(), |&budget| format!(" at {}", numbers::bytes(budget)));
    let series = |section: &&Section| Series {
        label: if one_budget.is_some() { section.task.clone() } else { section.title() },
        style: Style(section.rank),
        points: pairs(section).into_iter().map(|(x, y)| (x.into(), y.into())).collect(),
    };
    Figure {
        name: format!("versus-{subject}-{other}"),
        title: format!("{subject} against {other}{at}"),
        notes: vec![
            format!("Below the diagonal, {subject} is faster. Dashed: a factor of ten."),
            FAILURES.to_owned(),
        ],
        x: axis(format!("time of {other}"), Scale::Seconds),
        y: axis(format!("time of {subject}"), Scale::Seconds),
        guide: Guide::Diagonal,
        series: sections.iter().map(series).collect(),
    }
}

/// For each task, how many instances each backend solves within a given time.
pub fn cactuses(summary: &Summary) -> Vec<Figure> {
    let rivals = summary.rivals();
    let contenders = if rivals.len() > 1 { rivals } else { summary.contenders() };
    finish(
        summary.main_sections().into_iter().map(|section| cactus(section, &contenders, Cell::time)),
    )
}

/// The sorted `cost` of the instances that each backend solved, labelled as a time.
pub fn cactus(
    section: &Section,
    contenders: &[&Contender],
    cost: fn(&Cell) -> Option<f64>,
) -> Figure {
    let series = |contender: &&Contender| {
        let mut costs: Vec<f64> = section.cells(contender).filter_map(cost).collect();
        costs.sort_by(f64::total_cmp);
        let tried = section.cells(contender).count();
        let label = format!("{contender} ({} of {tried})", costs.len());
        let points = (1..).zip(costs).map(|(n, cost)| (Value::At(f64::from(n)), Value::At(cost)));
        (tried > 0).then(|| Series { label, style: Style::of(contender), points: points.collect() })
    };
    Figure {
        name: format!("cactus-{}", section.task),
        title: format!("Instances solved: {}", section.title()),
        notes: vec!["Each backend's times, sorted. Lower and further right is better.".to_owned()],
        x: axis("instances solved".to_owned(), Scale::Count),
        y: axis("time of an instance".to_owned(), Scale::Seconds),
        guide: Guide::Joined,
        series: contenders.iter().filter_map(series).collect(),
    }
}

/// Time against the budget, for the instances that ran under several.
pub fn memory(summary: &Summary) -> Vec<Figure> {
    let mut figures = Vec::new();
    for sections in summary.sections.chunk_by(|a, b| a.task == b.task) {
        let task = &sections[0].task;
        let mut budgets: BTreeMap<(&Instance, &Contender), usize> = BTreeMap::new();
        for (instance, cells) in sections.iter().flat_map(|section| &section.instances) {
            cells
                .keys()
                .for_each(|contender| *budgets.entry((instance, contender)).or_default() += 1);
        }
        let mut swept: Vec<&Instance> =
            budgets.into_iter().filter(|&(_, n)| n > 1).map(|((i, _), _)| i).collect();
        swept.dedup();
        if swept.len() > MOST_MEMORY_PLOTS {
            let title = format!("{task}: total of {} instances", swept.len());
            figures.push(sweep(format!("memory-{task}"), title, sections, &swept));
            continue;
        }
        for (instance, number) in swept.into_iter().zip(1..) {
            let title = format!("{task}: {instance}");
            figures.push(sweep(format!("memory-{task}-{number}"), title, sections, &[instance]));
        }
    }
    finish(figures)
}

/// The total time of `instances` under each budget. If one of them failed, so does the point.
fn sweep(name: String, title: String, sections: &[Section], instances: &[&Instance]) -> Figure {
    let contenders: BTreeSet<&Contender> = sections.iter().flat_map(Section::contenders).collect();
    let series = |contender: &Contender| {
        let point = |section: &Section| {
            let cell = |instance: &&Instance| section.instances.get(instance)?.get(contender);
            let cells: Vec<_> = instances.iter().map(cell).collect::<Option<_>>()?;
            let total: Option<f64> = cells.iter().map(|cell| cell.time()).sum();
            Some((Value::At(section.budget as f64), total.into()))
        };
        let points: Vec<(Value, Value)> = sections.iter().filter_map(point).collect();
        (points.len() > 1).then(|| series(contender, points))
    };
    Figure {
        name,
        title,
        notes: vec![FAILURES.to_owned()],
        x: axis("memory budget".to_owned(), Scale::Bytes),
        y: axis("time".to_owned(), Scale::Seconds),
        guide: Guide::Joined,
        series: contenders.into_iter().filter_map(series).collect(),
    }
}

fn series(contender: &Contender, points: Vec<(Value, Value)>) -> Series {
    Series { label: contender.to_string(), style: Style::of(contender), points }
}

pub fn axis(label: String, scale: Scale) -> Axis {
    Axis { label, scale }
}

/// Drops what is empty, and makes names fit for files.
pub fn finish(figures: impl IntoIterator<Item = Figure>) -> Vec<Figure> {
    let finish = |mut figure: Figure| {
        // In a cactus plot, the legend is the only place that shows a backend that solved nothing.
        figure.series.retain(|series| figure.x.scale == Scale::Count || !series.points.is_empty());
        let words = figure.name.split(|letter: char| !letter.is_ascii_alphanumeric());
        figure.name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
        figure.series.iter().any(|series| !series.points.is_empty()).then_some(figure)
    };
    figures.into_iter().filter_map(finish).collect()
}
