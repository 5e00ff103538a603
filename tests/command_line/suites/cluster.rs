//! File systems without locks, and Slurm's commands played by scripts.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::*;

/// A `bench` in which every `flock` fails with `error`, as on Lustre and some NFS mounts.
fn without_locks(folder: &Folder, arguments: &str, error: i32) -> Command {
    let step =
        |code: u32, jt: u8, jf: u8, k: u32| libc::sock_filter { code: code as u16, jt, jf, k };
    let mut filter = [
        step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0, 0),
        step(libc::BPF_JMP | libc::BPF_JEQ | libc::BPF_K, 0, 1, libc::SYS_flock as u32),
        step(libc::BPF_RET | libc::BPF_K, 0, 0, libc::SECCOMP_RET_ERRNO | error as u32),
        step(libc::BPF_RET | libc::BPF_K, 0, 0, libc::SECCOMP_RET_ALLOW),
    ];
    let mut command = folder.bench(arguments);
    // SAFETY: the closure only makes system calls, with a pointer to a filter that it owns.
    unsafe {
        command.pre_exec(move || {
            let program =
                libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            let [on, unused, mode]: [libc::c_ulong; 3] = [1, 0, libc::SECCOMP_MODE_FILTER.into()];
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, on, unused, unused, unused);
            match libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        })
    };
    command
}

#[test]
fn without_locks_a_folder_still_has_one_holder_and_resumes() {
    for error in [libc::ENOSYS, libc::ENOLCK] {
        let folder = Folder::new();
        let run =
            |arguments: &str| Run::from(without_locks(&folder, arguments, error).output().unwrap());
        run("next --size 4 --runs 2 --csv own.csv").ended(0);
        assert_eq!(folder.rows("own.csv").len(), 2);

        let inputs = "['builtin:queens-30', 'builtin:buffers-2']";
        folder.put("suite.toml", format!("tasks = 'reach'\ninputs = {inputs}\ntimeout = '60s'"));
        let mut first = without_locks(&folder, "run suite.toml --out out", error);
        let (mut first, started) = (first.stdout(Stdio::null()).spawn().unwrap(), Instant::now());
        while !folder.path("out/runs.csv").exists() {
            assert!(started.elapsed() < Duration::from_secs(30));
            std::thread::sleep(Duration::from_millis(5));
        }
        let second = run("run suite.toml --out out --only-input buffers");
        first.kill().unwrap();
        first.wait().unwrap();
        second.refused(&["another bench"]);
        assert!(folder.path("out/.lease").exists());
        run("run suite.toml --out out --only-input buffers").ended(0);
        assert_eq!(columns(&folder.rows("out/runs.csv"), &["states"]), ["16"]);
        assert!(!folder.path("out/.lease").exists());
    }
}

#[test]
fn the_lease_of_another_machine_holds_until_it_lapses() {
    let folder = Folder::new();
    folder.put("out/.lease", "0badcafe 1\n");
    let suite = "tasks = 'reach'\ninputs = 'builtin:buffers-2'";
    folder.run_suite(suite).refused(&["another bench"]);
    folder.shell("touch -d '10 minutes ago' out/.lease").ended(0);
    folder.run_suite(suite).ended(0);
}

/// Its job goes to the cluster `far`, where it pends for the reason in the file `reason`. Both
/// commands act up on the variables that mislead the real ones.
fn with_slurm() -> Folder {
    let folder = Folder::new();
    let sbatch = r#"[ -z "$SBATCH_ARRAY_INX$SBATCH_TIMELIMIT$SBATCH_MEM_PER_CPU" ] || exit 1
        [ "$SBATCH_ACCOUNT" = ours ] || exit 1
        echo >> submitted; echo '77;far'"#;
    let squeue = r#"[ -z "$SQUEUE_STATES$SQUEUE_USERS" ] || exit 0
        case "$*" in *--clusters=far*) echo 'CLUSTER: far'; echo "0 77 $(cat reason)";; esac"#;
    for (name, script) in [("bin/sbatch", sbatch), ("bin/squeue", squeue)] {
        folder.put(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    folder.put("suite.toml", "tasks = 'reach'\ninputs = 'builtin:buffers-2'\ntimeout = '9d'");
    folder
}

fn on_cluster(folder: &Folder, arguments: &str) -> Run {
    folder.shell(&format!(
        "PATH=$PWD/bin:$PATH SBATCH_ARRAY_INX=5 SBATCH_TIMELIMIT=1 SBATCH_MEM_PER_CPU=1 \
         SBATCH_ACCOUNT=ours SQUEUE_STATES=R SQUEUE_USERS=nobody \"$BENCH\" {arguments}"
    ))
}

#[test]
fn a_job_on_another_cluster_is_found_whatever_the_environment_says() {
    let folder = with_slurm();
    for (reason, rows) in [("Priority", "1 submitted"), ("QOSMaxJobsPerUserLimit", "1 queued")] {
        folder.put("reason", reason);
        let run = on_cluster(&folder, "run suite.toml --out out --slurm").ended(0);
        assert!(run.stdout.contains(rows), "{run:?}");
    }
    assert_eq!(folder.text("submitted").lines().count(), 1);
}

#[test]
fn a_job_that_can_never_start_is_reported_with_its_reason() {
    let folder = with_slurm();
    for reason in ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit"] {
        folder.put("reason", reason);
        let submitted = on_cluster(&folder, "run suite.toml --out out --slurm").ended(1);
        for run in [submitted, on_cluster(&folder, "report out")] {
            assert!(run.stderr.contains(reason) && run.stderr.contains("scancel 77"), "{run:?}");
        }
    }
    assert_eq!(folder.text("submitted").lines().count(), 1);
}
