//! What the packages with one shared node table have in common.

use crate::{BddBackend, Config, Node, Result, Tables, Var};

/// The nodes that a table starts with: few enough for the processor's caches.
pub const FIRST_NODES: u64 = 1 << 18;

/// The nodes that a full table starts with, if the budget holds them. It may still grow. A larger
/// one makes every look-up wait longer for memory, and spares a collection to few workloads.
pub const FULL_NODES: u64 = 1 << 25;

/// The nodes that a table starts with under `config`, if the budget holds them.
pub fn first_nodes(config: &Config) -> u64 {
    match config.tables {
        Tables::Grown => FIRST_NODES,
        Tables::Full => FULL_NODES,
    }
}

/// The nodes that a table should have room for once a BDD of `imported` nodes was read in.
///
/// Small BDDs are fastest in a small table that grows by need. But a table that fills up within
/// one long product loses its operation cache each time. So a large operand makes it grow at once,
/// before any clock runs, since a product makes tens to hundreds of nodes for each one it is given.
pub fn room_for(imported: u64) -> u64 {
    if imported < 1 << 12 { 0 } else { (256 * imported).min(32 * imported + (1 << 23)) }
}

/// Whether a table that cannot grow, and has `live` nodes after a collection, counts as full.
/// Past this point a package does little but collect, and loses its cache each time.
pub fn is_full(live: u64, capacity: u64) -> bool {
    live > capacity - capacity / 16
}

/// Ends the process from inside C code that cannot return an error.
/// The harness knows these words, and records `out-of-memory`.
pub fn exit_out_of_memory(package: &str) -> ! {
    eprintln!("{package} is out of memory: its node table is full");
    std::process::exit(1)
}

/// The largest power of two that is at most `number`, or 1.
pub fn power_of_two_below(number: u64) -> u64 {
    1 << number.max(1).ilog2()
}

/// `x = x'` for each of the state bits `bits`, which are in ascending order.
pub fn identity<B: BddBackend>(backend: &B, bits: &[u32]) -> Result<B::Bdd> {
    if bits.is_empty() {
        return backend.constant(true);
    }
    let nodes = bits.iter().rev().zip((1..).step_by(3)).flat_map(|(&bit, rest)| {
        [
            Node { var: 2 * bit + 1, low: rest, high: 0 },
            Node { var: 2 * bit + 1, low: 0, high: rest },
            Node { var: 2 * bit, low: rest + 1, high: rest + 2 },
        ]
    });
    backend.import(nodes.map(Ok))
}

/// A set of variables as the conjunction of them all, which is how packages take it.
pub fn variable_set<B: BddBackend>(backend: &B, vars: &[Var]) -> Result<B::Bdd> {
    backend.cube(&vars.iter().map(|&var| (var, true)).collect::<Vec<_>>())
}
