//! What one run leaves behind. Each key of a record is declared here, and nowhere else.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::attractor_table::AttractorTable;
use crate::key::Role::{Answer, Backend, Encoding, Example, Fact, Method, Question, Size};
use crate::key::{self, Key, Object, record};
use crate::names::{is_beside, is_ours};
use crate::witness_path::WitnessPath;

/// Starts the message of a row whose outcome follows from another run's.
pub const NOT_RUN: &str = "not run";

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Ok,
    Timeout,
    OutOfMemory,
    OutOfDisk,
    #[default]
    Crashed,
    /// The answer differs from a stated one, or from the other backends'.
    Wrong,
    /// The input was refused. With no other result to report, a task exits with code 2 instead.
    BadInput,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

// The order is that of the CSV's columns. A new key goes last, and its type is an `Option`, so that
// the files of earlier releases stay readable and still take rows.
record! {
    task: String = Fact;
    backend: String = Fact;
    backend_version: String = Fact;
    /// The model, the state set, the formula, the two circuits or the size, as it was named.
    input: String = Fact;
    /// The threads that the backend used.
    threads: usize = Fact;
    mem_bytes: u64 = Fact;
    /// The repetition, from 1.
    run: u32 = Fact;
    status: Status = Fact;

    /// The time of the task alone.
    seconds: Option<f64> = Fact;
    /// The time of start-up, reading and building.
    load_seconds: Option<f64> = Fact;
    total_seconds: f64 = Fact;
    cpu_seconds: f64 = Fact;
    peak_rss_bytes: u64 = Fact;
    /// The bytes written to temporary files over the whole run, loading and counting included.
    spilled_bytes: Option<u64> = Fact;

    /// Like every count that can pass 64 bits, this is an exact decimal string.
    states: Option<String> = Answer;
    nodes: Option<u64> = Size;
    deadlocks: Option<String> = Answer;
    sccs: Option<String> = Answer;
    /// One deadlocked state, by the names in the model.
    deadlock_state: Option<String> = Example { of: "deadlocks", label: "a deadlock" };

    /// The relational products in the task. This and the next four count the timed part alone.
    steps: Option<u64> = Fact;
    sweeps: Option<u64> = Fact;
    nodes_processed: Option<u64> = Fact;
    depth_first_operations: Option<u64> = Fact;
    sweep_operations: Option<u64> = Fact;

    /// The relation's file, for Next and Prev. Its default is the one beside the input.
    relation: Option<String> = Question("");
    partition: Option<String> = Method("disjoint");
    /// Its default is `sloan` for a model.
    order: Option<String> = Encoding("input");
    seed: Option<u64> = Encoding("0");
    strategy: Option<String> = Method("chaining");
    update: Option<String> = Question("async");
    init: Option<String> = Question("");
    /// A net that passes its bound is refused, so the bound changes no count.
    bound: Option<u32> = Encoding("255");
    net: Option<String> = Question("");
    timeout_seconds: Option<f64> = Fact;
    cold: bool = Method("false");

    /// Why the status is not `ok`.
    message: Option<String> = Fact;
    /// [`Record::FORMAT`] when the record was written. Every file of rows has the columns up to this one.
    format: u32 = Fact;

    /// The most that the temporary files held at once, over the whole run.
    peak_disk_bytes: Option<u64> = Fact;
    /// The sampled states on which the result agrees with the net.
    samples: Option<u64> = Fact;
    /// The time of the task alone after which a suite stopped this peer.
    stopped_after_seconds: Option<f64> = Fact;
    plain_net: Option<bool> = Question("false");
    /// The count or the truth value of a task that is not about states.
    answer: Option<String> = Answer;
    /// Values of variables that bear the truth value out.
    witness: Option<String> = Example { of: "answer", label: "witness" };
    /// How the pins of two circuits were paired.
    matching as "match": Option<String> = Question("position");
    /// The names of the options that `--auto` chose, with spaces between them. The word
    /// `fallback` says that `--strategy native` was asked of a backend that has none.
    chosen: Option<String> = Fact;
    /// The upper end of a search for the least memory. `mem_bytes` is then what it found.
    find_mem_bytes: Option<u64> = Fact;

