//! The largest inputs: the paper's Next and Prev, and the nets of the Model Checking Contest.

use std::path::Path;

use anyhow::{Context, Result};
use strata_results::numbers::significant;
use strata_results::{Cell, Contender, Lead};

use crate::suite::{self, Input};
use crate::text::{self, size, table};

/// The seconds within which a net counts as solved at once.
const SHORT_LIMIT: f64 = 10.0;

fn ours(instance: &Input, cold: bool) -> Cell {
    instance.with(|run| run.backend == "adiar" && run.cold == cold)
}

fn buddy(instance: &Input) -> Cell {
    instance.with(|run| run.backend == "buddy")
}

/// For Next and for Prev, the rows that BuDDy finished, and apart from them those that it did not.
pub fn scale_headline(results: &Path) -> Result<String> {
    let instances = suite::read(results, "scale")?;
    let row = |task: &str| {
        let mut lead = Lead::default();
        for instance in instances.iter().filter(|instance| instance.task == task) {
            let (time, theirs) = (ours(instance, false).time(), buddy(instance));
            lead.add(instance.name.clone(), time, theirs.least_time(), theirs.time().is_some());
        }
        let (finished, stopped) = (lead.finished.len(), lead.bounds.len());
        let solved = instances.iter().filter(|i| i.task == task && ours(i, false).time().is_some());
        let figures = [lead.mean(), lead.worst().map(|(ratio, _)| *ratio), lead.least_bound()];
        let [mean, worst, bound] =
            figures.map(|ratio| ratio.map(|r| r.show(2)).unwrap_or_default());
        let (ours, others) = (solved.count(), lead.instances - finished - stopped);
        let ours = format!("{ours} of {}", lead.instances);
        let [finished, stopped, others] = [finished, stopped, others].map(|rows| rows.to_string());
        vec![format!("`{task}`"), ours, finished, mean, worst, stopped, bound, others]
    };
    let titles = "<Task | `adiar` finished | BuDDy finished | Times as fast on those | The worst | \
                  BuDDy was stopped | Times as fast on those | BuDDy was not run";
    Ok(table(titles, ["next", "prev"].map(row)))
}

pub fn scale(results: &Path) -> Result<String> {
    let row = |instance: &Input| {
        let (warm, cold) = (ours(instance, false), ours(instance, true));
        let nodes = warm.median(|run| run.nodes.map(|nodes| nodes as f64 / 1e6));
        let mut row = vec![instance.task.clone(), instance.name.clone()];
        row.push(
            nodes.map(|millions| format!("{} M", significant(millions, 3))).unwrap_or_default(),
        );
        for cell in [warm, cold] {
            row.push(if cell.runs.is_empty() { String::new() } else { text::time(&cell) });
            row.extend(text::disk(&cell));
        }
        let ratio = buddy(instance).least_time().zip(ours(instance, false).time());
        let ratio = ratio.map(|(theirs, ours)| theirs.over(ours).show(2));
        row.extend([text::time(&buddy(instance)), ratio.unwrap_or_default()]);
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
fn solved_within(instances: &[Input], seconds: f64) -> (Vec<&Input>, Vec<&Input>) {
    let total = |instance: &Input| {
        instance.with(|run| run.backend == "hybrid").median(|run| Some(run.total_seconds))
    };
    instances.iter().partition(|instance| total(instance).is_some_and(|total| total <= seconds))
}

fn limit(instances: &[Input]) -> Result<f64> {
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
    let backends = suite::contenders(&all);
    let solved = |backend: &&Contender| {
        all.iter().filter_map(|net| net.of(backend).time()).count().to_string()
    };
    let titles: Vec<String> = backends.iter().map(|backend| suite::full_title(backend)).collect();
    let row = [format!("{} s", limit(&all)?)].into_iter().chain(backends.iter().map(solved));
    let table = table(&format!("<Solved within | {}", titles.join(" | ")), [row.collect()]);
    Ok(format!("{}These are left: {}.\n\n{table}", contest_headline(results)?, left.join(", ")))
}
