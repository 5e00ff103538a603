//! The benchmark on small inputs.

/// An example is built either as a program or for its tests, so those of this module run here.
#[allow(dead_code, reason = "the program uses the rest")]
#[path = "../src/fingerprint.rs"]
mod fingerprint;

use std::path::Path;
use std::process::{Command, Output};

use strata_adiar::Engine;

fn run(folder: &Path, arguments: &str) -> Output {
    // Cargo builds the example with the tests, unless they are chosen with `--test`.
    let tests = std::env::current_exe().unwrap();
    let mut command = Command::new(tests.with_file_name("../examples/reorder-bench"));
    command.current_dir(folder).args(arguments.split(' ')).output().unwrap()
}

/// A folder with `equal.bdd`: the equality of two words of six bits, one after the other.
fn folder() -> tempfile::TempDir {
    let (folder, engine) = (tempfile::tempdir().unwrap(), Engine::new(16 << 20).unwrap());
    let equal = (0..6).try_fold(engine.constant(true), |rest, bit| {
        rest & !(engine.var(2 * bit)? ^ engine.var(2 * bit + 12)?)?
    });
    equal.unwrap().save(folder.path().join("equal.bdd"), 24).unwrap();
    folder
}

#[test]
fn every_package_gives_a_checked_row() {
    let folder = folder();
    let cases = "equality=10 blocks=equal.bdd random/5=equal.bdd sift=equal.bdd";
    let output = run(folder.path(), &format!("--csv rows.csv {cases}"));
    assert!(output.status.success(), "{output:?}");
    let rows = std::fs::read_to_string(folder.path().join("rows.csv")).unwrap();
    assert_eq!(rows.matches(",ok,").count(), 2 + 3 + 3 + 2, "{rows}");
    for row in [
        "equality/there,10 bits,1,strata,ok,20,30,3069,",
        "equality/back,10 bits,1,strata,ok,20,3069,30,",
        "blocks,equal,1,buddy,ok,12,189,189,",
        "sift,equal,1,strata,ok,12,189,18,",
    ] {
        assert!(rows.contains(row), "{row} is not in {rows}");
    }
    let tables = String::from_utf8(output.stdout).unwrap();
    assert!(tables.contains("| 10 bits | equality/there | 30 | 3,069 |"), "{tables}");
    assert!(tables.contains("| equal | 189 | 18 |"), "{tables}");
}

#[test]
fn bad_arguments_are_refused_before_anything_is_written() {
    let folder = folder();
    std::fs::write(folder.path().join("cut.bdd"), [0; 25]).unwrap();
    for (arguments, cause) in [
        ("--csv rows.csv sift=missing.bdd", "missing.bdd"),
        ("--csv rows.csv equality=4 sift=cut.bdd", "cut.bdd"),
        ("--csv rows.csv random/0=equal.bdd", "2 or more"),
        ("--csv rows.csv equality=64", "1 to 28 bits"),
        ("--csv equal.bdd equality=4", "exists"),
    ] {
        let output = run(folder.path(), arguments);
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
        assert!(!output.status.success() && !folder.path().join("rows.csv").exists());
    }
}
