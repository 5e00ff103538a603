//! The names of backends and files that have a meaning in a record.

use std::path::Path;

/// The paper's five cumulative versions of the engine, in its order.
pub const VERSIONS: [&str; 5] =
    ["adiar-naive", "adiar-skip-transpose", "adiar-prune", "adiar-reduce-replace", "adiar-shift"];

/// The file that holds the relation of the state sets in its folder.
pub const RELATION: &str = "relation.bdd";

/// Whether the backend of this name runs Strata's engine.
pub(crate) fn is_ours(name: &str) -> bool {
    name == "adiar" || name == "hybrid" || VERSIONS.contains(&name)
}

/// Whether `relation` is the file that the state set `states` has by default.
pub(crate) fn is_beside(relation: &str, states: &str) -> bool {
    Path::new(relation) == Path::new(states).with_file_name(RELATION)
}
