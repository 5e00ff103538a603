//! Our times against those of the peers.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use strata_results::numbers::{Estimate, median, significant};
use strata_results::units::format_seconds;
use strata_results::{CPP_ADIAR, Cell, Contender, Lead};

use crate::suite::{self, Input, OURS, full_title, lead, title};
use crate::text::{self, list, size, table};

/// What each headline is about: its words, its suite, its task if not all, and our backend.
const HEADLINES: [(&str, &str, Option<&str>, &str); 7] = [
    ("Next and Prev", "products", None, "adiar"),
    ("Reachability", "models", Some("reach"), "hybrid"),
    ("Deadlock", "models", Some("deadlock"), "hybrid"),
    ("SCC", "models", Some("scc"), "hybrid"),
    ("Boards, circuits, formulas", "workloads", None, "hybrid"),
    ("The same, small", "small-workloads", None, "hybrid"),
    ("Traces of real programs", TRACES, None, "hybrid"),
];

/// A suite whose figures appear only once it has rows.
const TRACES: &str = "traces";

fn on<'a>(inputs: &'a [Input], task: Option<&'a str>) -> impl Iterator<Item = &'a Input> {
    inputs.iter().filter(move |input| task.is_none_or(|task| input.task == task))
}

fn mean(lead: &Lead) -> String {
    lead.mean().map(|mean| mean.show(2)).unwrap_or_default()
}

/// The least ratio with its input, and the number of inputs that only the others solved.
fn worst(lead: &Lead) -> String {
    let least = lead.worst().map(|(ratio, name)| format!("{} ({name})", ratio.show(2)));
    let lost = (lead.lost > 0).then(|| format!("{} unsolved", lead.lost));
    least.into_iter().chain(lost).collect::<Vec<_>>().join("; ")
}

pub fn headlines(results: &Path) -> Result<String> {
    let row = |(words, name, task, backend): (&str, &str, Option<&str>, &str)| {
        let inputs = suite::read(results, name)?;
        let [buddy, best] =
            [Some("buddy"), None].map(|other| lead(on(&inputs, task), backend, other));
        let timed = on(&inputs, task).filter(|input| !input.cells.is_trivial());
        let times = timed.filter_map(|input| input.cells.fastest(|own| own.name == backend));
        let has_full =
            suite::contenders(&inputs).iter().any(|c| !c.is_ours() && !c.setup.is_empty());
        Ok(vec![
            format!("[{words}](results/{name})"),
            title(backend),
            if has_full { "both" } else { "grown" }.to_owned(),
            best.rows(),
            median(times).map(format_seconds).unwrap_or_default(),
            mean(&buddy),
            mean(&best),
            worst(&best),
        ])
    };
    let titles = "<Work | <Backend | <Tables | Rows | Our median row | Against BuDDy | \
                  Against the fastest peer | <Worst row";
    Ok(table(titles, HEADLINES.into_iter().map(row).collect::<Result<Vec<_>>>()?))
}

/// Our backends against BuDDy and against the fastest peer, for each headline of a suite.
pub fn leads(results: &Path, name: &str) -> Result<String> {
    let inputs = suite::read(results, name)?;
    let contenders = suite::contenders(&inputs);
    let mut tasks: Vec<Option<&str>> =
        HEADLINES.iter().filter(|headline| headline.1 == name).map(|headline| headline.2).collect();
    tasks.extend(tasks.is_empty().then_some(None));
    let mut sides = vec![("BuDDy", Some("buddy"))];
    if contenders.iter().any(|contender| !contender.is_ours() && contender.name != "buddy") {
        sides.push(("the fastest peer", None));
    }
    let mut rows = Vec::new();
    for task in tasks {
        for backend in OURS.into_iter().filter(|&own| contenders.iter().any(|c| c.name == own)) {
            for &(against, other) in &sides {
                let lead = lead(on(&inputs, task), backend, other);
                let names = [task.unwrap_or("all").to_owned(), title(backend), against.to_owned()];
                rows.push([names, [lead.rows(), mean(&lead), worst(&lead)]].concat());
            }
        }
    }
    Ok(table("<Task | <Backend | <Against | Rows | Times as fast | <Worst row", rows))
}

