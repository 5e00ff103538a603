//! Finds which modules of a crate import which, by reading its source.
//!
//! An import counts as a dependency between the two sibling modules that contain its ends. A name is
//! traced through re-exports to the module that defines it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type ModulePath = Vec<String>;
/// The paths into the crate that each module mentions.
type Mentions = BTreeMap<ModulePath, Vec<ModulePath>>;
/// The sibling modules that each module depends on.
type Graph = BTreeMap<ModulePath, BTreeSet<ModulePath>>;

/// Words and single punctuation marks, without comments and without a trailing test module.
fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim_start();
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
            let (token, after) = rest.split_at(word.max(first.len_utf8()));
            tokens.push(token);
            rest = after.trim_start();
        }
    }
    tokens
}

/// Reads a path such as `super::a::{b, c::d}` from the front of `tokens`, relative to `base`.
fn read_paths(tokens: &mut &[&str], mut base: ModulePath, paths: &mut Vec<ModulePath>) {
    loop {
        let token = *tokens.split_off_first().unwrap();
        match token {
            "crate" => base.clear(),
            "super" => drop(base.pop()),
            "self" => {}
            "{" => {
                while tokens[0] != "}" {
                    read_paths(tokens, base.clone(), paths);
                    let end = tokens.iter().position(|token| [",", "}"].contains(token)).unwrap();
                    *tokens = &tokens[end + usize::from(tokens[end] == ",")..];
                }
                *tokens = &tokens[1..];
                return;
            }
            name => base.push(name.into()),
        }
        match tokens.strip_prefix(&[":", ":"]) {
            Some(rest) => *tokens = rest,
            None => return paths.push(base),
        }
    }
}

fn mentions(module: &ModulePath, source: &str) -> Vec<ModulePath> {
    let (tokens, mut paths) = (tokens(source), Vec::new());
    let mut rest = tokens.as_slice();
    loop {
        match rest {
            ["use", ..] => rest = &rest[1..],
            ["crate" | "super", ":", ":", ..] => {}
            [_, after @ ..] => {
                rest = after;
                continue;
            }
            [] => return paths,
        }
        read_paths(&mut rest, module.clone(), &mut paths);
    }
}

fn read_folder(folder: &Path, module: &ModulePath, all: &mut Mentions) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let mut module = module.clone();
        match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => continue,
            "lib" | "mod" => {}
            name => module.push(name.into()),
        }
        if path.is_dir() {
            read_folder(&path, &module, all);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let paths = mentions(&module, &std::fs::read_to_string(&path).unwrap());
            all.insert(module, paths);
        }
    }
}

/// The module that defines what `path` names.
fn definer(all: &Mentions, path: &[String]) -> ModulePath {
    let depth = (0..=path.len()).rfind(|&depth| all.contains_key(&path[..depth])).unwrap();
    let (module, name) = (&path[..depth], path.get(depth));
    let is_reexport = |other: &&ModulePath| {
        other.last() == name && other.starts_with(module) && other.len() > depth + 1
    };
    all[module].iter().find(is_reexport).map_or(module.into(), |other| {
        if all.contains_key(&other[..=depth]) { definer(all, other) } else { module.into() }
    })
}

fn dependencies(all: &Mentions) -> Graph {
    let mut graph = Graph::new();
    for (from, paths) in all {
        for to in paths.iter().map(|path| definer(all, path)) {
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                graph.entry(from[..=fork].into()).or_default().insert(to[..=fork].into());
            }
        }
    }
    graph
}

/// The modules that lie on a circle of imports, or between two circles.
pub fn circles(mut graph: Graph) -> Vec<String> {
    loop {
        let before = graph.clone();
        graph.retain(|module, imports| {
            imports.iter().any(|import| before.contains_key(import))
                && before.values().any(|others| others.contains(module))
        });
        if graph.len() == before.len() {
            return graph.keys().map(|module| module.join("::")).collect();
        }
    }
}

/// The dependencies among the modules in the folder `source`.
pub fn graph_of(source: &Path) -> Graph {
    let mut all = Mentions::new();
    read_folder(source, &Vec::new(), &mut all);
    dependencies(&all)
}

#[test]
fn a_circle_through_a_reexport_is_found() {
    let sources = [
        ("", "pub use a::{A, x::X}; pub use b::B;"),
        ("a", "use crate::{b::{self, B}, c};"),
        ("b", "fn f() { crate::A::new() }"),
        ("c", "// use crate::A;"),
    ];
    let all = sources.map(|(name, source)| {
        let module: ModulePath = name.split_terminator("::").map(String::from).collect();
        (module.clone(), mentions(&module, source))
    });
    assert_eq!(circles(dependencies(&all.into())), ["a", "b"]);
}
