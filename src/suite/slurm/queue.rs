//! Slurm's commands, and the numbered batches of a folder as the queue knows them.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use strata_results::manifest;
use strata_results::whole::write_whole;

use super::batch::FOLDER;
use crate::suite::requests::Requests;

/// The variables that would override what the script requests, or make `sbatch` wait for the job.
/// Those that a site sets for the account, the partition and the like stay in force.
const OVERRIDES: [&str; 8] = [
    "SBATCH_ARRAY_INX",
    "SBATCH_MEM_PER_NODE",
    "SBATCH_MEM_PER_CPU",
    "SBATCH_MEM_PER_GPU",
    "SBATCH_CPUS_PER_GPU",
    "SBATCH_CPUS_PER_TASK",
    "SBATCH_ERROR",
    "SBATCH_WAIT",
];

/// The reasons for a pending job that no amount of waiting removes.
const PERMANENT: [&str; 13] = [
    "AccountNotAllowed",
    "BadConstraints",
    "DependencyNeverSatisfied",
    "InvalidAccount",
    "InvalidQOS",
    "JobHoldMaxRequeue",
    "MaxMemPerLimit",
    "PartitionConfig",
    "PartitionNodeLimit",
    "PartitionTimeLimit",
    "QOSJobLimit",
    "QOSNotAllowed",
    "launch failed requeued held",
];

/// An element of an array that is pending or running.
pub struct Element {
    pub index: usize,
    /// The id of its array.
    pub job: String,
    /// Slurm's word for why it waits.
    pub reason: String,
}

impl Element {
    /// Whether it asks for what it can never get. The limits of a QOS or an association on one job
    /// are such reasons, while their limits on all of a user's jobs pass.
    pub fn is_stuck(&self) -> bool {
        let reason = self.reason.as_str();
        let limits_one_job = ["PerJob", "PerNode"].iter().any(|part| reason.contains(part));
        PERMANENT.contains(&reason) || limits_one_job || reason.starts_with("QOSMin")
    }
}

/// A folder's batches. Their jobs are known by name, so a lost id loses no job.
pub struct Queue {
    pub folder: PathBuf,
    tag: String,
}

impl Queue {
    pub fn new(folder: &Path) -> Result<Self> {
        let folder = folder.canonicalize()?;
        Ok(Self { tag: manifest::tag(&folder.to_string_lossy()), folder })
    }

    pub fn file(&self, number: usize, extension: &str) -> PathBuf {
        self.folder.join(FOLDER).join(format!("batch-{number}.{extension}"))
    }

    pub fn batches(&self) -> impl Iterator<Item = usize> {
        (1..).take_while(|&number| self.file(number, "json").exists())
    }

    fn job_name(&self, number: usize) -> String {
        format!("bench-{}-{number}", self.tag)
    }

    /// Submits the batch's script, which may request a time, and returns the job's id.
    pub fn submit(&self, number: usize, requests: &Requests, has_time: bool) -> Result<String> {
        let mut sbatch = Command::new("sbatch");
        for name in OVERRIDES.into_iter().chain(has_time.then_some("SBATCH_TIMELIMIT")) {
            sbatch.env_remove(name);
        }
        sbatch.args(["--parsable", "--output=job-%A-%a.log"]).args(&requests.options);
        sbatch.arg("--chdir").arg(self.folder.join(FOLDER));
        sbatch.arg(format!("--job-name={}", self.job_name(number))).arg(self.file(number, "sh"));
        // It prints the id, and after a semicolon the cluster if that is not the local one.
        let printed = output(&mut sbatch)?;
        let answer = printed.trim().lines().next_back().unwrap_or_default();
        let (id, cluster) = answer.split_once(';').unwrap_or((answer, ""));
        write_whole(&self.file(number, "cluster"), cluster)?;
        Ok(id.to_owned())
    }

    /// The elements of a batch that have not ended. If it is not known which cluster took the
    /// batch, it is looked for where `requests` or the environment would send it.
    pub fn elements(&self, number: usize, requests: &Requests) -> Result<Vec<Element>> {
        let cluster = fs::read_to_string(self.file(number, "cluster")).ok().or_else(|| {
            let set = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].map(|name| std::env::var(name).ok());
            requests.clusters().map(String::from).or(set.into_iter().flatten().next())
        });
        let mut squeue = Command::new("squeue");
        let filters = |name: &OsString| name.as_encoded_bytes().starts_with(b"SQUEUE_");
        for name in std::env::vars_os().map(|(name, _)| name).filter(filters) {
            squeue.env_remove(name);
        }
        squeue.env_remove("SLURM_CLUSTERS");
        squeue.args(["--noheader", "--all", "--array", "--format=%K %F %r"]);
        squeue.arg(format!("--name={}", self.job_name(number)));
        squeue
            .args(cluster.filter(|name| !name.is_empty()).map(|name| format!("--clusters={name}")));
        let element = |line: &str| {
            let mut words = line.splitn(3, ' ');
            let index = words.next().and_then(|word| word.parse().ok());
            let [job, reason] = [(); 2].map(|()| words.next().unwrap_or_default().to_owned());
            let index =
                index.with_context(|| format!("squeue lists the unknown element `{line}`"))?;
            Ok(Element { index, job, reason })
        };
        let listing = output(&mut squeue)?;
        let lines = listing.lines().map(str::trim);
        lines
            .filter(|line| !line.is_empty() && !line.starts_with("CLUSTER:"))
            .map(element)
            .collect()
    }
}

/// One sentence for each job among `elements` that can never start.
pub fn stuck_jobs(elements: &[Element]) -> Vec<String> {
    let describe = |Element { job, reason, .. }: &Element| {
        format!(
            "job {job} can never start, for Slurm's reason {reason}; cancel it with `scancel {job}`, \
             change the options under [slurm], and submit again"
        )
    };
    let mut sentences: Vec<String> =
        elements.iter().filter(|e| e.is_stuck()).map(describe).collect();
    sentences.sort();
    sentences.dedup();
    sentences
}

fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| {
        format!("cannot run {name}; --slurm needs Slurm's commands on the PATH")
    })?;
    ensure!(
        output.status.success(),
        "{name} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
