//! `bench report`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use strata_report as report;
use strata_results::runs::{self, Runs};
use strata_results::{Manifest, Record, agreement};

use super::terminal;
use crate::suite::{Folder, slurm};

#[derive(Args)]
#[command(
    after_help = "Example:\n  bench report my-runs   Write my-runs/report.html, tables/ and plots/"
)]
pub struct ReportCommand {
    /// A folder with a runs.csv
    #[arg(value_hint = ValueHint::DirPath)]
    dir: PathBuf,
}

impl ReportCommand {
    pub fn execute(self) -> Result<ExitCode> {
        ensure!(
            !self.dir.is_file(),
            "{} is a file; name a folder with a {}",
            self.dir.display(),
            runs::FILE
        );
        slurm::stuck_jobs(&self.dir).iter().for_each(|text| terminal::warn(text));
        let (records, manifest) = load(&self.dir)?;
        write(&self.dir, &records, manifest.as_ref())?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The runs in a CSV file, or in a folder together with those that Slurm's jobs have left there.
pub fn load(path: &Path) -> Result<(Vec<Record>, Option<Manifest>)> {
    // If another bench holds the folder, it does the merging.
    if slurm::has_deliveries(path)
        && let Some(mut folder) = Folder::open(path)?
    {
        folder.warnings.iter().for_each(|warning| terminal::warn(warning));
        slurm::merge(&mut folder)?;
    }
    let manifest = Manifest::read(path)?;
    let file = if path.is_dir() { path.join(runs::FILE) } else { path.into() };
    let Runs { mut records, warnings } = runs::read(&file)?;
    warnings.iter().for_each(|warning| terminal::warn(warning));
    ensure!(!records.is_empty(), "{} has no finished run yet", file.display());
    agreement::mark_wrong(&mut records);
    Ok((records, manifest))
}

/// Writes the report, and prints its main tables.
pub fn write(folder: &Path, records: &[Record], manifest: Option<&Manifest>) -> Result<()> {
    let tables = report::write(folder, records, manifest)?;
    terminal::print(&format!("{tables}\nThe report: {}", folder.join(report::PAGE).display()))
}
