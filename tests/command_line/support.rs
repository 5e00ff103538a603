//! Runs `bench` in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub const BENCH: &str = env!("CARGO_BIN_EXE_bench");

/// A record of a LibBDD file: variable, low, high.
pub type Node = (u16, u32, u32);

/// The working folder, which is also the temporary one.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("TMPDIR", self.0.path()).env("BENCH", BENCH);
        command
    }

    pub fn bench(&self, arguments: &str) -> Command {
        let mut command = self.command(BENCH);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.bench(arguments).output().unwrap().into()
    }

    /// Runs a script, in which `$BENCH` is the program.
    pub fn shell(&self, script: &str) -> Run {
        self.command("sh").args(["-c", script]).output().unwrap().into()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Writes the terminals, then `inner`.
    pub fn write_bdd(&self, name: &str, variables: u16, inner: &[Node]) {
        let mut bytes = Vec::new();
        for (var, low, high) in [(variables, 0, 0), (variables, 1, 1)].iter().chain(inner) {
            bytes
                .extend([&var.to_le_bytes()[..], &low.to_le_bytes(), &high.to_le_bytes()].concat());
        }
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read_bdd(&self, name: &str) -> Vec<Node> {
        let bytes = fs::read(self.path(name)).unwrap();
        assert_eq!(bytes.len() % 10, 0);
        let index = |bytes: &[u8]| u32::from_le_bytes(bytes.try_into().unwrap());
        let node = |r: &[u8]| (u16::from_le_bytes([r[0], r[1]]), index(&r[2..6]), index(&r[6..]));
        bytes.chunks(10).map(node).collect()
    }

    /// Writes `r.bdd`, in which bit 0 goes from 0 to 1 and bit 1 becomes 0, and `s.bdd`, the state
    /// with both bits set to 0.
    pub fn with_pair() -> Self {
        let folder = Self::new();
        folder.write_bdd("r.bdd", 4, &[(3, 1, 0), (1, 0, 2), (0, 3, 0)]);
        folder.write_bdd("s.bdd", 4, &[(2, 1, 0), (0, 2, 0)]);
        folder
    }
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Run {
    /// The lines of JSON, of a run that must have ended with `code`.
    #[track_caller]
    pub fn records(&self, code: i32) -> Vec<Value> {
        assert_eq!(self.code, Some(code), "{self:?}");
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The only record, which must have `status` and the exit code that goes with it.
    #[track_caller]
    pub fn record(&self, status: &str) -> Value {
        let [record] = self.records(i32::from(status != "ok")).try_into().unwrap();
        assert_eq!(record["status"], status, "{record}");
        record
    }

    /// Asserts exit code 2, no result, and a message with all of `words`.
    #[track_caller]
    pub fn refused(&self, words: &[&str]) {
        assert_eq!((self.code, self.stdout.as_str()), (Some(2), ""), "{self:?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?}: {}", self.stderr);
    }
}
