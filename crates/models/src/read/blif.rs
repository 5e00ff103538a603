//! Combinational circuits in BLIF: one model, whose gates are all `.names`.

use super::netlist::Netlist;
use super::text::{Statement, Text};
use crate::circuit::{Circuit, Cover, Function, Gate, Literal, Pins};
use crate::error::quoted;
use crate::{ModelError, Result, limits};

/// Directives on timing, loads and attributes, which do not change what a circuit computes.
const IGNORED: [&str; 17] = [
    ".area",
    ".attr",
    ".cname",
    ".default_input_arrival",
    ".default_input_drive",
    ".default_max_input_load",
    ".default_output_load",
    ".default_output_required",
    ".delay",
    ".input_arrival",
    ".input_drive",
    ".max_input_load",
    ".output_load",
    ".output_required",
    ".param",
    ".wire",
    ".wire_load_slope",
];

pub fn read(mut text: Text<'_>) -> Result<Circuit> {
    let mut netlist: Netlist<Box<str>> = Netlist::new();
    let (mut outputs, mut output_names) = (Vec::new(), Pins::new());
    let (mut next, mut is_first) = (statement(&mut text)?, true);
    if next.is_none() {
        return Err(ModelError::new("the file is empty"));
    }
    loop {
        let Some((line, content)) = next else {
            let cause = "the file ends with no `.end`, so it may be cut short";
            return Err(ModelError::at(text.line(), cause));
        };
        next = statement(&mut text)?;
        let mut words = content.split_whitespace();
        match words.next().unwrap_or_default().to_ascii_lowercase().as_str() {
            ".model" if is_first => {}
            ".inputs" => {
                for name in words {
                    netlist.input(name.into(), Some(name.into()), line)?;
                }
            }
            ".outputs" => {
                for name in words {
                    outputs.push(netlist.literal(name.into(), false, line)?);
                    output_names.push(Some(name.into()));
                }
            }
            ".names" => {
                let name = words.next_back();
                let name = name.ok_or_else(|| ModelError::at(line, "`.names` names no net"))?;
                let operands = words.map(|name| netlist.literal(name.into(), false, line));
                let operands: Box<[Literal]> = operands.collect::<Result<_>>()?;
                let mut cover = Cover::default();
                while let Some(row) = next.take_if(|(_, content)| !content.starts_with('.')) {
                    add_row(&mut cover, operands.len(), row)?;
                    next = statement(&mut text)?;
                }
                let function = Function::Cover(Box::new(cover));
                netlist.gate(name.into(), Gate { function, operands }, line)?;
            }
            ".end" => {
                if let Some((line, _)) = next {
                    let cause = "more follows `.end`; flatten the circuit into one model";
                    return Err(ModelError::at(line, cause));
                }
                return netlist.finish(outputs, output_names);
            }
            directive if IGNORED.contains(&directive) => {}
            directive => return Err(ModelError::at(line, refusal(directive))),
        }
        is_first = false;
    }
}

fn refusal(directive: &str) -> String {
    let cause = match directive {
        ".latch" | ".mlatch" | ".clock" | ".start_kiss" => {
            "belongs to a circuit with a latch, and only combinational circuits are read"
        }
        ".subckt" | ".search" | ".model" => "needs another model; flatten the circuit into one",
        ".gate" => "needs a cell library; write the circuit with `.names` alone",
        ".exdc" => "starts a network of don't-cares, which is not read; remove it",
        _ if directive.starts_with('.') => "is not a known directive of BLIF",
        _ => "stands where BLIF has a directive, such as `.model` or `.names`",
    };
    format!("{} {cause}", quoted(directive))
}

/// The next line, joined with those that a backslash continues it on.
fn statement(text: &mut Text<'_>) -> Result<Option<Statement>> {
    let Some((line, mut content)) = text.statement()? else { return Ok(None) };
    while content.ends_with('\\') {
        let cut = || ModelError::at(line, "the file is cut short after a `\\`");
        let (_, more) = text.statement()?.ok_or_else(cut)?;
        content.pop();
        content.extend([" ", &more]);
        limits::check_statement(&content, line)?;
    }
    Text::check_decoded(&content, line)?;
    Ok(Some((line, content)))
}

fn add_row(cover: &mut Cover, operands: usize, (line, content): Statement) -> Result<()> {
    let fault = |cause: &str| ModelError::at(line, format!("the row {} {cause}", quoted(&content)));
    let value = |letter: char| match letter {
        '0' | '1' => Ok(Some(letter == '1')),
        '-' => Ok(None),
        _ => Err(fault("has a character other than 0, 1 and -")),
    };
    let letters = content.chars().filter(|letter| !letter.is_whitespace());
    let mut row: Vec<Option<bool>> = letters.map(value).collect::<Result<_>>()?;
    let output = row.pop().flatten().filter(|_| row.len() == operands);
    let output =
        output.ok_or_else(|| fault(&format!("must have {operands} inputs, and then 0 or 1")))?;
    if !cover.rows.is_empty() && cover.is_negated == output {
        return Err(fault("ends in another value than the rows before it"));
    }
    cover.is_negated = !output;
    cover.rows.push(row.into());
    Ok(())
}
