//! Reads one statement of a trace, with its note.

use strata_api::Var;
use strata_models::Result;

use super::builder::Shape;
use super::lexer::{Token, shown};
use super::{PAIRING, Parser};
use crate::call::{EQUAL, Operation, UNEQUAL};

/// The parts of the statement that is being read. They are reused, so that a statement needs no
/// allocation.
#[derive(Default)]
pub struct Buffers {
    first: Vec<u8>,
    second: Vec<u8>,
    operands: Vec<u32>,
}

/// The operation with this name, if it is one whose operands are all BDDs.
fn operation_named(name: &[u8]) -> Option<Operation> {
    Some(match name {
        b"not" => Operation::Not,
        b"and" => Operation::And,
        b"or" => Operation::Or,
        b"xor" => Operation::Xor,
        b"nand" => Operation::Nand,
        b"nor" => Operation::Nor,
        b"xnor" => Operation::Xnor,
        b"ite" => Operation::Ite,
        b"exists" => Operation::Exists,
        b"forall" => Operation::Forall,
        b"rel_prod" => Operation::AndExists,
        b"support_vars" => Operation::Support,
        b"restrict" => Operation::Restrict,
        b"vars_curr_to_next" => Operation::CurrentToNext,
        b"vars_next_to_curr" => Operation::NextToCurrent,
        _ => return None,
    })
}

/// For an operator on any number of operands, the operator that joins all of them but the last.
fn joined_by(operation: Operation) -> Option<Operation> {
    match operation {
        Operation::And | Operation::Nand => Some(Operation::And),
        Operation::Or | Operation::Nor => Some(Operation::Or),
        Operation::Xor | Operation::Xnor => Some(Operation::Xor),
        _ => None,
    }
}

impl Parser<'_> {
    pub(super) fn statement(&mut self, buffers: &mut Buffers) -> Result<()> {
        let Buffers { first, second, operands } = buffers;
        self.builder.line = self.lexer.line;
        self.take_word("a statement or `ENDMODULE`", first)?;
        if self.lexer.accept(b'(')? {
            return self.command(first, operands);
        }
        self.lexer.expect(b'=')?;
        self.take_word("an operation or a name", second)?;
        if !self.lexer.accept(b'(')? {
            if self.lexer.token != Token::Mark(b';') {
                return Err(self.lexer.expected("`(` or `;`"));
            }
            let source: u32 = self.bdd_named(second)?;
            self.builder.assign(first, Operation::Copy, &[source])?;
        } else if second == b"register_vars_to_fns_map" {
            self.register(first, operands)?;
            return self.end().map(drop);
        } else {
            self.assignment(first, second, operands)?;
        }
        if let Some(size) = self.end()? {
            self.builder.note_size(size);
        }
        Ok(())
    }

    /// Reads the rest of a statement that assigns nothing, from after its `(`.
    fn command(&mut self, name: &[u8], operands: &mut Vec<u32>) -> Result<()> {
        match name {
            b"are_equal" => {
                self.operands(name, Some(2), operands)?;
                let note = self.end()?.map_or(0, |note| if note == 0 { UNEQUAL } else { EQUAL });
                return self.builder.push(Operation::Equal, &[operands[0], operands[1], note], 0);
            }
            // The last three are JDD's additions to the format.
            b"group_vars" | b"print_bdd" | b"show_bdd" | b"save_bdd" => {
                self.operands(name, None, operands)?
            }
            // A replay drops the map at its last use, which is no later than this.
            b"free_vars_to_fns_map" => {
                let map: u32 = self.map()?;
                self.builder.shapes[map as usize] = Shape::FreedMap;
                self.lexer.expect(b')')?;
            }
            b"trace_verbose_print" => {
                if self.lexer.token != Token::Message {
                    return Err(self.lexer.expected("a message in quotes"));
                }
                self.lexer.advance()?;
                self.lexer.expect(b')')?;
            }
            b"check_point_for_force_reordering" => {
                self.lexer.integer("the number of a reordering method")?;
                self.lexer.expect(b')')?;
                // The format's grammar has no `;` here, though its files have one.
                if self.lexer.token != Token::Mark(b';') {
                    return Ok(());
                }
            }
            _ if operation_named(name).is_some() => {
                return Err(self
                    .builder
                    .fault(format!("the result of {} needs a name", shown(name))));
            }
            _ => return Err(self.unknown(name)),
        }
        self.end().map(drop)
    }

    /// Reads the operands of `result = name(`, and adds its calls.
    fn assignment(&mut self, result: &[u8], name: &[u8], operands: &mut Vec<u32>) -> Result<u32> {
        match name {
            b"new_int_leaf" => return self.constant(result),
            b"compose" => return self.compose(result),
            _ => {}
        }
        let operation: Operation = operation_named(name).ok_or_else(|| self.unknown(name))?;
        let is_shift = matches!(operation, Operation::CurrentToNext | Operation::NextToCurrent);
        if is_shift && !self.builder.trace.has_pairs {
            let cause = format!("{} needs the keyword {} after INPUT", shown(name), PAIRING[0]);
            return Err(self.builder.fault(cause));
        }
        let Some(joining) = joined_by(operation) else {
            self.operands(name, Some(operation.bdd_operands()), operands)?;
            return self.builder.assign(result, operation, operands);
        };
        self.operands(name, None, operands)?;
        let &[mut joined, ref middle @ .., last] = &operands[..] else {
            return Err(self.builder.fault(format!("{} takes two or more operands", shown(name))));
        };
        for &operand in middle {
            joined = self.builder.assign(b"", joining, &[joined, operand])?;
        }
        self.builder.assign(result, operation, &[joined, last])
    }

    fn constant(&mut self, result: &[u8]) -> Result<u32> {
        let value: i64 = self.lexer.integer("0 or 1")?;
        if !(0..=1).contains(&value) {
            let cause =
                format!("`new_int_leaf({value})` is arithmetic; only 0 and 1 are supported");
            return Err(self.builder.fault(cause));
        }
        self.lexer.expect(b')')?;
        self.builder.assign(result, Operation::Constant, &[value as u32])
    }

    fn compose(&mut self, result: &[u8]) -> Result<u32> {
        let function: u32 = self.bdd()?;
        self.lexer.expect(b',')?;
        let map: u32 = self.map()?;
        self.lexer.expect(b')')?;
        let renames: bool = self.builder.shape(map) == Shape::Renaming;
        let operation = if renames { Operation::Rename } else { Operation::Compose };
        self.builder.assign(result, operation, &[function, self.builder.detail(map)])
    }

    fn register(&mut self, result: &[u8], operands: &mut Vec<u32>) -> Result<()> {
        self.operands(b"", None, operands)?;
        let (pairs, []) = operands.as_chunks::<2>() else {
            return Err(self.builder.fault("a map takes pairs of a variable and a function"));
        };
        let pair = |&[var, function]: &[u32; 2]| Some((self.builder.variable(var)?, function));
        let functions: Option<Vec<(Var, u32)>> = pairs.iter().map(pair).collect();
        let mut functions = functions.ok_or_else(|| {
            self.builder.fault("the first of each pair in a map must be one of the inputs")
        })?;
        functions.sort_unstable();
        if functions.windows(2).any(|two| two[0].0 == two[1].0) {
            return Err(self.builder.fault("this map replaces a variable twice"));
        }
        self.builder.register(result, &functions)
    }
}
