//! Reads the lines of a BLIF file into its models.

use super::network::{Instance, Model, Network, add_row};
use crate::circuit::{Cover, Function};
use crate::error::quoted;
use crate::read::text::{Statement, Text};
use crate::{ModelError, Result, limits};

/// Directives on timing, loads and attributes, which do not change what a circuit computes.
const IGNORED: [&str; 22] = [
    ".and_gate_delay",
    ".area",
    ".attr",
    ".attrib",
    ".cname",
    ".default_input_arrival",
    ".default_input_drive",
    ".default_max_input_load",
    ".default_output_load",
    ".default_output_required",
    ".delay",
    ".input_arrival",
    ".input_drive",
    ".input_required",
    ".max_input_load",
    ".no_merge",
    ".output_arrival",
    ".output_load",
    ".output_required",
    ".param",
    ".wire",
    ".wire_load_slope",
];

/// Returns at least one model.
pub fn models(mut text: Text<'_>) -> Result<Vec<Model>> {
    let mut models: Vec<Model> = Vec::new();
    let mut open: Option<Model> = None;
    while let Some((line, content)) = statement(&mut text)? {
        let mut words = content.split_whitespace();
        let directive = words.next().unwrap_or_default().to_ascii_lowercase();
        let words: Vec<&str> = words.collect();
        // Only the first model may go without a `.model` line.
        if models.is_empty() && open.is_none() && directive != ".model" {
            open = Some(Model::new("", line));
        }
        match (directive.as_str(), &mut open) {
            (".end", _) => models.extend(open.take()),
            (".model", _) => {
                models.extend(open.replace(Model::new(words.first().unwrap_or(&""), line)))
            }
            (_, Some(model)) => add(model, &directive, &words, line, &mut text)?,
            (_, None) => {
                let cause =
                    format!("{} follows `.end`, where only `.model` may", quoted(&directive));
                return Err(ModelError::at(line, cause));
            }
        }
    }
    if open.is_some() || models.is_empty() {
        let cause = "the file ends with no `.end`, so it may be cut short";
        return Err(ModelError::at(text.line(), cause));
    }
    models.iter_mut().try_for_each(Model::complete)?;
    Ok(models)
}

/// Adds one directive to a model. After `.names` it reads the rows too.
fn add(
    model: &mut Model,
    directive: &str,
    words: &[&str],
    line: u64,
    text: &mut Text<'_>,
) -> Result<()> {
    let fault = |cause: &str| Err(ModelError::at(line, format!("{} {cause}", quoted(directive))));
    let is_in_dont_cares = model.dont_cares.is_some();
    let network = model.dont_cares.as_mut().unwrap_or(&mut model.network);
    match (directive, words) {
        (".inputs", _) if is_in_dont_cares => {
            let is_input = |name: &str| {
                network.netlist.find(&name.into()).is_some_and(|net| network.netlist.is_input(net))
            };
            words.iter().find(|name| !is_input(name)).map_or(Ok(()), |name| {
                fault(&format!("of `.exdc` lists {}, which is no input of the model", quoted(name)))
            })
        }
        (".inputs", _) => words.iter().try_for_each(|name| network.add_input(name, line)),
        (".outputs", _) => words.iter().try_for_each(|name| network.add_output(name, line)),
        (".names", [operands @ .., name]) => {
            let cover = rows(text, operands.len())?;
            network.add_gate(name, Function::Cover(cover.into()), operands, line)
        }
        (".names", []) => fault("names no net"),
        (".conn" | ".barbuf", [from, to]) => network.add_gate(to, Function::And, &[from], line),
        (".conn" | ".barbuf", _) => fault("takes two nets"),
        (".subckt", [name, connections @ ..]) => add_instance(network, name, connections, line),
        // Yosys's own cells have names that start with `$`. Any other gate is from a cell library.
        (".gate", [name, connections @ ..]) if name.starts_with('$') => {
            add_instance(network, name, connections, line)
        }
        (".subckt", []) => fault("names no model"),
        (".exdc", _) if is_in_dont_cares => fault("stands twice in one model"),
        (".exdc", _) => {
            let mut dont_cares = Network::new(line);
            let mut inputs = network.netlist.input_names().iter().flatten();
            inputs.try_for_each(|name| dont_cares.add_input(name, line))?;
            model.dont_cares = Some(dont_cares);
            Ok(())
        }
        (".blackbox", _) => {
            model.is_black_box = true;
            Ok(())
        }
        _ if IGNORED.contains(&directive) => Ok(()),
        _ => fault(refusal(directive)),
    }
}

fn refusal(directive: &str) -> &'static str {
    match directive {
        ".latch" | ".mlatch" | ".flop" | ".clock" | ".start_kiss" => {
            "belongs to a circuit with a latch, and only combinational circuits are read"
        }
        ".search" => "needs another file; put all models into one",
        ".gate" => "needs a cell library; write the circuit with `.names` alone",
        ".table" | ".mv" => {
            "belongs to BLIF-MV, which is not read; convert it with ABC's `write_blif`"
        }
        _ if directive.starts_with('.') => "is not a known directive of BLIF",
        _ => "stands where BLIF has a directive, such as `.model` or `.names`",
    }
}

/// Reads the rows of a cover, up to the next directive.
fn rows(text: &mut Text<'_>, operands: usize) -> Result<Cover> {
    let mut cover = Cover::default();
    while let Some(next) = text.statement()? {
        if next.1.starts_with('.') {
            text.put_back(next);
            break;
        }
        let (line, row) = continued(next, text)?;
        add_row(&mut cover, operands, &row, line)?;
    }
    Ok(cover)
}

fn add_instance(network: &mut Network, model: &str, words: &[&str], line: u64) -> Result<()> {
    let mut connections = Vec::new();
    for word in words {
        let fault = || ModelError::at(line, format!("expected `port=net`, found {}", quoted(word)));
        let (port, net) = word.split_once('=').ok_or_else(fault)?;
        if !net.is_empty() {
            connections.push((port.into(), network.netlist.literal(net.into(), false, line)?.net));
        }
    }
    network.instances.push(Instance { line, model: model.into(), connections });
    Ok(())
}

fn statement(text: &mut Text<'_>) -> Result<Option<Statement>> {
    text.statement()?.map(|first| continued(first, text)).transpose()
}

/// Joins a line that ends in a backslash with the lines that continue it.
///
/// A backslash joins only the very next line, so a blank line after it ends the statement. But
/// where the text after the blank line could start no statement, it must be the rest of this one.
fn continued((line, mut content): Statement, text: &mut Text<'_>) -> Result<Statement> {
    let mut last_line = line;
    while content.ends_with('\\') {
        content.pop();
        let cut = || ModelError::at(line, "the file is cut short after a `\\`");
        let (next_line, more) = text.statement()?.ok_or_else(cut)?;
        if next_line > last_line + 1 && can_follow(&more, &content) {
            text.put_back((next_line, more));
            break;
        }
        last_line = next_line;
        content.extend([" ", &more]);
        limits::check_statement(&content, line)?;
    }
    Text::check_decoded(&content, line)?;
    Ok((line, content))
}

/// Whether `next` could be a statement of its own after `previous`. A row can follow only `.names`
/// or another row.
fn can_follow(next: &str, previous: &str) -> bool {
    let is_row =
        |text: &str| text.chars().all(|letter| letter.is_whitespace() || "01-\\".contains(letter));
    let is_names = previous.get(..6).is_some_and(|start| start.eq_ignore_ascii_case(".names"));
    next.starts_with('.') || is_row(next) && (is_names || is_row(previous))
}
