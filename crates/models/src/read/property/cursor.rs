//! A position in the text of a formula.

use crate::error::quoted;
use crate::read::dialect::Dialect;

/// The part of a formula that is not read yet. It never starts with a blank.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    whole: &'a str,
    pub rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { whole: text, rest: text.trim_start() }
    }

    /// Moves on by `length` bytes, and past the blanks after them.
    pub fn advance(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
    }

    /// Consumes `token` if it comes next.
    pub fn eat(&mut self, token: &str) -> bool {
        self.rest.starts_with(token).then(|| self.advance(token.len())).is_some()
    }

    /// Consumes the first of `tokens` that comes next, and returns its meaning.
    pub fn eat_one_of<T: Copy>(&mut self, tokens: &[(&str, T)]) -> Option<T> {
        tokens.iter().find(|(token, _)| self.eat(token)).map(|&(_, meaning)| meaning)
    }

    pub fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The name, number or keyword that comes next, which may be empty, and the position after it.
    pub fn word(mut self) -> (&'a str, Self) {
        let (word, rest) = Dialect::Initial.split_name(self.rest);
        // A name may have hyphens, but the one in `a->b` belongs to the arrow.
        let word = word.strip_suffix('-').filter(|_| rest.starts_with('>')).unwrap_or(word);
        self.advance(word.len());
        (word, self)
    }

    /// Consumes a name in double quotes, if one comes next.
    pub fn name_in_quotes(&mut self) -> Result<Option<&'a str>, String> {
        let Some(inside) = self.rest.strip_prefix('"') else { return Ok(None) };
        let unclosed = || self.fault("syntax error: this quote is never closed");
        let (name, _) = inside.split_once('"').ok_or_else(unclosed)?;
        self.advance(name.len() + 2);
        Ok(Some(name))
    }

    /// Whether what comes next could be the operand of a prefix operator.
    pub fn starts_operand(self) -> bool {
        let (word, _) = self.word();
        let is_negation = self.rest.starts_with('!') && !self.rest.starts_with("!=");
        is_negation || self.rest.starts_with(['(', '"']) || !["", "U"].contains(&word)
    }

    /// The message for a fault at this position.
    pub fn fault(&self, cause: impl AsRef<str>) -> String {
        let column = self.whole[..self.whole.len() - self.rest.len()].chars().count() + 1;
        format!("column {column}: {}", cause.as_ref())
    }

    pub fn expected(&self, what: &str) -> String {
        self.fault(match self.rest {
            "" => format!("syntax error: expected {what} at the end of the formula"),
            rest => format!("syntax error: expected {what} at {}", quoted(rest)),
        })
    }
}
