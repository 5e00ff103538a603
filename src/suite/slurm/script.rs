//! The job script and its requests. No input's name appears in either.

use std::path::Path;

use anyhow::Result;

use crate::suite::requests::Requests;
use crate::suite::row::Group;

/// For the process that watches the worker, the moment before it stops one at its cap, and the
/// harness's own checks and counts.
const SPARE_MEBIBYTES: u64 = 256;
/// For hashing the inputs, and for a slow shared file system.
const SPARE_MINUTES: u64 = 5;

/// What one element of an array needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Resources {
    mebibytes: u64,
    /// With no timeout, the partition's default holds.
    minutes: Option<u64>,
    cores: usize,
}

impl Resources {
    pub fn has_time(self) -> bool {
        self.minutes.is_some()
    }

    pub fn of(group: &Group) -> Self {
        let limits = || group.iter().map(|row| &row.job.limits);
        let seconds: Option<f64> = group.iter().map(|row| row.job.longest_seconds()).sum();
        Self {
            mebibytes: limits().map(|limits| limits.memory.div_ceil(1 << 20)).max().unwrap_or(0)
                + SPARE_MEBIBYTES,
            minutes: seconds
                .map(|seconds| ((seconds / 60.0).ceil() as u64).saturating_add(SPARE_MINUTES)),
            cores: limits().map(|limits| limits.threads).max().unwrap_or(1),
        }
    }
}

/// A script that runs the `elements` of the file `batch`, spilling to `temp_dir` or else to
/// the node's own scratch space.
pub fn script(
    requests: &Requests,
    needs: Resources,
    elements: usize,
    batch: &Path,
    temp_dir: Option<&Path>,
) -> Result<String> {
    let requests = [
        Some(format!("--array=0-{}", elements - 1)),
        Some("--nodes=1".to_owned()),
        Some(format!("--cpus-per-task={}", needs.cores)),
        Some(format!("--mem={}M", needs.mebibytes)),
        needs.minutes.map(|minutes| format!("--time={minutes}")),
        requests.scratch.map(|bytes| format!("--tmp={}M", bytes.div_ceil(1 << 20))),
    ];
    let requests: String =
        requests.into_iter().flatten().map(|request| format!("#SBATCH {request}\n")).collect();
    let scratch = temp_dir.map_or(r#""${SLURM_TMPDIR:-${TMPDIR:-/tmp}}""#.to_owned(), quote);
    Ok(format!(
        "#!/bin/sh\n{requests}exec {} slurm-element {} \"$SLURM_ARRAY_TASK_ID\" {scratch}\n",
        quote(&std::env::current_exe()?),
        quote(batch),
    ))
}

/// One word of the shell.
fn quote(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}
