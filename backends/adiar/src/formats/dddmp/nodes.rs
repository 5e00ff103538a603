//! Reads the nodes of a DDDMP file one by one, and makes the checks that need no other node.

use std::io;

use bytemuck::{Pod, Zeroable};

use super::binary::{ABSOLUTE, ADJACENT, Codes, RELATIVE, TERMINAL, read_number};
use super::header::Header;
use super::input::{Input, on_line};
use crate::formats::source::{damaged, excerpt};

/// A node as the file gives it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Record {
    /// A position in the header's support, which for a terminal is the one after the last. A
    /// negative value is the distance up from the higher of the children.
    pub(super) variable: i64,
    /// The else-child and the then-child as edges: twice the node's number, plus 1 if complemented.
    /// A terminal has its value, 0 or 1, in both.
    pub(super) children: [u64; 2],
    /// Its line in text mode, and else 0.
    pub(super) line: u64,
}

impl Record {
    pub(super) fn is_terminal(&self) -> bool {
        self.children[0] < 2
    }
}

/// The edge to a node whose number is negative if the edge is complemented.
pub(super) fn edge(signed: i64) -> u64 {
    signed.unsigned_abs().saturating_mul(2).saturating_add((signed < 0).into())
}

/// An error at node `id`, which is on `line` unless that is 0.
pub(super) fn at_node(id: u64, line: u64, cause: impl std::fmt::Display) -> io::Error {
    let cause = format!("node {id}: {cause}");
    if line == 0 { damaged(cause) } else { on_line(line, cause) }
}

/// Reads the node that has the number `id`.
pub(super) fn read(input: &mut Input, header: &Header, id: u64) -> io::Result<Record> {
    let record = match header.is_binary {
        true => binary(input, header, id).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => at_node(id, 0, error),
            _ => error,
        }),
        false => text(input, header, id),
    }?;
    let (variable, support) = (record.variable, header.support.len());
    let cause = match record.children.map(|child| child / 2) {
        _ if record.is_terminal() => return Ok(record),
        [low, high] if low.max(high) >= id => format!("it points forward, to {}", low.max(high)),
        _ if variable >= support as i64 => {
            format!("it tests variable {variable}, but `.nsuppvars` is {support}")
        }
        _ => return Ok(record),
    };
    Err(at_node(id, record.line, cause))
}

/// Checks that `.end` follows the last node, and that nothing follows it.
pub(super) fn end(input: &mut Input, header: &Header) -> io::Result<()> {
    let is_end = |input: &Input| input.words().all(|word| word.eq_ignore_ascii_case(b".end"));
    let cause = if !input.advance(0)? {
        "`.end` is missing; the file looks cut short".to_owned()
    } else if !is_end(input) {
        format!("expected `.end` after the {} nodes that `.nnodes` declares", header.nodes)
    } else if input.advance(0)? {
        "the file goes on after `.end`".to_owned()
    } else {
        return Ok(());
    };
    Err(if header.is_binary { damaged(cause) } else { input.error(cause) })
}

fn terminal(header: &Header, value: bool, line: u64) -> Record {
    Record { variable: header.support.len() as i64, children: [value.into(); 2], line }
}

fn text(input: &mut Input, header: &Header, id: u64) -> io::Result<Record> {
    let is_there = input.advance(0)?;
    if id == 1 {
        input.has_variable_info = input.words().count() > 4;
    }
    let (input, line) = (&*input, input.line);
    let fault = |cause: String| Err(at_node(id, line, cause));
    if !is_there {
        return fault("the file ends here; it looks cut short".into());
    }
    let mut words = input.words();
    let number = words.next().unwrap_or_default();
    if input.number::<u64>(number).ok() != Some(id) {
        return fault(format!("expected its number, found {}", excerpt(number)));
    }
    let mut words = words.skip(input.has_variable_info.into());
    let (Some(variable), Some(then), Some(otherwise), None) =
        (words.next(), words.next(), words.next(), words.next())
    else {
        let expected = 4 + usize::from(input.has_variable_info);
        return fault(format!("expected {expected} words, found {}", input.words().count()));
    };
    match (input.number(then)?, input.number(otherwise)?) {
        (0, 0) => match &variable.to_ascii_lowercase()[..] {
            b"1" | b"t" | b"true" => Ok(terminal(header, true, line)),
            b"0" | b"f" | b"false" => Ok(terminal(header, false, line)),
            _ => fault(format!("the terminal {} is not Boolean", excerpt(variable))),
        },
        (0, _) | (_, 0) => fault("a child is 0, but nodes count from 1".into()),
        (then, otherwise) => {
            let variable = input.number::<u32>(variable)?.into();
            Ok(Record { variable, children: [edge(otherwise), edge(then)], line })
        }
    }
}

fn binary(input: &mut Input, header: &Header, id: u64) -> io::Result<Record> {
    let bytes = &mut input.bytes;
    let codes = Codes::read(bytes)?;
    let variable = match codes.variable {
        TERMINAL => return Ok(terminal(header, true, 0)),
        ABSOLUTE => read_number(bytes)? as i64,
        RELATIVE => match read_number(bytes)? {
            0 => return Err(damaged("its variable is that of a child".into())),
            distance => -(distance as i64),
        },
        _ => -1,
    };
    let mut child = |code: u8| {
        let child = match code {
            TERMINAL => 1,
            ABSOLUTE => read_number(bytes)?,
            ADJACENT => id - 1,
            _ => id.saturating_sub(read_number(bytes)?),
        };
        if child == 0 { Err(damaged("a child comes before node 1".into())) } else { Ok(2 * child) }
    };
    let then = child(codes.then)?;
    let otherwise = child(codes.otherwise)? + u64::from(codes.is_complemented);
    Ok(Record { variable, children: [otherwise, then], line: 0 })
}
