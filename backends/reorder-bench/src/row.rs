//! A row of the CSV file: one package on one case.

use std::path::Path;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::clock::Cost;
use crate::fingerprint::Fingerprint;

/// The version of the columns.
const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Package {
    Strata,
    Cudd,
    Buddy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    /// The package was stopped after `cpu_seconds`.
    Timeout,
    /// The result is not the input's function, or the packages differ on its size.
    Wrong,
}

/// What a package made of an input, and at what cost.
pub struct Answer {
    pub result: Fingerprint,
    pub cost: Cost,
    /// The engine's budget, and what it wrote to disk, in bytes.
    pub budget_and_spilled: Option<(u64, u64)>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Row {
    pub format: u32,
    pub case: String,
    pub input: String,
    pub seed: u64,
    pub package: Package,
    pub status: Status,
    pub variables: Option<u32>,
    pub input_nodes: Option<u64>,
    pub result_nodes: Option<u64>,
    pub cpu_seconds: f64,
    pub wall_seconds: Option<f64>,
    pub peak_bytes: Option<u64>,
    pub budget_bytes: Option<u64>,
    pub spilled_bytes: Option<u64>,
}

impl Row {
    /// The row of a run that has given no answer.
    pub fn new(case: &Case, package: Package, seed: u64) -> Self {
        let (case, input) = match case {
            Case::Equality { bits } => ("equality".into(), format!("{bits} bits")),
            Case::File { work, path } => (work.to_string(), short_name(path)),
        };
        Self {
            format: FORMAT,
            case,
            input,
            seed,
            package,
            status: Status::Timeout,
            variables: None,
            input_nodes: None,
            result_nodes: None,
            cpu_seconds: 0.0,
            wall_seconds: None,
            peak_bytes: None,
            budget_bytes: None,
            spilled_bytes: None,
        }
    }

    pub fn with_answer(self, variables: u32, input: Fingerprint, answer: Answer) -> Self {
        Self {
            status: if answer.result.value == input.value { Status::Ok } else { Status::Wrong },
            variables: Some(variables),
            input_nodes: Some(input.nodes),
            result_nodes: Some(answer.result.nodes),
            cpu_seconds: answer.cost.cpu_seconds,
            wall_seconds: Some(answer.cost.wall_seconds),
            peak_bytes: Some(answer.cost.peak_bytes),
            budget_bytes: answer.budget_and_spilled.map(|(budget, _)| budget),
            spilled_bytes: answer.budget_and_spilled.map(|(_, spilled)| spilled),
            ..self
        }
    }
}

/// The file's folder and its stem, since state sets are named by their size alone.
fn short_name(path: &Path) -> String {
    let folder: &Path = path.parent().and_then(Path::file_name).map_or(Path::new(""), Path::new);
    folder.join(path.file_stem().unwrap_or_default()).display().to_string()
}
