//! The memory that backends need, and what a small budget costs.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use strata_results::numbers::{geometric_mean, significant};
use strata_results::{Contender, Record};

use crate::suite::{self, Input, full_title};
use crate::text::{self, size, table};

/// `--find-mem` tries no budget below this.
const LEAST_TRIED: u64 = 16 << 20;

/// The threads, the budget and whether it is cold, in the order of a table.
type Flags = (usize, Reverse<u64>, bool);

fn flags(run: &Record) -> Flags {
    (run.threads, Reverse(run.mem_bytes), run.cold)
}

fn all_flags(instances: &[Input]) -> BTreeSet<Flags> {
    instances.iter().flat_map(|instance| &instance.runs).map(flags).collect()
}

fn words((threads, Reverse(bytes), cold): Flags) -> String {
    let threads = if threads > 1 { format!(" --threads {threads}") } else { String::new() };
    format!("`--mem {}{}{threads}`", size(bytes), if cold { " --cold" } else { "" })
}

/// What `--find-mem` has found.
pub fn needs(results: &Path) -> Result<String> {
    let instances = suite::read(results, "memory")?;
    let backends = suite::contenders(&instances);
    let row = |instance: &Input| {
        let need = |backend: &&Contender| {
            let cell = instance.of(backend);
            cell.need().map_or(text::time(&cell), |bytes| match bytes as u64 {
                LEAST_TRIED => format!("{} or less", size(LEAST_TRIED)),
                bytes => size(bytes),
            })
        };
        let name = format!("`{}` {}", instance.task, instance.name);
        [name].into_iter().chain(backends.iter().map(need)).collect()
    };
    let titles: Vec<String> = backends.iter().map(|backend| full_title(backend)).collect();
    Ok(table(&format!("<Input | {}", titles.join(" | ")), instances.iter().map(row)))
}

/// The time under each set of flags, relative to that under the largest budget on one thread.
pub fn budgets(results: &Path) -> Result<String> {
    let instances = suite::read(results, "budgets")?;
    let mut all = all_flags(&instances);
    let base = all.pop_first().context("there is no run")?;
    let row = |own: Flags| {
        let time =
            |instance: &Input, wanted: Flags| instance.with(|run| flags(run) == wanted).time();
        let ratios =
            instances.iter().map(|instance| Some(time(instance, own)? / time(instance, base)?));
        let ratios: Vec<f64> = ratios.collect::<Option<_>>()?;
        let (mean, worst) = (geometric_mean(ratios.clone())?, ratios.into_iter().reduce(f64::max)?);
        Some(vec![words(own), format!("{mean:.2}"), format!("{worst:.2}")])
    };
    let rows: Vec<_> =
        all.into_iter().map(row).collect::<Option<_>>().context("a run has failed")?;
    Ok(table(&format!("<Flags | Time relative to {} | Worst row", words(base)), rows))
}

/// The same for the largest relation, row by row.
pub fn at_scale(results: &Path) -> Result<String> {
    let instances = suite::read(results, "scale-budgets")?;
    let mut rows = Vec::new();
    for instance in &instances {
        let mut base: Option<f64> = None;
        for own in all_flags(std::slice::from_ref(instance)) {
            let cell = instance.with(|run| flags(run) == own);
            base = base.or(cell.time());
            let relative = cell.time().zip(base).map(|(time, base)| significant(time / base, 3));
            let first = [
                instance.name.clone(),
                words(own),
                text::time(&cell),
                relative.unwrap_or_default(),
            ];
            rows.push(first.into_iter().chain(text::disk(&cell)).collect());
        }
    }
    Ok(table("<Input | <Flags | Seconds | Relative | Spilled | Disk", rows))
}
