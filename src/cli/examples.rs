//! The examples at the end of `--help`.

pub const BENCH: &str = "\
Examples:
  bench next --backend adiar --mem 2G      Next on the built-in input
  bench reach net.pnml --backend all       Compare the installed backends on a model
  bench paper --out builtin                The paper's experiments, with a report

Exit codes: 0 every run is ok; 1 some run is not; 2 bad usage, bad input or a missing backend.";

pub const NEXT: &str = "\
Examples:
  bench next --backend adiar --mem 32M
  bench next --relation relation.bdd --states states_10.bdd --out next.bdd
  bench next --size 16 --backend all --runs 3 --csv runs.csv";

pub const PREV: &str = "\
Examples:
  bench prev --backend adiar,libbdd
  bench prev --relation relation.bdd --states states_10.bdd --timeout 10m --json";

pub const REACH: &str = "\
Examples:
  bench reach net.pnml --strategy saturation --timeout 90s
  bench reach network.bnet --init 'a & !b' --update sync --backend all";

pub const DEADLOCK: &str = "\
Examples:
  bench deadlock net.pnml
  bench deadlock network.aeon --json";

pub const SCC: &str = "\
Examples:
  bench scc network.sbml --mem 512M
  bench scc net.pnml --order force --backend all";

pub const COMPLETIONS: &str = "\
Examples:
  bench completions bash > ~/.local/share/bash-completion/completions/bench
  bench completions fish > ~/.config/fish/completions/bench.fish";
