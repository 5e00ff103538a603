//! Reads the parts that statements share: names, lists of operands, and the closing note.

use strata_models::{ModelError, Result};

use super::Parser;
use super::builder::Shape;
use super::lexer::shown;

/// The operations of the format whose BDDs have numbers for terminals.
const ARITHMETIC: [&str; 15] = [
    "apply_equal",
    "apply_gt",
    "apply_lt",
    "plus",
    "minus",
    "times",
    "div",
    "mod",
    "union",
    "in_set",
    "get_leaf",
    "integer_range",
    "new_floating_leaf",
    "new_floating_str",
    "bdd_convert_to_add",
];

impl Parser<'_> {
    /// Passes over a word, and keeps its text in `word`.
    pub(super) fn take_word(&mut self, what: &str, word: &mut Vec<u8>) -> Result<()> {
        self.lexer.word(what)?;
        std::mem::swap(word, &mut self.lexer.word);
        self.lexer.advance()
    }

    /// Reads the BDDs that the operation `name` takes, and the `)` after them.
    pub(super) fn operands(
        &mut self,
        name: &[u8],
        count: Option<usize>,
        operands: &mut Vec<u32>,
    ) -> Result<()> {
        operands.clear();
        self.list(b')', |parser| parser.bdd().map(|value| operands.push(value)))?;
        let Some(count) = count.filter(|&count| count != operands.len()) else { return Ok(()) };
        let wanted: &str = ["one operand", "two operands", "three operands"][count - 1];
        Err(self.builder.fault(format!(
            "{} takes {wanted}, and has {}",
            shown(name),
            operands.len()
        )))
    }

    /// Passes over the name of a BDD, and returns its value.
    pub(super) fn bdd(&mut self) -> Result<u32> {
        let value: u32 = self.bdd_named(self.lexer.word("the name of a BDD")?)?;
        self.lexer.advance().map(|()| value)
    }

    pub(super) fn bdd_named(&self, name: &[u8]) -> Result<u32> {
        let value: u32 = self.value_named(name)?;
        if self.builder.shape(value).is_bdd() {
            return Ok(value);
        }
        Err(self.lexer.fault(format!("{} is a map, and not a BDD", shown(name))))
    }

    /// Passes over the name of a map, and returns its value.
    pub(super) fn map(&mut self) -> Result<u32> {
        let name: &[u8] = self.lexer.word("the name of a map")?;
        let value: u32 = self.value_named(name)?;
        let cause: &str = match self.builder.shape(value) {
            Shape::Renaming | Shape::Composition => return self.lexer.advance().map(|()| value),
            Shape::FreedMap => "has been freed",
            _ => "is a BDD, and not a map",
        };
        Err(self.lexer.fault(format!("{} {cause}", shown(name))))
    }

    fn value_named(&self, name: &[u8]) -> Result<u32> {
        let cause = || format!("{} is no input, and is not assigned before this", shown(name));
        self.builder.names.find(name).ok_or_else(|| self.lexer.fault(cause()))
    }

    /// Reads the `;` of a statement and the note after it. A negative note says nothing.
    pub(super) fn end(&mut self) -> Result<Option<u32>> {
        if !self.lexer.accept(b';')? {
            return Err(self
                .builder
                .fault(self.lexer.expected("`;` after this statement").cause()));
        }
        if !self.lexer.accept(b'%')? {
            return Ok(None);
        }
        let note: i64 = self.lexer.integer("a whole number after `%`")?;
        let note = (note >= 0).then(|| u32::try_from(note)).transpose();
        note.map_err(|_| self.builder.fault("a note is past the limit of 2^32"))
    }

    pub(super) fn unknown(&self, name: &[u8]) -> ModelError {
        self.builder.fault(if ARITHMETIC.iter().any(|known| known.as_bytes() == name) {
            format!("{} is an arithmetic operation; only Boolean ones are supported", shown(name))
        } else {
            format!("the operation {} is not supported here", shown(name))
        })
    }
}
