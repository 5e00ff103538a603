//! Quantified Boolean formulas in QCIR-G14, prenex or not.

use std::collections::HashSet;

use super::netlist::Netlist;
use crate::circuit::{Block, Circuit, Function, Gate, Literal, Qbf, Quantifier, bind, pin_label};
use crate::error::quoted;
use crate::read::text::{Statement, Text};
use crate::{ModelError, Result, limits};

#[derive(Default)]
struct Reader {
    netlist: Netlist<Box<str>>,
    prefix: Vec<Block>,
    /// The names in the last block of the prefix.
    last_block: HashSet<Box<str>>,
    output: Option<Literal>,
    /// The line of the gate that first binds each variable that the prefix does not name.
    binding_lines: Vec<u64>,
    has_gates: bool,
    line: u64,
}

pub fn read(mut text: Text<'_>) -> Result<Qbf> {
    let mut reader = Reader::default();
    while let Some((line, content)) = statement(&mut text)? {
        reader.line = line;
        reader.add(&content)?;
    }
    let cause = "the file has no `output(…)`";
    let output = reader.output.ok_or_else(|| ModelError::at(text.line(), cause))?;
    let circuit = reader.netlist.finish(vec![output], vec![None])?;
    let first = circuit.inputs.len() - reader.binding_lines.len();
    if let Some(input) = unbound(&circuit, first) {
        let name = quoted(&pin_label(&circuit.inputs, 'i', input));
        let cause = format!("{name} is bound by this gate, but is used outside it too");
        return Err(ModelError::at(reader.binding_lines[input - first], cause));
    }
    Ok(Qbf { circuit, prefix: reader.prefix })
}

/// The next line, joined with those that it takes to close its parenthesis.
fn statement(text: &mut Text<'_>) -> Result<Option<Statement>> {
    let Some((line, mut content)) = text.statement()? else { return Ok(None) };
    let mut is_open = content.contains('(') && !content.contains(')');
    while is_open {
        let cut = || ModelError::at(line, "a `(` is never closed, so the file may be cut short");
        let (_, more) = text.statement()?.ok_or_else(cut)?;
        is_open = !more.contains(')');
        content.extend([" ", &more]);
        limits::check_statement(&content, line)?;
    }
    Text::check_decoded(&content, line)?;
    Ok(Some((line, content)))
}

impl Reader {
    fn add(&mut self, content: &str) -> Result<()> {
        let Some((head, list)) = content.strip_suffix(')').and_then(|rest| rest.split_once('('))
        else {
            let wanted = "`keyword(…)` or `name = keyword(…)`";
            return Err(self.fault(format!("expected {wanted}, found {}", quoted(content))));
        };
        let (name, keyword) = head.split_once('=').map_or((None, head), |(a, b)| (Some(a), b));
        match (name, keyword.trim().to_ascii_lowercase().as_str()) {
            (Some(name), keyword) => {
                let gate = self.gate(keyword, list)?;
                self.has_gates = true;
                self.netlist.gate(self.name(name)?.into(), gate, self.line)
            }
            (None, "output") => {
                let output = self.literal(list)?;
                match *self.output.get_or_insert(output) == output {
                    true => Ok(()),
                    false => {
                        Err(self.fault("a second output, which differs from the first".into()))
                    }
                }
            }
            (None, "free") if !self.prefix.is_empty() => {
                Err(self.fault("`free` must open the prefix".into()))
            }
            (None, "free" | "exists") => self.block(Quantifier::Exists, list),
            (None, "forall") => self.block(Quantifier::Forall, list),
            (None, keyword) => Err(self.fault(format!(
                "{} is not free, exists, forall or output, and has no `name =` before it",
                quoted(keyword)
            ))),
        }
    }

