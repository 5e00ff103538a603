//! Writes BDDs to a DDDMP file.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::Dddmp;
use super::binary::{ABSOLUTE, ADJACENT, Codes, RELATIVE, TERMINAL, write_number};
use super::lists::NAME_OVERHEAD;
use crate::diagram::Handle;
use crate::error::Outcome;
use crate::formats::source::in_file;
use crate::formats::whole::WholeFile;
use crate::memory::Charge;
use crate::operations::Complemented;
use crate::operations::forest::{join, selectors};
use crate::operations::order::by_number;
use crate::{Result, Var, operations};

/// A level of the file: its variable, and the name or id that its nodes show in text mode.
type Level = (Var, String);

pub(super) fn save(content: &Dddmp, path: &Path, is_binary: bool) -> Result<()> {
    let failed = in_file(path);
    let refuse = |cause: String| failed(io::Error::new(io::ErrorKind::InvalidInput, cause));
    let Some(first) = content.roots.first() else {
        return Err(refuse("there is no root to write".into()));
    };
    let mut charge = Charge::new(&first.engine.0.store);
    charge.add(size_of_val(&*content.ids) + content.roots.len() * size_of::<i64>())?;
    check_lists(content).map_err(refuse)?;
    let whole = WholeFile::create(path).map_err(failed)?;
    let selectors = selectors(content.roots.len());
    let mut diagram = first.engine.read_all(&content.roots, |dispatcher, roots, order| {
        let roots = roots.iter().map(|root| by_number(dispatcher, root, order));
        let roots: Vec<Handle> = roots.collect::<Outcome<_>>()?;
        let joined = join(dispatcher, &Vec::from_iter(&roots))?;
        operations::complemented(dispatcher, &joined)
    })?;

    let mut roots = Vec::with_capacity(content.roots.len());
    find_roots(&diagram, diagram.root, content.roots.len(), 0, &mut roots)?;
    diagram.levels.retain(|level| level.var >= selectors);
    let level = |var: Var| describe(content, var - selectors).map_err(refuse);
    charge.add(diagram.levels.len() * (size_of::<Level>() + size_of::<&Level>()))?;
    let mut support: Vec<Level> = Vec::with_capacity(diagram.levels.len());
    for nodes in diagram.levels.iter().rev() {
        let (var, word) = level(nodes.var)?;
        charge.add(word.len() + NAME_OVERHEAD)?;
        support.push((var, word));
    }
    let nodes = diagram.levels.last().map_or(1, |level| level.start + level.width());

    let mut out = BufWriter::with_capacity(64 << 10, whole.file());
    header(&mut out, content, is_binary, nodes, &support, &roots).map_err(failed)?;
    let terminal = if is_binary { &[0, 0][..] } else { b"1 T 1 0 0\n" };
    out.write_all(terminal).map_err(failed)?;
    for (level, (position, (_, word))) in
        diagram.levels.iter().zip(support.iter().enumerate().rev())
    {
        let mut reader = level.nodes.reader();
        for id in level.start + 1..=level.start + level.width() {
            let [otherwise, then] = reader.row()?.map(signed);
            match is_binary {
                true => binary_node(&mut out, id, position, then, otherwise),
                false => writeln!(out, "{id} {word} {position} {then} {otherwise}"),
            }
            .map_err(failed)?;
        }
    }
    writeln!(out, ".end").and_then(|()| out.flush()).map_err(failed)?;
    drop(out);
    whole.commit().map_err(failed)
}

/// Refuses lists that do not fit the roots and the variables, and names that the format cannot hold.
fn check_lists(content: &Dddmp) -> std::result::Result<(), String> {
    let Dddmp { roots, root_names, variables, variable_names, ids, .. } = content;
    for (list, length, expected) in [
        ("root_names", root_names.len(), roots.len()),
        ("variable_names", variable_names.len(), *variables as usize),
        ("ids", ids.len(), *variables as usize),
    ] {
        if length != 0 && length != expected {
            return Err(format!("`{list}` has {length} entries, and needs {expected} or none"));
        }
    }
    let mut sorted = ids.clone();
    sorted.sort_unstable();
    if !sorted.into_iter().eq(0..ids.len() as Var) {
        return Err(format!("`ids` must have each number below {variables} once"));
    }
    let has_blank = |name: &&String| name.contains(|c: char| c == ' ' || c.is_control());
    let empty = root_names.iter().find(|name| name.is_empty());
    match root_names.iter().chain(variable_names).find(has_blank).or(empty) {
        Some(name) => Err(format!("the name {name:?} is not one word")),
        None => Ok(()),
    }
}

