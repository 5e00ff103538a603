//! `bench paper`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueHint, value_parser};
use strata_results::units::{parse_size, parse_time};

use super::run::Session;
use crate::backends::{self, Kind};
use crate::runner::{self, Limits};
use crate::suite::Data;
use crate::suite::paper::{self, Effort, Scale, Settings};
use crate::tasks::options::{Partition, one_of};

const EXAMPLES: &str = "\
Examples:
  bench paper --out builtin                                 On built-in inputs, in a few minutes
  bench paper --out my-data --data inputs --stop-after 1h   On your models and .bdd folders
  bench paper --out at-scale --data dumps --scale           Next and Prev at 2^22 to 2^25 nodes
  bench paper --out my-data --data inputs --mem 345G --slurm \\
      --runs 3 --timeout 48h --product-runs 5 --product-timeout 12h   As in the paper";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct PaperCommand {
    /// Take the models under this folder, and the state sets beside each relation.bdd in it
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    data: Option<PathBuf>,
    /// Take only the models that this file lists, one path a line
    #[arg(long, value_name = "FILE", requires = "data", value_hint = ValueHint::FilePath)]
    models: Option<PathBuf>,
    /// The backends; `all` and `versions` stand for several; with --scale, adiar,buddy
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "all,versions")]
    #[arg(default_value_if("scale", "true", "adiar,buddy"))]
    backend: Vec<String>,
    /// The partitions of each model's relation
    #[arg(
        long,
        value_name = "A,B",
        value_parser = one_of(Partition::ALL, Partition::summary),
        value_delimiter = ',',
        default_value = "disjoint,joint"
    )]
    partition: Vec<Partition>,
    /// Repetitions; the paper has 3; with --scale, 1
    #[arg(default_value_if("scale", "true", "1"))]
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u32).range(1..=1000))]
    runs: u32,
    /// Limit on each run; the paper has 48h [default: 12h with --scale, 10m with --data, else 20s]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    timeout: Option<Duration>,
    /// Repetitions of next and prev; the paper has 5 [default: --runs]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1000))]
    product_runs: Option<u32>,
    /// Limit on each run of next and prev; the paper has 12h [default: --timeout]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    product_timeout: Option<Duration>,
    /// Cap on each worker's resident memory
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = parse_size)]
    mem: u64,
    /// The other caps in the experiment on memory
    #[arg(long, value_name = "SIZE,SIZE", value_delimiter = ',', default_value = "32M,128M,512M", value_parser = parse_size)]
    sweep: Vec<u64>,
    /// Keep spilled data out of the page cache, so that the disk is measured
    #[arg(long)]
    cold: bool,
    /// Run only Next and Prev, on the large sets: adiar, adiar cold in less memory, and BuDDy with
    /// all that the machine can spare, stopped at 8 times our time
    #[arg(long, requires = "data", conflicts_with = "models")]
    scale: bool,
    /// With --scale, the K of the sets states_K.bdd
    #[arg(
        long,
        value_name = "K,K",
        value_delimiter = ',',
        default_value = "22,23,24,25",
        requires = "scale"
    )]
    sizes: Vec<u32>,
    /// With --scale, the cap on our engine's cold runs
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = parse_size, requires = "scale")]
    cold_mem: u64,
    /// With --scale, the cap on the peers [default: 7/8 of the RAM, in whole gigabytes]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, requires = "scale")]
    peer_mem: Option<u64>,
    #[command(flatten)]
    session: Session,
}

impl PaperCommand {
    pub fn execute(mut self) -> Result<ExitCode> {
        let budgets = self.sweep.iter().chain([&self.mem, &self.cold_mem]).chain(&self.peer_mem);
        for &memory in budgets.filter(|&&memory| memory < Limits::LEAST_MEMORY) {
            runner::check_limits(&Limits { memory, ..Limits::default() })?;
        }
        let (data, usual_timeout) = match &self.data {
            Some(folder) if self.scale => {
                (Data::find(folder, None)?, Duration::from_secs(12 * 3600))
            }
            Some(folder) => (Data::find(folder, self.models.as_deref())?, Duration::from_secs(600)),
            None => {
                self.session.stop_after.get_or_insert(Duration::from_secs(8 * 60));
                (Data::built_in(), Duration::from_secs(20))
            }
        };
        let versions = || {
            backends::LIST
                .iter()
                .filter(|entry| entry.kind == Kind::Version)
                .map(|entry| entry.name)
        };
        let names: Vec<&str> = self
            .backend
            .iter()
            .flat_map(|name| match name.as_str() {
                "versions" => versions().collect(),
                name => vec![name],
            })
            .collect();
        let timeout = self.timeout.unwrap_or(usual_timeout);
        let settings = Settings {
            backends: backends::select(&names)?,
            partitions: self.partition,
            models: Effort { repetitions: self.runs, timeout },
            products: Effort {
                repetitions: self.product_runs.unwrap_or(self.runs),
                timeout: self.product_timeout.unwrap_or(timeout),
            },
            budget: self.mem,
            sweep: self.sweep,
            cold: self.cold,
        };
        if !self.scale {
            return self.session.execute(paper::suite(&data, &settings)?);
        }
        let spare = runner::machine_memory().map_or(0, |all| (all / 8 * 7) >> 30 << 30);
        let peer_budget = self.peer_mem.unwrap_or(spare.max(self.mem));
        let scale = Scale { sizes: self.sizes, cold_budget: self.cold_mem, peer_budget };
        self.session.execute(paper::at_scale(&data, &settings, &scale)?)
    }
}