    fn block(&mut self, quantifier: Quantifier, list: &str) -> Result<()> {
        if self.has_gates {
            return Err(self.fault("the prefix must come before the gates".into()));
        }
        for name in items(list) {
            let name = self.name(name)?;
            if self.prefix.last().is_some_and(|block| block.0 != quantifier) {
                self.last_block = HashSet::new();
            }
            // To repeat a variable within its block is harmless.
            if self.last_block.insert(name.into()) {
                let input = self.netlist.input(name.into(), Some(name.into()), self.line)?;
                bind(&mut self.prefix, quantifier, input);
            }
        }
        Ok(())
    }

    fn gate(&mut self, keyword: &str, list: &str) -> Result<Gate> {
        let (function, count) = match keyword {
            "and" => (Function::And, None),
            "or" => (Function::Or, None),
            "xor" => (Function::Xor, Some(2)),
            "ite" => (Function::Ite, Some(3)),
            "exists" => return self.quantifier_gate(Quantifier::Exists, list),
            "forall" => return self.quantifier_gate(Quantifier::Forall, list),
            _ => {
                let known = "and, or, xor, ite, exists or forall";
                return Err(self.fault(format!("a gate is {known}, not {}", quoted(keyword))));
            }
        };
        let operands = items(list).map(|item| self.literal(item));
        let operands: Box<[Literal]> = operands.collect::<Result<_>>()?;
        match count.filter(|&count| count != operands.len()) {
            Some(count) => Err(self.fault(format!("`{keyword}` takes {count} operands"))),
            None => Ok(Gate { function, operands }),
        }
    }

    fn quantifier_gate(&mut self, quantifier: Quantifier, list: &str) -> Result<Gate> {
        let cause = "a quantifier as a gate takes its variables, a `;` and one operand";
        let (variables, body) = list.split_once(';').ok_or_else(|| self.fault(cause.into()))?;
        let mut operands = vec![self.literal(body)?];
        for name in items(variables) {
            let name: Box<str> = self.name(name)?.into();
            if !self.netlist.find(&name).is_some_and(|net| self.netlist.is_input(net)) {
                self.netlist.input(name.clone(), Some(name.clone()), self.line)?;
                self.binding_lines.push(self.line);
            }
            operands.push(self.netlist.literal(name, false, self.line)?);
        }
        Ok(Gate { function: Function::Quantified(quantifier), operands: operands.into() })
    }

    fn literal(&mut self, text: &str) -> Result<Literal> {
        let positive = text.trim().strip_prefix('-');
        let name = self.name(positive.unwrap_or(text))?;
        self.netlist.literal(name.into(), positive.is_some(), self.line)
    }

    fn name<'t>(&self, text: &'t str) -> Result<&'t str> {
        let name = text.trim();
        let is_separator = |letter: char| letter.is_whitespace() || "(),;=".contains(letter);
        match name.is_empty() || name.starts_with('-') || name.contains(is_separator) {
            true => Err(self.fault(format!("expected one name, found {}", quoted(name)))),
            false => Ok(name),
        }
    }

    fn fault(&self, cause: String) -> ModelError {
        ModelError::at(self.line, cause)
    }
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').filter(|_| !list.trim().is_empty())
}

/// Finds an input, at position `first` or later, that reaches the output without passing a gate
/// that binds it. One pass over the gates follows 64 inputs, as the bits of a word.
fn unbound(circuit: &Circuit, first: usize) -> Option<usize> {
    (first..circuit.inputs.len()).step_by(64).find_map(|start| {
        let bit = |input: usize| {
            if (start..start + 64).contains(&input) { 1 << (input - start) } else { 0 }
        };
        let mut free: Vec<u64> = (0..circuit.inputs.len()).map(bit).collect();
        for Gate { function, operands } in &circuit.gates {
            let union = |operands: &[Literal]| {
                operands.iter().fold(0, |all, operand| all | free[operand.net as usize])
            };
            free.push(match function {
                Function::Quantified(_) => union(&operands[..1]) & !union(&operands[1..]),
                _ => union(operands),
            });
        }
        let left = free[circuit.outputs[0].net as usize];
        (left != 0).then(|| start + left.trailing_zeros() as usize)
    })
}
