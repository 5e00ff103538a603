//! The rows of `reorder-bench`.

use std::path::Path;

use anyhow::Result;
use serde::Deserialize;
use strata_results::numbers::{geometric_mean, significant};

use crate::text::{ratio, table};

#[derive(Deserialize)]
struct Row {
    case: String,
    input: String,
    package: String,
    status: String,
    input_nodes: Option<u64>,
    result_nodes: Option<u64>,
    cpu_seconds: Option<f64>,
    spilled_bytes: Option<u64>,
}

impl Row {
    fn time(&self) -> Option<f64> {
        self.cpu_seconds.filter(|_| self.status == "ok")
    }
}

pub fn tables(results: &Path) -> Result<String> {
    let reader = csv::Reader::from_path(results.join("reordering.csv"))?;
    let all: Vec<Row> = reader.into_deserialize().collect::<Result<_, _>>()?;
    let count = |count: Option<u64>| count.map(|count| count.to_string()).unwrap_or_default();
    let (mut rows, mut renaming, mut sifting) = (Vec::new(), Vec::new(), Vec::new());
    for case in all.chunk_by(|a, b| (&a.case, &a.input) == (&b.case, &b.input)) {
        let of = |package: &str| case.iter().find(|row| row.package == package);
        let Some(own) = of("strata") else { continue };
        let seconds = |package: &str| match of(package) {
            Some(row) => row.time().map_or("stopped".into(), |time| significant(time, 3)),
            None => String::new(),
        };
        let peers = ["cudd", "buddy"].into_iter().filter_map(|peer| of(peer)?.time());
        let lead = peers.reduce(f64::min).zip(own.time()).map(|(theirs, ours)| theirs / ours);
        let is_sifting = own.case == "sift";
        if is_sifting { &mut sifting } else { &mut renaming }.extend(lead);
        let sifted_by_cudd = of("cudd").filter(|_| is_sifting).and_then(|row| row.result_nodes);
        let mut row = vec![own.case.clone(), own.input.clone()];
        row.extend([own.input_nodes, own.result_nodes, sifted_by_cudd].map(count));
        row.push(count(own.spilled_bytes.map(|bytes| bytes >> 20)));
        row.extend(["strata", "cudd", "buddy"].map(seconds));
        row.push(ratio(lead));
        rows.push(row);
    }
    let summary = |leads: &[f64]| {
        let worst = leads.iter().copied().reduce(f64::min);
        format!(
            "{} times as fast as the faster peer (at worst {})",
            ratio(geometric_mean(leads.iter().copied())),
            ratio(worst)
        )
    };
    let titles = "<Case | <Input | Nodes | Result | CUDD's | MiB spilled | Strata | CUDD | BuDDy | Times as fast";
    Ok(format!(
        "{}\nRenaming is {},\nand sifting {}.\n",
        table(titles, rows),
        summary(&renaming),
        summary(&sifting)
    ))
}
