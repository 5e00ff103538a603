//! The examples at the end of `--help`.

use crate::tasks::Task;

pub fn of(task: Task) -> String {
    let lines = task.about().examples.iter().map(|flags| format!("\n  bench {task} {flags}"));
    format!("Examples:{}", lines.collect::<String>())
}

pub const BENCH: &str = "\
Examples:
  bench next --backend adiar --mem 2G      Next on the built-in input
  bench reach net.pnml --backend all       Compare the installed backends on a model
  bench paper --out builtin                The paper's experiments, with a report

Exit codes: 0 every run is ok; 1 some run is not; 2 bad usage, bad input or a missing backend.";

pub const COMPLETIONS: &str = "\
Examples:
  bench completions bash > ~/.local/share/bash-completion/completions/bench
  bench completions fish > ~/.config/fish/completions/bench.fish";
