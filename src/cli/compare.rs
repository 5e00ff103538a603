//! `bench compare`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;
use strata_report::compare::{Noise, compare};
use strata_results::units::parse_time;

use super::{report, terminal};

const EXAMPLES: &str = "\
Examples:
  bench compare before after                    Exit 1 if anything got slower, fails or answers differently
  bench compare old.csv new.csv --threshold 30  Allow for a noisy machine";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct CompareCommand {
    /// A folder of results, or a CSV file of runs
    old: PathBuf,
    /// The same, after the change
    new: PathBuf,
    /// The least change of a median that counts; 2.5 times this with fewer than three runs
    #[arg(long, value_name = "PERCENT", default_value_t = 10)]
    threshold: u32,
    /// The least change in time that counts
    #[arg(long, value_name = "TIME", default_value = "20ms", value_parser = parse_time)]
    floor: Duration,
}

impl CompareCommand {
    pub fn execute(self) -> Result<ExitCode> {
        let (old, old_manifest) = report::load(&self.old)?;
        let (new, new_manifest) = report::load(&self.new)?;
        if let Some((old, new)) = old_manifest.zip(new_manifest) {
            if old.machines != new.machines {
                terminal::warn(
                    "the two ran on different machines or systems, so their times may not compare",
                );
            }
            for (name, hash) in &old.inputs {
                if new.inputs.get(name).is_some_and(|other| other != hash) {
                    terminal::warn(&format!("the input {name} is not the same file in the two"));
                }
            }
        }
        let resumed = old.iter().chain(&new).filter(|run| run.is_resumed()).count();
        if resumed > 0 {
            terminal::warn(&format!("runs that went on from a checkpoint are left out: {resumed}"));
        }
        let noise =
            Noise { share: f64::from(self.threshold) / 100.0, seconds: self.floor.as_secs_f64() };
        let comparison = compare(&old, &new, &noise);
        ensure!(
            comparison.common > 0,
            "{} and {} have no run in common; the task, input, settings, backend, threads and budget must match",
            self.old.display(),
            self.new.display()
        );
        terminal::print(&comparison.text)?;
        Ok(if comparison.has_regression { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
