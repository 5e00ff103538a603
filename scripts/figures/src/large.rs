//! The largest inputs: the paper's Next and Prev, and the nets of the Model Checking Contest.

use std::path::Path;

use anyhow::{Context, Result};

use crate::suite::{self, Cell, Instance};
use crate::text::{geometric_mean, number, ratio, size, table};

/// The seconds within which a net counts as solved at once.
const SHORT_LIMIT: f64 = 10.0;

fn ours(instance: &Instance, cold: bool) -> Cell<'_> {
    instance.with(|run| run.backend == "adiar" && run.cold == cold)
}

/// BuDDy's time over ours, and whether that is only a lower bound.
fn lead(instance: &Instance) -> Option<(f64, bool)> {
    let (buddy, time) = (instance.of("buddy"), ours(instance, false).time()?);
    let exact = buddy.time().map(|theirs| (theirs / time, false));
    exact.or(buddy.stopped().map(|theirs| (theirs / time, true)))
}

fn bounded((value, is_bound): (f64, bool)) -> String {
    format!("{}{}", if is_bound { "over " } else { "" }, ratio(Some(value)))
}

/// The mean and the least lead of a task, in words.
fn summary(instances: &[Instance], task: &str) -> Option<String> {
    let all: Vec<&Instance> = instances.iter().filter(|instance| instance.task == task).collect();
    let leads: Vec<(f64, bool)> = all.iter().copied().filter_map(lead).collect();
    let mean = geometric_mean(&leads.iter().map(|lead| lead.0).collect::<Vec<_>>())?;
    let mean = bounded((mean, leads.iter().any(|lead| lead.1)));
    let worst = bounded(*leads.iter().min_by(|a, b| a.0.total_cmp(&b.0))?);
    let (compared, all) = (leads.len(), all.len());
    Some(format!(
        "{mean} times as fast as BuDDy on `{task}` ({compared} of {all} rows, the worst {worst})"
    ))
}

pub fn scale_headline(results: &Path) -> Result<String> {
    let instances = suite::read(results, "scale")?;
    let [next, prev] = ["next", "prev"].map(|task| summary(&instances, task).context("no ratio"));
    Ok(format!("At the paper's scale, `adiar` is {},\nand {}.\n", next?, prev?))
}

pub fn scale(results: &Path) -> Result<String> {
    let row = |instance: &Instance| {
        let (warm, cold) = (ours(instance, false), ours(instance, true));
        let nodes = warm.median(|run| run.nodes.map(|nodes| nodes as f64 / 1e6));
        let mut row = vec![instance.task.clone(), instance.name.clone()];
        row.push(nodes.map(|millions| format!("{} M", number(millions, 3))).unwrap_or_default());
        for cell in [warm, cold] {
            row.push(if cell.0.is_empty() { String::new() } else { cell.text() });
            row.extend(cell.disk());
        }
        row.extend([instance.of("buddy").text(), lead(instance).map(bounded).unwrap_or_default()]);
        row
    };
    let instances = suite::read(results, "scale")?;
    let budget = |backend: &str, cold: bool| {
        let mut runs = instances.iter().flat_map(|instance| &instance.runs);
        let run = runs.find(|run| run.backend == backend && run.cold == cold);
        run.map(|run| size(run.mem_bytes)).unwrap_or_default()
    };
    let titles = format!(
        "<Task | <Input | Result | `adiar` {} | Spilled | Disk | {} `--cold` | Spilled | Disk | BuDDy {} | Times as fast",
        budget("adiar", false),
        budget("adiar", true),
        budget("buddy", false),
    );
    Ok(format!("{}\n{}", table(&titles, instances.iter().map(row)), scale_headline(results)?))
}

/// The nets, by whether `hybrid` has solved them within `seconds` in all.
fn solved_within(instances: &[Instance], seconds: f64) -> (Vec<&Instance>, Vec<&Instance>) {
    let total = |instance: &Instance| instance.of("hybrid").median(|run| Some(run.total_seconds));
    instances.iter().partition(|instance| total(instance).is_some_and(|total| total <= seconds))
}

fn limit(instances: &[Instance]) -> Result<f64> {
    instances
        .first()
        .and_then(|first| first.runs[0].timeout_seconds)
        .context("there is no time limit")
}

pub fn contest_headline(results: &Path) -> Result<String> {
    let instances = suite::read(results, "contest-minute")?;
    let (all, limit) = (instances.len(), limit(&instances)?);
    let [short, long] =
        [SHORT_LIMIT, limit].map(|seconds| solved_within(&instances, seconds).0.len());
    Ok(format!(
        "Of {all} large nets from the Model Checking Contest, `hybrid` with `--auto` solves {short} within \
         {SHORT_LIMIT} s each, and {long} within {limit} s.\n"
    ))
}

pub fn contest(results: &Path) -> Result<String> {
    let minute = suite::read(results, "contest-minute")?;
    let left = solved_within(&minute, limit(&minute)?).1;
    let left: Vec<&str> = left.iter().map(|instance| instance.name.as_str()).collect();
    let all = suite::read(results, "contest")?;
    let backends = suite::backends(&all);
    let solved =
        |backend: &&str| all.iter().filter_map(|net| net.of(backend).time()).count().to_string();
    let titles: Vec<String> = backends.iter().map(|backend| suite::title(backend)).collect();
    let row = [format!("{} s", limit(&all)?)].into_iter().chain(backends.iter().map(solved));
    let table = table(&format!("<Solved within | {}", titles.join(" | ")), [row.collect()]);
    Ok(format!("{}These are left: {}.\n\n{table}", contest_headline(results)?, left.join(", ")))
}
