//! The calls to Linux that the standard library lacks.
//!
//! Every pointer passed here is to a live local of the type that the call expects, and every
//! structure that starts zeroed is plain integers.

use std::fs::File;
use std::io;
use std::mem::zeroed;
use std::os::fd::AsFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

/// A smaller cap has no room to spare for all of the program's code, or for a huge page under a stack.
pub const ROOMY_FROM: u64 = 256 << 20;

/// What the kernel knows of a process that has ended.
pub struct Usage {
    pub status: ExitStatus,
    pub cpu_seconds: f64,
    /// The larger of its own peak and of what it inherited from its parent, in bytes.
    pub inherited_or_own_peak: u64,
}

fn checked(result: libc::c_int) -> io::Result<()> {
    if result == -1 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// A figure in bytes from a text of lines like `VmHWM:  2164 kB`.
fn find_size(text: &str, key: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

fn read_size(path: &str, key: &str) -> Option<u64> {
    find_size(&std::fs::read_to_string(path).ok()?, key)
}

pub fn peak_and_resident_memory(process: u32) -> Option<(u64, u64)> {
    let text = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    find_size(&text, "VmHWM:").zip(find_size(&text, "VmRSS:"))
}

/// Lowers the kernel's record of this process's peak to what is resident now, if the kernel can.
pub fn reset_peak_memory() {
    let _ = std::fs::write("/proc/self/clear_refs", "5");
}

/// The most resident bytes that a live process has held since it began its program.
pub fn peak_memory(process: u32) -> Option<u64> {
    read_size(&format!("/proc/{process}/status"), "VmHWM:")
}

/// The resident bytes of this process.
pub fn resident_memory() -> Option<u64> {
    read_size("/proc/self/status", "VmRSS:")
}

pub fn machine_memory() -> Option<u64> {
    read_size("/proc/meminfo", "MemTotal:")
}

/// Has the kernel kill the child when the thread that spawns it ends, in whatever way. The child
/// leaves no core file, and a file-size limit fails its write instead of killing it.
pub fn tie_to_parent(command: &mut Command) {
    let parent = std::process::id();
    // SAFETY: between fork and exec, the closure only makes async-signal-safe system calls.
    unsafe {
        command.pre_exec(move || {
            checked(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong))?;
            if libc::getppid() as u32 != parent {
                libc::_exit(1);
            }
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            checked(libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 }))
        });
    }
}

/// Waits for `child` to end.
pub fn reap(child: Child) -> io::Result<Usage> {
    // SAFETY: see the module's invariant.
    let (mut status, mut usage): (libc::c_int, libc::rusage) = (0, unsafe { zeroed() });
    let process = child.id() as libc::pid_t;
    // SAFETY: see the module's invariant. `child` is consumed, so its id is not used again.
    while let Err(error) = checked(unsafe { libc::wait4(process, &mut status, 0, &mut usage) }) {
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Usage {
        status: ExitStatus::from_raw(status),
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        inherited_or_own_peak: usage.ru_maxrss as u64 * 1024,
    })
}

/// Takes standard output for the caller alone. What a library prints goes to standard error.
pub fn take_standard_output() -> io::Result<File> {
    let output = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: descriptor 1 stays open, so nothing that refers to it dangles.
    checked(unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) })?;
    Ok(output.into())
}

/// Whether the kernel uses huge pages even where a program has not asked for them.
pub fn gives_huge_pages_unasked() -> bool {
    let mode = std::fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled");
    mode.is_ok_and(|mode| mode.contains("[always]"))
}

/// Keeps the kernel from backing a few touched bytes with a page of 2 MiB.
pub fn forbid_huge_pages() {
    let [on, unused]: [libc::c_ulong; 2] = [1, 0];
    // SAFETY: the call takes no pointer.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, on, unused, unused, unused) };
}
