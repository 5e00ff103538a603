//! Writes each call of a manager as statements of a trace.

use std::fmt::Write as _;
use std::io::{self, Write as _};

use strata_adiar::{Engine, Var};

use super::Recorder;
use crate::label::Label;
use crate::operator::Operator;

/// The bytes of the cubes and maps that are remembered. A program that makes ever new ones must not
/// fill the memory.
const MOST_REMEMBERED_BYTES: usize = 16 << 20;

/// The trace, as one manager writes to it.
pub struct Trace<'a> {
    pub(super) recorder: &'a mut Recorder,
    pub(super) manager: u32,
}

fn text(operation: &str, operands: &[Label]) -> String {
    let mut text = format!("{operation}(");
    for (position, operand) in operands.iter().enumerate() {
        let _ = write!(text, "{}{operand}", if position == 0 { "" } else { ", " });
    }
    text + ")"
}

impl Trace<'_> {
    pub fn declare(&mut self, var: Var, name: String) {
        self.recorder.managers.entry(self.manager).or_default().names.insert(var, name);
    }

    pub fn set_engine(&mut self, engine: &Engine) {
        self.recorder.managers.entry(self.manager).or_default().engine = Some(engine.clone());
    }

    pub fn input(&self, var: Var) -> Label {
        Label::Input { manager: self.manager, var }
    }

    /// A failure is kept for the end, so that it does not stop the program that is recorded.
    fn write(&mut self, line: std::fmt::Arguments) {
        let Recorder { statements, outcome, .. } = &mut *self.recorder;
        if outcome.is_ok() {
            *outcome = statements.write_fmt(line);
        }
    }

    fn assign(&mut self, text: &str, operands: &[Label]) -> Label {
        let (number, is_exact) = (self.recorder.results, operands.iter().all(|it| it.is_exact()));
        match number.checked_add(1) {
            Some(next) => self.recorder.results = next,
            None => self.recorder.outcome = Err(io::Error::other("a trace may have 2^32 calls")),
        }
        let label = Label::Result { number, is_exact };
        self.write(format_args!("{label} = {text};\n"));
        label
    }

    pub fn call(&mut self, operation: &str, operands: &[Label]) -> Label {
        self.recorder.last_result = self.assign(&text(operation, operands), operands);
        self.recorder.last_result
    }

    /// Like [`Self::call`], but uses the result of the same call again. Most packages keep their
    /// cache entries only for the same cube or map.
    fn call_once(&mut self, operation: &str, operands: &[Label]) -> Label {
        let text = text(operation, operands);
        if let Some(&label) = self.recorder.remembered.get(&text) {
            return label;
        }
        let label = self.assign(&text, operands);
        let Recorder { remembered, remembered_bytes, .. } = &mut *self.recorder;
        if *remembered_bytes > MOST_REMEMBERED_BYTES {
            remembered.clear();
            *remembered_bytes = 0;
        }
        *remembered_bytes += text.capacity() + size_of::<(String, Label)>();
        remembered.insert(text, label);
        label
    }

    pub fn apply(&mut self, operator: Operator, f: Label, g: Label) -> Label {
        match operator {
            Operator::And => self.call("and", &[f, g]),
            Operator::Or => self.call("or", &[f, g]),
            Operator::Xor => self.call("xor", &[f, g]),
            Operator::Equiv => self.call("xnor", &[f, g]),
            Operator::Implies => self.call("ite", &[f, g, Label::Constant(true)]),
            Operator::Difference => self.call("ite", &[g, Label::Constant(false), f]),
        }
    }

    /// The conjunction of ascending literals. It starts at the last, so that each step adds a root.
    pub fn cube(&mut self, literals: &[(Var, bool)]) -> Label {
        let literal = |&(var, value): &(Var, bool)| match value {
            true => self.input(var),
            false => self.call_once("not", &[self.input(var)]),
        };
        let operands: Vec<Label> = literals.iter().rev().map(literal).collect();
        match operands[..] {
            [] => Label::Constant(true),
            [only] => only,
            _ => self.call_once("and", &operands),
        }
    }

    pub fn positive_cube(&mut self, vars: &[Var]) -> Label {
        self.cube(&Vec::from_iter(vars.iter().map(|&var| (var, true))))
    }

    /// The format has no cofactor, but `restrict` to a cube is one under every order.
    pub fn cofactor(&mut self, f: Label, literals: &[(Var, bool)]) -> Label {
        let cube = self.cube(literals);
        self.call("restrict", &[f, cube])
    }

    pub fn compose(&mut self, f: Label, map: &[(Var, Label)]) -> Label {
        if map.is_empty() {
            return f;
        }
        let operands: Vec<Label> = map.iter().flat_map(|&(var, g)| [self.input(var), g]).collect();
        let map = self.call_once("register_vars_to_fns_map", &operands);
        self.call("compose", &[f, map])
    }

    pub fn are_equal(&mut self, f: Label, g: Label, is_equal: bool) {
        let note: i8 = if f.is_exact() && g.is_exact() { is_equal.into() } else { -1 };
        self.write(format_args!("are_equal({f}, {g}); % {note}\n"));
    }
}