fn id(content: &Dddmp, var: Var) -> Var {
    content.ids.get(var as usize).copied().unwrap_or(var)
}

fn describe(content: &Dddmp, var: Var) -> std::result::Result<Level, String> {
    match content.variable_names.get(var as usize) {
        _ if var >= content.variables => {
            Err(format!("variable {var} is not among the first {}", content.variables))
        }
        Some(name) if name.is_empty() => Err(format!("variable {var} occurs, but has no name")),
        Some(name) => Ok((var, name.clone())),
        None => Ok((var, id(content, var).to_string())),
    }
}

/// Follows the tree of [`join`] from `edge`, and lists the edges that its leaves have become.
fn find_roots(
    diagram: &Complemented,
    edge: u64,
    roots: usize,
    var: Var,
    found: &mut Vec<i64>,
) -> Result<()> {
    if roots == 1 {
        found.push(signed(edge));
        return Ok(());
    }
    let [low, high] = diagram.cofactors(edge, var)?;
    find_roots(diagram, low, roots / 2, var + 1, found)?;
    find_roots(diagram, high, roots - roots / 2, var + 1, found)
}

/// An edge as the file has it: the node's number from 1, and negative if it is complemented.
fn signed(edge: u64) -> i64 {
    let number = (edge / 2 + 1) as i64;
    if edge % 2 == 1 { number } else { -number }
}

fn header(
    out: &mut impl Write,
    content: &Dddmp,
    is_binary: bool,
    nodes: u64,
    support: &[Level],
    roots: &[i64],
) -> io::Result<()> {
    fn list<T: std::fmt::Display>(
        out: &mut impl Write,
        key: &str,
        values: impl IntoIterator<Item = T>,
    ) -> io::Result<()> {
        write!(out, "{key}")?;
        values.into_iter().try_for_each(|value| write!(out, " {value}"))?;
        writeln!(out)
    }
    let names = &content.variable_names;
    let mut by_id: Vec<&Level> = support.iter().collect();
    by_id.sort_unstable_by_key(|(var, _)| id(content, *var));
    writeln!(out, ".ver DDDMP-2.0\n.mode {}", if is_binary { 'B' } else { 'A' })?;
    // The extra word of a node is its variable's id (0) or its name (3).
    writeln!(out, ".varinfo {}", if names.is_empty() { 0 } else { 3 })?;
    writeln!(out, ".nnodes {nodes}\n.nvars {}\n.nsuppvars {}", content.variables, support.len())?;
    if !names.is_empty() {
        list(out, ".suppvarnames", by_id.iter().map(|(_, name)| name))?;
        if names.iter().all(|name| !name.is_empty()) {
            list(out, ".orderedvarnames", names)?;
        }
    }
    list(out, ".ids", by_id.iter().map(|(var, _)| id(content, *var)))?;
    list(out, ".permids", by_id.iter().map(|(var, _)| var))?;
    writeln!(out, ".nroots {}", roots.len())?;
    list(out, ".rootids", roots)?;
    if !content.root_names.is_empty() {
        list(out, ".rootnames", &content.root_names)?;
    }
    writeln!(out, ".nodes")
}

fn binary_node(
    out: &mut impl Write,
    id: u64,
    position: usize,
    then: i64,
    otherwise: i64,
) -> io::Result<()> {
    let is_complemented = otherwise < 0;
    let [then, otherwise] = [then, otherwise].map(|child| match child.unsigned_abs() {
        1 => (TERMINAL, None),
        child if child == id - 1 => (ADJACENT, None),
        child if id - child < child => (RELATIVE, Some(id - child)),
        child => (ABSOLUTE, Some(child)),
    });
    Codes { variable: ABSOLUTE, then: then.0, otherwise: otherwise.0, is_complemented }
        .write(out)?;
    let mut numbers = [Some(position as u64), then.1, otherwise.1].into_iter().flatten();
    numbers.try_for_each(|number| write_number(out, number))
}
