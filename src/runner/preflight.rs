//! Refuses a job that cannot work before any time is spent on it.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use strata_api::Info;
use strata_results::units::format_size;

use super::job::{Job, Limits};
use super::spill_folder::{self, cause};
use super::system;
use crate::backends;
use crate::tasks::Input;

/// Checks that a worker can run under `limits`, and returns what a user should be warned of.
pub fn check_limits(limits: &Limits) -> Result<Vec<String>> {
    let memory = format_size(limits.memory);
    ensure!(
        limits.memory >= Limits::LEAST_MEMORY,
        "a budget of {memory} is below the minimum; give --mem {} or more",
        format_size(Limits::LEAST_MEMORY)
    );
    let mut warnings = Vec::from_iter(spill_folder::check(&limits.temp_dir, limits.cold)?);
    if let Some(total) = system::machine_memory().filter(|&total| total < limits.memory) {
        let total = format_size(total);
        warnings.push(format!("--mem {memory} is more than this machine's {total} of RAM"));
    }
    Ok(warnings)
}

/// Checks all that can be checked without reading the input, and describes the job's backend.
pub(super) fn check(job: &Job) -> Result<Info> {
    backends::select(&[&job.backend])?;
    check_limits(&job.limits)?;
    job.input.paths().into_iter().try_for_each(check_input)?;
    let files = job.options.properties.iter().filter(|_| job.task.takes("properties"));
    files.map(Path::new).try_for_each(check_input)?;
    // The `out` of a dump is a folder.
    if let Some(out) = job.out.as_ref().filter(|_| job.task.is_benchmark()) {
        check_out(out, &job.input)?;
    }
    Ok((backends::find(&job.backend)?.info)())
}

/// Each worker opens its input anew, so a stream would reach it empty or not at all.
fn check_input(path: &Path) -> Result<()> {
    let name = path.display();
    ensure!(!path.is_dir(), "{name} is a folder; name a file in it");
    let is_stream = path == Path::new("/dev/stdin") || path.exists() && !path.is_file();
    ensure!(!is_stream, "{name} is a stream, but each run reads its input anew; save it to a file");
    Ok(())
}

fn check_out(out: &Path, input: &Input) -> Result<()> {
    let name = out.display();
    if let Ok(existing) = out.metadata() {
        ensure!(existing.is_file(), "{name} is not a plain file; give --out the name of one");
        let identity = (existing.dev(), existing.ino());
        let is_out = |path: &Path| path.metadata().is_ok_and(|m| (m.dev(), m.ino()) == identity);
        if input.paths().into_iter().any(is_out) {
            bail!("{name} is also an input; give --out another name");
        }
    }
    check_creatable(out)
}

/// Checks that a file can be made at `path`, without making it.
pub fn check_creatable(path: &Path) -> Result<()> {
    let name = path.display();
    ensure!(!name.to_string().ends_with('/'), "{name} is a folder's name; name a file");
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    tempfile::tempfile_in(folder.unwrap_or(Path::new("."))).map(drop).map_err(|error| {
        anyhow!("{name}: cannot write there ({}); name a file in a writable folder", cause(&error))
    })
}
