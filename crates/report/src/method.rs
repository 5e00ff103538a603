//! The report's words on what was measured, and how.

use std::collections::{BTreeMap, BTreeSet};

use strata_results::{Manifest, Record};

const METHOD: [&str; 3] = [
    "Each run is a fresh process under a cap on its resident memory. Its time is the wall time of \
     the task alone: without start-up, loading and counting, and for deadlock and scc without the \
     reachability before them. The time limit covers all of these, except the checking and counting of \
     a peer's BDDs, which is the harness's own work and also stays outside the cap.",
    "An instance is an input with its settings. Its time is the median of its repetitions, in which \
     a failed run counts as endless; so it is solved if more than half of them finished. Answers are \
     compared across backends, and one wrong answer leaves the instance unsolved for that backend.",
    "Totals, ratios, scatter plots and cactus plots take, for each task, the budget under which the \
     most was run. Totals cover only what every backend solved, so read them with the table of \
     solved instances. Ratios and the plots of pairs leave out an instance on which reach has \
     nothing to search, such as a network whose states are all initial.",
];

/// What a reader must know before the figures.
pub fn remarks(records: &[Record], manifest: Option<&Manifest>) -> Vec<String> {
    let mut statuses: BTreeMap<String, usize> = BTreeMap::new();
    records.iter().for_each(|record| *statuses.entry(record.status.to_string()).or_default() += 1);
    let statuses: Vec<String> =
        statuses.iter().map(|(status, n)| format!("{n} {status}")).collect();
    let planned =
        manifest.map(|manifest| manifest.planned_rows).filter(|&planned| planned > records.len());
    let planned = planned.map_or(String::new(), |planned| format!(" of the suite's {planned}"));
    let mut remarks = vec![format!("Rows: {}{planned} ({}).", records.len(), statuses.join(", "))];
    if !planned.is_empty() {
        remarks[0] += " The rest have not run yet, or would repeat a run that met its limit.";
    }
    let resumed = records.iter().filter(|record| record.is_resumed()).count();
    if resumed > 0 {
        remarks.push(format!(
            "Rows that went on from a checkpoint, and so are in no table or plot of times: {resumed}."
        ));
    }
    if manifest.is_some_and(|manifest| manifest.machines.len() > 1) {
        remarks.push("The rows ran on more than one kind of machine.".to_owned());
    }
    remarks
}

pub fn method(records: &[Record], manifest: Option<&Manifest>) -> Vec<String> {
    let mut paragraphs = METHOD.map(String::from).to_vec();
    let mut tasks: BTreeMap<String, (u32, BTreeSet<String>)> = BTreeMap::new();
    for record in records {
        let (repetitions, limits) = tasks.entry(record.task.clone()).or_default();
        *repetitions = record.run.max(*repetitions);
        limits
            .insert(record.timeout_seconds.map_or("none".to_owned(), |limit| format!("{limit} s")));
    }
    let describe = |(task, (repetitions, limits)): (String, (u32, BTreeSet<String>))| {
        format!("{task}: {repetitions}, {}", Vec::from_iter(limits).join(" or "))
    };
    let tasks: Vec<String> = tasks.into_iter().map(describe).collect();
    paragraphs.push(format!(
        "The most repetitions, and the time limit, of each task. {}.",
        tasks.join("; ")
    ));

    let inferred = records
        .iter()
        .filter(|record| {
            record.message.as_ref().is_some_and(|text| text.starts_with(strata_results::NOT_RUN))
        })
        .count();
    if inferred > 0 {
        paragraphs.push(format!(
            "Rows of deadlock and scc that were not run, since the reachability that they start with \
             had already met the limit on that backend: {inferred}. They carry its status."
        ));
    }
    if let Some(manifest) = manifest {
        let version = &manifest.bench_version;
        paragraphs.extend(
            manifest
                .machines
                .iter()
                .map(|machine| format!("Run by bench {version} on: {machine}.")),
        );
    }
    paragraphs
}
