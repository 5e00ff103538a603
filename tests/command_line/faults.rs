//! However a run is cut short, it leaves no process and no file.

use std::fs;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, Run};

/// Far more work than a test waits for. The time limit ends it if the test fails.
const LONG_RUN: &str = "next --size 28 --mem 32M --timeout 60s --json --out out.bdd --csv runs.csv";

#[track_caller]
fn eventually<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(30), "waited in vain");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// The state and the parent of a process.
fn status(process: i32) -> Option<(String, i32)> {
    let text = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = text.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.into(), fields.next()?.parse().ok()?))
}

fn signal(process: i32, signal: i32) {
    // SAFETY: the call takes no pointer.
    assert_eq!(unsafe { libc::kill(process, signal) }, 0);
}

/// A run whose worker is writing to a file in its folder.
struct Running {
    parent: Child,
    worker: i32,
}

impl Running {
    fn start(folder: &Folder, arguments: &str) -> Self {
        let mut command = folder.bench(arguments);
        command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::piped());
        // SAFETY: `signal` is async-signal-safe. A shell's background job ignores Ctrl-C otherwise.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            })
        };
        let parent = command.spawn().unwrap();
        let worker = eventually(|| {
            let names = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.file_name());
            let mut processes = names.filter_map(|name| name.to_str()?.parse().ok());
            processes.find(|&process| status(process).is_some_and(|s| s.1 == parent.id() as i32))
        });
        let home = folder.path("").canonicalize().unwrap();
        eventually(|| {
            let mut files = fs::read_dir(format!("/proc/{worker}/fd")).unwrap().flatten();
            files.find(|file| fs::read_link(file.path()).is_ok_and(|to| to.starts_with(&home)))
        });
        Self { parent, worker }
    }

    fn assert_ends_by(mut self, signal: i32) {
        assert_eq!(self.parent.wait().unwrap().signal(), Some(signal));
        eventually(|| status(self.worker).is_none_or(|(state, _)| state == "Z").then_some(()));
    }
}

#[test]
fn ctrl_c_leaves_nothing() {
    let folder = Folder::new();
    let running = Running::start(&folder, LONG_RUN);
    signal(-(running.parent.id() as i32), libc::SIGINT);
    running.assert_ends_by(libc::SIGINT);
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_killed_parent_takes_its_worker_along() {
    let folder = Folder::new();
    let mut running = Running::start(&folder, LONG_RUN);
    running.parent.kill().unwrap();
    running.assert_ends_by(libc::SIGKILL);
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_killed_worker_is_a_crash_and_the_old_result_stays() {
    let folder = Folder::new();
    fs::write(folder.path("out.bdd"), "old").unwrap();
    let running = Running::start(&folder, LONG_RUN);
    signal(running.worker, libc::SIGKILL);
    let record = Run::from(running.parent.wait_with_output().unwrap()).record("crashed");
    assert!(record["message"].as_str().unwrap().contains("SIGKILL"), "{record}");
    assert_eq!(folder.names(), ["out.bdd", "runs.csv"]);
    assert_eq!(fs::read(folder.path("out.bdd")).unwrap(), b"old");
}

#[test]
fn a_kill_while_the_result_is_written_leaves_all_of_it_or_nothing() {
    // Nothing spills at this budget, so the first file that the worker opens is the result.
    let (folder, arguments) = (Folder::new(), "next --size 20 --json --out out.bdd");
    let mut running = Running::start(&folder, arguments);
    running.parent.kill().unwrap();
    running.assert_ends_by(libc::SIGKILL);
    if !folder.names().is_empty() {
        assert_eq!(folder.names(), ["out.bdd"]);
        let written = folder.read_bdd("out.bdd").len();
        assert_eq!(folder.run(arguments).record("ok")["nodes"], written - 2);
    }
}

/// Runs `bench` where its folder takes a megabyte: on a disk of that size if this user may mount
/// one in private, and else under a limit on the size of a file. It lists what is left behind.
fn run_on_small_disk(arguments: &str) -> Run {
    let folder = Folder::new();
    let mount = r#"mount -t tmpfs -o size=1m small "$TMPDIR" && cd "$TMPDIR""#;
    let bench = format!(r#""$BENCH" {arguments}; code=$?; ls -A; exit $code"#);
    if folder.shell(&format!("unshare -rm sh -c '{mount}'")).code == Some(0) {
        folder.shell(&format!("unshare -rm sh -c '{mount} && {bench}'"))
    } else {
        folder.shell(&format!("ulimit -f 2048; {bench}"))
    }
}

#[test]
fn a_disk_that_fills_with_spilled_data_is_out_of_disk() {
    run_on_small_disk("next --backend adiar --mem 16M --json").record("out-of-disk");
}

#[test]
fn a_disk_too_small_for_the_result_gets_none_of_it() {
    run_on_small_disk("next --size 17 --out out.bdd --json").record("out-of-disk");
}

#[test]
fn a_quota_on_files_is_out_of_disk_too() {
    let folder = Folder::new();
    let run = folder.shell(r#"ulimit -f 8; "$BENCH" next --size 12 --out out.bdd --json"#);
    run.record("out-of-disk");
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with_pair();
    let endless = "next --relation r.bdd --states s.bdd --json --runs 1000000";
    for arguments in ["backends", "completions bash", "--help", endless] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(folder.bench(arguments).stdout(writer).output().unwrap());
        assert_eq!(run.code, Some(0), "{run:?}");
        assert!(!run.stderr.contains("panic") && !run.stderr.contains("error"), "{run:?}");
    }
}

#[test]
fn output_that_cannot_be_written_is_an_error() {
    Folder::new().shell(r#""$BENCH" backends > /dev/full"#).refused(&["standard output"]);
}

#[test]
fn a_thread_that_cannot_start_is_neither_bad_input_nor_a_full_backend() {
    // No address space has room for a stack of this size.
    let folder = Folder::new();
    let mut command = folder.bench("next --size 4 --json");
    let run = Run::from(command.env("RUST_MIN_STACK", (1u64 << 60).to_string()).output().unwrap());
    assert_eq!(run.code, Some(1), "{run:?}");
    assert!(run.stderr.contains("cannot run a worker") && !run.stderr.contains("panic"), "{run:?}");
}

/// The run spills only in a small budget, and there a limit on the size of files ends it.
#[test]
fn a_search_for_the_least_memory_ends_at_a_fault() {
    let search = "next --size 19 --backend adiar --mem 1G --find-mem --json";
    let run = Folder::new().shell(&format!("ulimit -f 256; exec $BENCH {search}"));
    let [record] = run.records(1).try_into().unwrap();
    assert!(["crashed", "out-of-disk"].contains(&record["status"].as_str().unwrap()), "{record}");
    assert!(record["message"].as_str().unwrap().ends_with("and 1G is enough"), "{record}");
}
