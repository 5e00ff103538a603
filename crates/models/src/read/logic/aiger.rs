//! Combinational circuits in AIGER, in its ASCII and its binary form.

use std::fmt;
use std::io::{BufRead, BufReader, Read};

use super::netlist::Netlist;
use crate::circuit::{Circuit, Function, Gate, Literal};
use crate::error::quoted;
use crate::read::text::{Statement, Text};
use crate::{ModelError, Result, limits};

/// The lines of a file in the ASCII or the binary form.
pub trait Lines {
    /// The next line that is not blank, without its outer blanks.
    fn next_line(&mut self) -> Result<Option<Statement>>;

    /// Whether the line that was read last had a line end.
    fn is_line_whole(&mut self) -> Result<bool>;

    /// The next number of the binary form. It is `None` in the other form, or if the file ends.
    fn difference(&mut self) -> Result<Option<u64>>;
}

impl Lines for Text<'_> {
    fn next_line(&mut self) -> Result<Option<Statement>> {
        self.whole_line()
    }

    fn is_line_whole(&mut self) -> Result<bool> {
        Ok(!self.fill_buf()?.is_empty())
    }

    fn difference(&mut self) -> Result<Option<u64>> {
        Ok(None)
    }
}

/// The bytes of the binary form. Its gates are not text, and do not count in line numbers.
pub struct Binary<'a> {
    bytes: BufReader<&'a mut dyn Read>,
    line: u64,
    is_whole: bool,
}

impl<'a> Binary<'a> {
    pub fn new(bytes: &'a mut dyn Read) -> Self {
        Self { bytes: BufReader::new(bytes), line: 0, is_whole: true }
    }
}

impl Lines for Binary<'_> {
    fn next_line(&mut self) -> Result<Option<Statement>> {
        loop {
            let mut bytes = Vec::new();
            self.bytes
                .by_ref()
                .take(limits::PIECE_BYTES as u64 + 1)
                .read_until(b'\n', &mut bytes)?;
            (self.line, self.is_whole) = (self.line + 1, bytes.ends_with(b"\n"));
            let content = String::from_utf8_lossy(&bytes);
            limits::check_statement(&content, self.line)?;
            match content.trim() {
                "" if bytes.is_empty() => return Ok(None),
                "" => {}
                content => return Ok(Some((self.line, content.to_owned()))),
            }
        }
    }

    fn is_line_whole(&mut self) -> Result<bool> {
        Ok(self.is_whole)
    }

    fn difference(&mut self) -> Result<Option<u64>> {
        let mut number = 0;
        for shift in (0..35).step_by(7) {
            let Some(byte) = self.bytes.by_ref().bytes().next().transpose()? else {
                return Ok(None);
            };
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(Some(number));
            }
        }
        Ok(Some(u64::MAX))
    }
}

/// A variable, which messages call by its positive literal.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Variable(u64);

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "literal {}", 2 * self.0)
    }
}

struct Reader<L> {
    lines: L,
    /// The line that was read last.
    line: u64,
    largest_variable: u64,
    netlist: Netlist<Variable>,
}

pub fn read(mut lines: impl Lines, is_binary: bool) -> Result<Circuit> {
    let (line, header) = lines.next_line()?.unwrap_or_default();
    let [largest_variable, inputs, outputs, gates] = counts(&header, line, is_binary)?;
    let mut reader = Reader { lines, line, largest_variable, netlist: Netlist::default() };
    reader.netlist.gate(Variable(0), Gate::constant(false), line)?;
    for input in 0..inputs {
        let [code] =
            if is_binary { [2 * input + 2] } else { reader.row("input", input, inputs)? };
        reader.netlist.input(reader.defined(code)?, None, reader.line)?;
    }
    let mut literals = Vec::new();
    for output in 0..outputs {
        let [code] = reader.row("output", output, outputs)?;
        literals.push(reader.literal(code)?);
    }
    for gate in 0..gates {
        let [code, left, right] = match is_binary {
            true => reader.binary_gate(2 * (inputs + gate + 1), gate, gates)?,
            false => reader.row("gate", gate, gates)?,
        };
        let operands = [reader.literal(left)?, reader.literal(right)?].into();
        let gate = Gate { function: Function::And, operands };
        reader.netlist.gate(reader.defined(code)?, gate, reader.line)?;
    }
    let mut pins = [vec![None; inputs as usize], vec![None; literals.len()]];
    read_symbols(&mut reader.lines, &mut pins)?;
    let [inputs, output_names] = pins;
    Ok(Circuit { inputs, ..reader.netlist.finish(literals, output_names)? })
}

