//! Imports run one way: between the workspace's crates, and between the modules of each.

mod imports;

use std::fs;
use std::path::{Path, PathBuf};

use imports::{circles, graph_of};

/// The layers of some crates, from the bottom up. A module may import only from those before it. A
/// module that is not listed lies below all of them.
const LAYERS: [(&str, &[&str]); 3] = [
    ("backends/adiar", &["memory", "batch", "diagram", "tiers", "operations", "api", "formats"]),
    ("crates/checker", &["encode", "search", "analyses", "checker"]),
    (".", &["tasks", "runner", "suite", "cli"]),
];

/// The libraries, and the crates of this workspace that each may depend on.
const LIBRARIES: [(&str, &[&str]); 8] = [
    ("backends/adiar", &[]),
    ("backends/api", &["strata-adiar"]),
    ("crates/models", &[]),
    ("crates/checker", &["strata-adiar", "strata-api", "strata-models"]),
    ("crates/traces", &["strata-api", "strata-models"]),
    ("crates/results", &[]),
    ("crates/report", &["strata-results"]),
    ("crates/python", &["strata-adiar", "strata-checker", "strata-models", "strata-results"]),
];

/// The modules of `src/tasks` that all definitions share.
const SHARED_BY_TASKS: [&str; 7] =
    ["answer", "context", "definition", "list", "mod", "options", "preparation"];

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn entries(folder: &str) -> impl Iterator<Item = PathBuf> {
    // Git may leave an empty folder behind when it moves files.
    let is_empty = |path: &PathBuf| fs::read_dir(path).is_ok_and(|inner| inner.count() == 0);
    let paths = fs::read_dir(in_project(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(move |path| !is_empty(path))
}

/// The names under `[dependencies]` in a crate's manifest.
fn dependencies(folder: &str) -> Vec<String> {
    let manifest = fs::read_to_string(in_project(folder).join("Cargo.toml")).unwrap();
    let manifest: toml::Table = manifest.parse().unwrap();
    manifest["dependencies"].as_table().unwrap().keys().cloned().collect()
}

#[test]
fn no_modules_import_each_other() {
    for folder in LIBRARIES.map(|(folder, _)| folder).into_iter().chain(["."]) {
        let graph = graph_of(&in_project(folder).join("src"));
        assert!(graph.len() > 3, "the imports in {folder} were not found");
        assert_eq!(circles(graph), [""; 0], "in {folder}");
    }
}

#[test]
fn a_layer_imports_only_from_those_below() {
    for (folder, layers) in LAYERS {
        let graph = graph_of(&in_project(folder).join("src"));
        let height = |module: &[String]| layers.iter().position(|layer| *layer == module[0]);
        for layer in layers {
            assert!(graph.keys().any(|module| module[0] == *layer), "{folder} has no {layer}");
        }
        for (module, imports) in &graph {
            for import in imports {
                assert!(height(import) <= height(module), "{folder}: {module:?} uses {import:?}");
            }
        }
    }
}

#[test]
fn a_library_depends_only_on_those_below_and_has_no_command_line() {
    for (folder, allowed) in LIBRARIES {
        for name in dependencies(folder) {
            let is_restricted = name.starts_with("strata-") || name.starts_with("clap");
            assert!(!is_restricted || allowed.contains(&name.as_str()), "{folder} uses {name}");
        }
    }
    for path in entries("crates") {
        let is_listed = LIBRARIES.iter().any(|(folder, _)| path.ends_with(folder));
        assert!(is_listed, "{} is missing from LIBRARIES", path.display());
    }
}

#[test]
fn the_folder_of_tasks_holds_definitions_alone() {
    for path in entries("src/tasks") {
        let is_shared = SHARED_BY_TASKS.iter().any(|name| path.file_stem().unwrap() == *name);
        let defines = fs::read_to_string(&path).is_ok_and(|text| text.contains("impl Definition"));
        assert!(is_shared || defines, "{} defines no task", path.display());
    }
}