    /// Whether the backend's tables grew on demand, or had their full size before the clock started.
    tables: Option<String> = Backend(&["grown", "full"]);
    /// Whether a CNF was counted without the projection and the weights that it asks for.
    plain_cnf: Option<bool> = Question("false");
    /// For a replay, the part of `seconds` that each kind of operation took.
    operation_seconds: Option<Object<f64>> = Fact;
    /// With `--checkpoint`, whether the run went on from what an earlier one had saved.
    resumed: Option<bool> = Fact;
    /// The variables that were held at a level, sorted, as in `a=0, b=1`.
    fix: Option<String> = Question("");
    /// Whether the backend was free to reorder its variables.
    reorder: Option<bool> = Backend(&["false", "true"]);
    /// The formulas of `--formula`, with `; ` between them.
    formula: Option<String> = Question("");
    /// The files of `--properties`, with `; ` between them.
    properties: Option<String> = Question("");
    /// For each formula, by its id: a truth value, a number as a string, or null if the run ended first.
    verdicts: Option<Object<Value>> = Answer;
    /// Whether `--witness` was given.
    with_witness: Option<bool> = Method("false");
    /// The paths that bear answers out, by the formula's id, or under `deadlock`.
    witnesses: Option<Object<WitnessPath>> = Fact;
    /// The strongly connected components that no step leaves, fixed points included.
    attractors: Option<String> = Answer;
    /// The states in those components.
    attractor_states: Option<String> = Answer;
    /// The first few of them. Which those are depends on the order of the variables.
    attractor_table: Option<AttractorTable> = Fact;
}

impl Record {
    /// The version of the keys and their meaning.
    pub const FORMAT: u32 = 1;

    pub fn key(name: &str) -> Option<Key> {
        Self::KEYS.iter().copied().find(|key| key.name == name)
    }

    /// The value of `key` as the CSV shows it, if the record has one.
    pub fn text(&self, key: &str) -> Option<String> {
        key::text(self.get(key))
    }

    /// The value of an option, unless it is the default.
    pub fn option(&self, key: Key) -> Option<String> {
        let (value, default) = (self.text(key.name)?, key.role.default()?);
        let is_default = match key.name {
            "relation" => is_beside(&value, &self.input),
            "order" if self.is_on_a_model() => value == "sloan",
            _ => value == default,
        };
        (!is_default).then_some(value)
    }

    /// Whether the input is a net or a network.
    pub fn is_on_a_model(&self) -> bool {
        self.partition.is_some()
    }

    /// Whether the input is a relation and a set of states.
    pub fn is_on_a_pair(&self) -> bool {
        matches!(self.task.as_str(), "next" | "prev")
    }

    /// The budget that was asked for, which is the upper end of a search.
    pub fn budget(&self) -> u64 {
        self.find_mem_bytes.unwrap_or(self.mem_bytes)
    }

    /// Whether `--auto` chose the option of this name.
    pub fn was_chosen(&self, option: &str) -> bool {
        self.chosen.as_ref().is_some_and(|names| names.split(' ').any(|name| name == option))
    }

    /// Whether the run shows that there was nothing to search, as on a network whose states are all
    /// initial. A backend's own fixed-point algorithm takes no steps however hard it works, so there
    /// the counters of its operations decide, and only our engine has those.
    pub fn had_nothing_to_search(&self) -> bool {
        let is_native = self.strategy.as_deref() == Some("native");
        let operations = [self.depth_first_operations, self.sweep_operations];
        self.task == "reach"
            && self.steps == Some(0)
            && (!is_native || is_ours(&self.backend) && operations == [Some(0); 2])
    }

    /// Whether an earlier run did a part of the work, so that this one's times compare with nothing.
    pub fn is_resumed(&self) -> bool {
        self.resumed == Some(true)
    }

    /// Whether the backend chose its own order, so that its sizes compare with nothing.
    pub fn has_reordered(&self) -> bool {
        self.reorder == Some(true)
    }

    /// How many formulas the run has decided.
    pub fn decided(&self) -> usize {
        self.verdicts.iter().flat_map(|all| all.0.values()).filter(|it| !it.is_null()).count()
    }

    /// Whether the run ended in a way that is no result. Meeting a limit is a result.
    pub fn is_fault(&self) -> bool {
        !matches!(self.status, Status::Ok | Status::Timeout | Status::OutOfMemory)
    }
}

/// An option in words, such as `order force` or `plain net`.
pub(crate) fn setting(record: &Record, key: Key, value: &str) -> String {
    match record.get(key.name).as_bool() {
        Some(true) => key.name.replace('_', " "),
        _ => format!("{} {value}", key.name),
    }
}