/// The seconds of every contender on every input.
pub fn times(results: &Path, name: &str) -> Result<String> {
    let inputs = suite::read(results, name)?;
    let contenders = suite::contenders(&inputs);
    let row = |input: &Input| {
        let times = contenders.iter().map(|contender| text::time(&input.of(contender)));
        [input.task.clone(), input.name.clone()].into_iter().chain(times).collect()
    };
    let titles: Vec<String> = contenders.iter().copied().map(full_title).collect();
    Ok(table(&format!("<Task | <Input | {}", titles.join(" | ")), inputs.iter().map(row)))
}

/// The budget of a suite, and how often each contender ran.
pub fn runs(results: &Path, name: &str) -> Result<String> {
    let inputs = suite::read(results, name)?;
    let mut groups: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for contender in suite::contenders(&inputs) {
        let most = inputs.iter().map(|input| input.of(contender).runs.len()).max();
        groups.entry(most.unwrap_or_default()).or_default().push(full_title(contender));
    }
    let sentence = |(&runs, titles): (&usize, &Vec<String>)| match runs {
        1 => format!(" {} ran once.", list(titles)),
        _ => format!(" {} ran {runs} times.", list(titles)),
    };
    let budget = size(inputs.first().context("there is no run")?.runs[0].mem_bytes);
    let sentences: String = groups.iter().rev().map(sentence).collect();
    Ok(format!("The budget is `--mem {budget}`.{sentences}\n"))
}

pub fn traces(results: &Path) -> Result<String> {
    Ok([runs(results, TRACES)?, times(results, TRACES)?, leads(results, TRACES)?].join("\n"))
}

/// The lead on Deadlock by the time of the whole process, since the task alone takes microseconds.
pub fn whole_run(results: &Path) -> Result<String> {
    let mut lead = Lead::default();
    for input in on(&suite::read(results, "models")?, Some("deadlock")) {
        let fastest = |is_wanted: fn(&Contender) -> bool| {
            let total = |cell: &Cell| cell.median(|run| Some(run.total_seconds));
            input.cells.of(is_wanted).filter_map(total).reduce(f64::min)
        };
        let theirs = fastest(|contender| !contender.is_ours()).map(Estimate::exact);
        let ours = fastest(|contender| contender.name == "hybrid");
        lead.add(input.name.clone(), ours, theirs, theirs.is_some());
    }
    let mean = mean(&lead);
    Ok(format!(
        "By the time of the whole run, `hybrid` has {mean} times the speed of the fastest peer on Deadlock.\n"
    ))
}

/// The inputs that need `--auto`, or more memory than they have.
pub fn hard(results: &Path) -> Result<String> {
    let row = |instance: Input| {
        let (cell, run) = (instance.with(|run| run.backend == "hybrid"), &instance.runs[0]);
        let load = run.load_seconds.map(|seconds| significant(seconds, 2)).unwrap_or_default();
        let ([spilled, _], order) = (text::disk(&cell), run.order.clone().unwrap_or_default());
        vec![
            run.task.clone(),
            instance.name.clone(),
            size(run.mem_bytes),
            order,
            load,
            text::time(&cell),
            spilled,
        ]
    };
    let rows = suite::read(results, "hard-workloads")?.into_iter().map(row);
    Ok(table(
        "<Task | <Input | `--mem` | <Order | Loading and choosing | The task | GiB spilled",
        rows,
    ))
}

/// BuDDy and our engine against the C++ Adiar.
pub fn paper(results: &Path) -> Result<String> {
    const BACKENDS: [&str; 4] = ["buddy", "adiar-naive", "adiar-shift", "adiar"];
    let mut rows = Vec::new();
    for (name, tasks) in
        [("models", &["reach", "deadlock", "scc"][..]), ("products", &["next", "prev"])]
    {
        let instances = suite::read(results, name)?;
        for &task in tasks {
            let lead = |backend| lead(on(&instances, Some(task)), backend, Some(CPP_ADIAR));
            let leads = BACKENDS.map(lead);
            let names = [task.to_owned(), leads[BACKENDS.len() - 1].rows()];
            rows.push(names.into_iter().chain(leads.iter().map(mean)).collect());
        }
    }
    Ok(table(&format!("<Task | Rows | {}", BACKENDS.map(title).join(" | ")), rows))
}
