//! The flags that limit a worker.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use strata_results::units::{parse_size, parse_time};

use super::terminal;
use crate::runner::{self, Limits};

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Cap on the worker's resident memory, such as 512M or 1.5G; at least 16M
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = parse_size)]
    mem: u64,
    /// Limit on each run's wall time, such as 90s, 10m or 2h [default: none]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    timeout: Option<Duration>,
    /// Threads, for the backends that can use several
    #[arg(long, value_name = "N", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: u16,
    /// Where to spill [default: $TMPDIR, or /tmp]
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    tmp: Option<PathBuf>,
    /// Keep spilled data out of the page cache, so that the disk is measured
    #[arg(long)]
    cold: bool,
}

impl LimitFlags {
    pub fn checked(self) -> Result<Limits> {
        check(self.unchecked())
    }

    pub fn unchecked(self) -> Limits {
        Limits {
            memory: self.mem,
            timeout: self.timeout,
            threads: self.threads.into(),
            temp_dir: self.tmp.unwrap_or_else(std::env::temp_dir),
            cold: self.cold,
        }
    }
}

/// Checks `limits`, and prints the warnings that they earn.
pub fn check(limits: Limits) -> Result<Limits> {
    runner::check_limits(&limits)?.iter().for_each(|warning| terminal::warn(warning));
    Ok(limits)
}