/// The largest variable, and the numbers of inputs, outputs and gates.
fn counts(header: &str, line: u64, is_binary: bool) -> Result<[u64; 4]> {
    let fault = |cause: &str| Err(ModelError::at(line, format!("the header {cause}")));
    let numbers = header.split_whitespace().skip(1).map(|word| word.parse::<u32>().map(u64::from));
    let numbers: Vec<u64> = numbers.collect::<std::result::Result<_, _>>().unwrap_or_default();
    let [largest, inputs, latches, outputs, gates, ref further @ ..] = numbers[..] else {
        return fault(&format!("{} must have the five counts M I L O A", quoted(header)));
    };
    if latches > 0 {
        return fault("declares a latch, and only combinational circuits are read");
    }
    if further.len() > 4 || further.iter().any(|&count| count > 0) {
        return fault("declares properties or constraints, which are not read");
    }
    if inputs + gates > largest || is_binary && inputs + gates < largest {
        return fault(&format!("has {inputs} inputs and {gates} gates, but {largest} variables"));
    }
    limits::check_variables(inputs, line)?;
    Ok([largest, inputs, outputs, gates])
}

impl<L: Lines> Reader<L> {
    /// The `N` numbers on the next line, which is expected to hold item `index` of the `count`
    /// inputs, outputs or gates.
    fn row<const N: usize>(&mut self, kind: &str, index: u64, count: u64) -> Result<[u64; N]> {
        let what = || format!("{kind} {} of the header's {count}", index + 1);
        let Some((line, content)) = self.lines.next_line()? else {
            return Err(self.fault(format!("the file is cut short before {}", what())));
        };
        self.line = line;
        if !self.lines.is_line_whole()? {
            return Err(self.fault(format!("{} has no line end, so it may be cut short", what())));
        }
        let numbers = content.split_whitespace().map(|word| word.parse().ok());
        let numbers = numbers.collect::<Option<Vec<u64>>>().and_then(|row| row.try_into().ok());
        let wanted = if N == 1 { "one literal" } else { "three literals" };
        numbers.ok_or_else(|| {
            self.fault(format!("{} needs {wanted}, not {}", what(), quoted(&content)))
        })
    }

    fn binary_gate(&mut self, code: u64, index: u64, count: u64) -> Result<[u64; 3]> {
        let fault =
            |cause: &str| ModelError::new(format!("gate {} of {count}: {cause}", index + 1));
        let mut below = |larger: u64| {
            let difference =
                self.lines.difference()?.ok_or_else(|| fault("the file is cut short"))?;
            let smaller = larger.checked_sub(difference).filter(|&smaller| smaller < code);
            smaller.ok_or_else(|| fault("an operand is no earlier literal, so the file is damaged"))
        };
        let left = below(code)?;
        Ok([code, left, below(left)?])
    }

    fn variable(&self, code: u64) -> Result<Variable> {
        let largest = 2 * self.largest_variable + 1;
        match code <= largest {
            true => Ok(Variable(code / 2)),
            false => {
                Err(self.fault(format!("literal {code} is past the header's largest, {largest}")))
            }
        }
    }

    fn literal(&mut self, code: u64) -> Result<Literal> {
        self.netlist.literal(self.variable(code)?, code % 2 == 1, self.line)
    }

    fn defined(&self, code: u64) -> Result<Variable> {
        if code < 2 || code % 2 == 1 {
            return Err(self
                .fault(format!("literal {code} is negated or constant, so it cannot be defined")));
        }
        self.variable(code)
    }

    fn fault(&self, cause: String) -> ModelError {
        ModelError::at(self.line, cause)
    }
}

/// Reads the names of the inputs and the outputs, up to the comment.
fn read_symbols(lines: &mut impl Lines, pins: &mut [Vec<Option<Box<str>>>; 2]) -> Result<()> {
    while let Some((line, content)) = lines.next_line()? {
        let (pin, name) = content.split_once(char::is_whitespace).unwrap_or((&content, ""));
        // Some tools put binary data right after the `c`.
        if pin.starts_with('c') {
            break;
        }
        let side = ['i', 'o'].into_iter().position(|letter| pin.starts_with(letter));
        let place = side.and_then(|side| pins[side].get_mut(pin[1..].parse::<usize>().ok()?));
        let Some(place) = place.filter(|place| place.is_none()) else {
            let cause =
                "is no new name of an input or output; do the header's counts fit the file?";
            return Err(ModelError::at(line, format!("{} {cause}", quoted(&content))));
        };
        *place = Some(name.trim().into()).filter(|_| !name.is_empty());
    }
    Ok(())
}
