//! Reads a DDDMP file into BDDs.
//!
//! The builder takes no complemented edges. So node n of the file becomes two nodes: 2n for itself,
//! and 2n + 1 for its negation. The builder drops those that no root reaches.

use std::path::Path;

use super::Dddmp;
use super::header::Header;
use super::input::Input;
use super::nodes::{self, Record};
use super::variable_table::VariableTable;
use crate::formats::source::{self, Source, in_file};
use crate::memory::Array;
use crate::operations::forest::{selectors, split};
use crate::operations::order::translated;
use crate::{Bdd, Builder, Engine, Error, Node, Result, Var};

pub(super) fn load(engine: &Engine, path: &Path) -> Result<Dddmp> {
    match read(engine, path, false) {
        // The builder has found a node that is not above its children, but it cannot tell the line.
        Err(Error::Invalid(_)) => read(engine, path, true),
        result => result,
    }
}

/// With `locate`, each node is checked against the variables of its children as it is read, so that
/// an error can name its line. Binary mode always needs those variables.
fn read(engine: &Engine, path: &Path, locate: bool) -> Result<Dddmp> {
    let (failed, store) = (in_file(path), &engine.0.store);
    let file = source::open(path).map_err(failed)?;
    let mut input = Input::new(Source::new(&file).map_err(failed)?.text(), store);
    let header = Header::read(&mut input, store).map_err(failed)?;
    // A single root also gets a selector, since the builder takes its last node for the root.
    let selectors = selectors(header.roots.len()).max(1);
    let mut builder = Builder::new(engine);

    let page_len = VariableTable::page_len(store) as u64;
    let table = (locate || header.is_binary).then(|| VariableTable::new(store, header.nodes));
    let mut table = table.transpose()?;
    let mut page: Array<Record> = Array::new(store, page_len.min(header.nodes) as usize)?;
    for before in (0..header.nodes).step_by(page_len as usize) {
        let records = &mut page[..page_len.min(header.nodes - before) as usize];
        for (id, record) in (before + 1..).zip(records.iter_mut()) {
            *record = nodes::read(&mut input, &header, id).map_err(failed)?;
        }
        if let Some(table) = &mut table
            && let Some(position) = table.resolve(records)?
        {
            let (id, line) = (before + position as u64 + 1, records[position].line);
            return Err(failed(nodes::at_node(id, line, "a child is not below it in the order")));
        }
        for &Record { variable, children: [low, high], .. } in records.iter() {
            let var = selectors + variable as Var;
            builder.push(Node { var, low, high })?;
            builder.push(Node { var, low: low ^ 1, high: high ^ 1 })?;
        }
    }
    drop((table, page));
    nodes::end(&mut input, &header).map_err(failed)?;

    let Header { nodes, support, roots, mut content, .. } = header;
    if !roots.is_empty() {
        push_selectors(&mut builder, &mut (2 * nodes + 2), &roots, 0)?;
        engine.read([], |dispatcher, [], order| {
            let joined = builder.build(dispatcher, |_| 0)?.bdd;
            let level = |var: Var| order.level(support[(var - selectors) as usize]);
            split(dispatcher, joined, roots.len(), 0, &mut |dispatcher, root| {
                content.roots.push(Bdd::new(engine, translated(dispatcher, &root, level)?));
                Ok(())
            })
        })?;
    }
    Ok(content)
}

/// Adds the tree over `roots` from the selector `var` down, and returns the index of its top.
/// `next` is the index of the builder's next node.
fn push_selectors(builder: &mut Builder, next: &mut u64, roots: &[i64], var: Var) -> Result<u64> {
    let (low, high) = match roots {
        [root] if var > 0 => return Ok(nodes::edge(*root)),
        [root] => (nodes::edge(*root), nodes::edge(*root)),
        _ => {
            let (left, right) = roots.split_at(roots.len() / 2);
            let low = push_selectors(builder, next, left, var + 1)?;
            (low, push_selectors(builder, next, right, var + 1)?)
        }
    };
    builder.push(Node { var, low, high })?;
    *next += 1;
    Ok(*next - 1)
}
