//! Measures the engine's renaming and sifting beside BuDDy's and CUDD's: see `docs/reordering.md`.
//!
//! Each package does each case in a process of its own, which is this program with `--package`.
#![deny(unsafe_code)]

#[allow(unsafe_code)]
mod buddy;
mod case;
#[allow(unsafe_code)]
mod clock;
#[allow(unsafe_code)]
mod cudd;
mod engine;
mod fingerprint;
mod input;
mod row;
mod tables;

use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, bail, ensure};
use clap::{Parser, ValueEnum};

use case::{Case, Work};
use input::Input;
use row::{Package, Row, Status};

/// BuDDy gets at least this many seconds, however fast CUDD was.
const LEAST_SECONDS: f64 = 0.5;

/// Measures renaming and sifting beside BuDDy and CUDD, checks every answer, and prints Markdown
/// tables.
#[derive(Parser)]
struct Arguments {
    /// What to measure. FILE is a BDD in LibBDD's binary format.
    ///
    /// equality=BITS  rename x = y from interleaved words to separate words, and back
    /// random=FILE    shuffle the variables
    /// blocks=FILE    exchange the upper half of the variables with the lower half
    /// sift=FILE      sift every variable once
    ///
    /// random/N=FILE and blocks/N=FILE do the same within each run of N neighbouring variables.
    #[arg(required = true, value_name = "CASE", verbatim_doc_comment)]
    cases: Vec<Case>,
    /// The file to write the rows to. It must not exist.
    #[arg(long, required_unless_present = "package")]
    csv: Option<PathBuf>,
    /// The seed of the random permutations.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The CPU seconds after which a package is stopped.
    #[arg(long, default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// The engine's budget on files, in MiB. The peers have no limit.
    #[arg(long, default_value_t = 1024)]
    budget: u32,
    /// The engine's budget on the equality, in MiB.
    #[arg(long, default_value_t = 64)]
    equality_budget: u32,
    /// Run only this package, in this process, and print its rows.
    #[arg(long, hide = true)]
    package: Option<Package>,
    /// With `--package`: the CPU seconds that the operation may take.
    #[arg(long, hide = true, default_value_t = 0.0)]
    limit: f64,
    /// With `--package`: the nodes of the result, from which a peer sizes its tables.
    #[arg(long, hide = true, default_value_t = 0)]
    expected_nodes: u64,
}

fn main() -> Result<()> {
    let arguments: Arguments = Arguments::parse();
    if let Some(package) = arguments.package {
        let mut out = csv::Writer::from_writer(std::io::stdout());
        for row in measure(&arguments, package, &arguments.cases[0])? {
            out.serialize(row)?;
        }
        return Ok(out.flush()?);
    }
    for case in &arguments.cases {
        if let Case::File { path, .. } = case {
            input::check(path, mebibytes(arguments.budget))?;
        }
    }
    let path: &PathBuf = arguments.csv.as_ref().context("--csv is missing")?;
    let file = std::fs::File::create_new(path).with_context(|| path.display().to_string())?;
    let mut out = csv::Writer::from_writer(file);
    let mut results: Vec<(&Case, Vec<Row>)> = Vec::new();
    for case in &arguments.cases {
        let rows: Vec<Row> = compare(&arguments, case)?;
        rows.iter().try_for_each(|row| out.serialize(row))?;
        out.flush()?;
        results.push((case, rows));
    }
    print!("{}", tables::markdown(&results));
    let is_wrong = |row: &Row| row.status == Status::Wrong;
    if let Some((case, _)) = results.iter().find(|(_, rows)| rows.iter().any(is_wrong)) {
        bail!("{case}: an answer is wrong; see {}", path.display());
    }
    Ok(())
}

/// Runs a case on every package that has its operation.
fn compare(arguments: &Arguments, case: &Case) -> Result<Vec<Row>> {
    let timeout: f64 = arguments.timeout.into();
    let mut rows: Vec<Row> = spawn(arguments, case, Package::Strata, timeout, 0)?;
    let Case::File { work, .. } = case else { return Ok(rows) };
    let nodes: u64 = rows[0].result_nodes.unwrap_or(0);
    rows.extend(spawn(arguments, case, Package::Cudd, timeout, nodes)?);
    if let Work::Permute(_) = work {
        // Only the faster peer counts, and `bdd_replace` can take time exponential in the nodes.
        let limit: f64 = rows[1].cpu_seconds.clamp(LEAST_SECONDS, timeout);
        rows.extend(spawn(arguments, case, Package::Buddy, limit, nodes)?);
        let sizes: Vec<u64> = rows.iter().filter_map(|row| row.result_nodes).collect();
        if sizes.iter().any(|&size| size != sizes[0]) {
            rows.iter_mut().for_each(|row| row.status = Status::Wrong);
        }
    }
    Ok(rows)
}

/// Runs one package in a new process, and returns at least one row.
fn spawn(
    arguments: &Arguments,
    case: &Case,
    package: Package,
    limit: f64,
    expected_nodes: u64,
) -> Result<Vec<Row>> {
    let name = package.to_possible_value().context("the package has no name")?;
    let output: Output = Command::new(std::env::current_exe()?)
        .arg(format!("--package={}", name.get_name()))
        .arg(format!("--limit={limit}"))
        .arg(format!("--expected-nodes={expected_nodes}"))
        .arg(format!("--seed={}", arguments.seed))
        .arg(format!("--budget={}", arguments.budget))
        .arg(format!("--equality-budget={}", arguments.equality_budget))
        .arg(case.to_string())
        // The engine asks for huge pages itself. The peers use `malloc`, which has to be told to.
        .env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
        .stderr(Stdio::inherit())
        .output()?;
    let rows: Vec<Row> = if output.status.signal() == Some(clock::TIMEOUT_SIGNAL) {
        vec![Row { cpu_seconds: limit, ..Row::new(case, package, arguments.seed) }]
    } else {
        ensure!(output.status.success(), "{case}: {package:?} failed ({})", output.status);
        csv::Reader::from_reader(&output.stdout[..]).deserialize().collect::<Result<_, _>>()?
    };
    for Row { status, cpu_seconds, .. } in &rows {
        eprintln!("{case}: {package:?}, {status:?} after {cpu_seconds:.3} s");
    }
    Ok(rows)
}

fn measure(arguments: &Arguments, package: Package, case: &Case) -> Result<Vec<Row>> {
    let (blank, limit) = (Row::new(case, package, arguments.seed), arguments.limit);
    let (work, input) = match case {
        Case::Equality { bits } => {
            return engine::equality(&blank, *bits, mebibytes(arguments.equality_budget), limit);
        }
        Case::File { work, path } => (work, Input::read(path)?),
    };
    let targets = match work {
        Work::Permute(permutation) => Some(permutation.targets(input.variables, arguments.seed)),
        Work::Sift => None,
    };
    let expected: u64 = arguments.expected_nodes;
    let answer = match (package, targets.as_deref()) {
        (Package::Strata, targets) => {
            engine::run(&input, targets, mebibytes(arguments.budget), limit)?
        }
        (Package::Cudd, targets) => cudd::run(&input, targets, expected, limit)?,
        (Package::Buddy, Some(targets)) => buddy::replace(&input, targets, expected, limit)?,
        (Package::Buddy, None) => bail!("sifting is compared with CUDD alone"),
    };
    Ok(vec![blank.with_answer(input.variables, input.fingerprint(), answer)])
}

fn mebibytes(count: u32) -> usize {
    (count as usize) << 20
}
