//! Infix formulas, parsed by the shunting-yard algorithm.

use super::dialect::{Dialect, Function, constant};
use crate::error::quoted;
use crate::formula::{Comparison, Connective, Formula, Symbol};
use crate::limits;

/// Longer spellings come before their prefixes.
pub const CONNECTIVES: [(&str, Connective); 7] = [
    ("<=>", Connective::Iff),
    ("=>", Connective::Implies),
    ("||", Connective::Or),
    ("|", Connective::Or),
    ("&&", Connective::And),
    ("&", Connective::And),
    ("^", Connective::Xor),
];
pub const COMPARISONS: [(&str, Comparison); 7] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("=", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

/// An operator that waits for the end of its operand.
#[derive(Clone, Copy)]
enum Pending {
    Parenthesis,
    /// The parenthesis of a function, and the number of its arguments that are complete.
    Call(Function, u32),
    Not,
    Binary(Connective),
}

struct Parser<'a> {
    rest: &'a str,
    dialect: Dialect,
    output: Vec<Symbol>,
    pending: Vec<Pending>,
    depth: usize,
}

/// Parses a whole formula. `variable` gives the index for a name. An error is returned as text, to
/// which the caller adds the place.
pub fn parse(
    text: &str,
    dialect: Dialect,
    mut variable: impl FnMut(&str) -> Result<u32, String>,
) -> Result<Formula, String> {
    let mut parser =
        Parser { rest: text.trim(), dialect, output: Vec::new(), pending: Vec::new(), depth: 0 };
    loop {
        parser.prefixes()?;
        let operand = parser.operand(&mut variable)?;
        parser.output.push(operand);
        if parser.suffixes()? {
            continue;
        }
        if parser.rest.is_empty() && parser.depth == 0 {
            parser.flush(|_| true);
            parser.output.shrink_to_fit();
            return Ok(Formula(parser.output));
        }
        let next = parser.connective()?;
        // `=>` groups to the right.
        parser.flush(|earlier| earlier > next || (earlier == next && next != Connective::Implies));
        parser.pending.push(Pending::Binary(next));
    }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn word(&mut self) -> &'a str {
        let (word, rest) = self.dialect.split_name(self.rest);
        self.rest = rest.trim_start();
        word
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("syntax error: expected {what} at the end of the formula"),
            rest => format!("syntax error: expected {what} at {}", quoted(rest)),
        }
    }

    /// Consumes one of BooleanNet's operators, which are words.
    fn eat_keyword(&mut self, keyword: &str) -> bool {
        let is_next = self.dialect == Dialect::BooleanNet
            && self.dialect.split_name(self.rest).0.eq_ignore_ascii_case(keyword);
        is_next && !self.word().is_empty()
    }

    /// Consumes the negations and the opening parentheses before an operand.
    fn prefixes(&mut self) -> Result<(), String> {
        loop {
            if self.eat("!") || self.eat_keyword("not") {
                if self.pending.pop_if(|last| matches!(last, Pending::Not)).is_none() {
                    self.pending.push(Pending::Not);
                }
                continue;
            }
            let (name, rest) = self.dialect.split_name(self.rest);
            let Some(inside) = rest.trim_start().strip_prefix('(') else { return Ok(()) };
            self.pending.push(match self.dialect.function(name) {
                Some(function) => Pending::Call(function, 0),
                None if name.is_empty() => Pending::Parenthesis,
                None => return Ok(()),
            });
            self.rest = inside.trim_start();
            self.depth += 1;
            if self.depth > limits::FORMULA_DEPTH {
                let limit = limits::FORMULA_DEPTH;
                return Err(format!("parentheses are nested deeper than the limit of {limit}"));
            }
        }
    }

    /// Consumes the closing parentheses after an operand. Returns whether another argument follows.
    fn suffixes(&mut self) -> Result<bool, String> {
        while self.depth > 0 && self.rest.starts_with([')', ',']) {
            self.flush(|_| true);
            if let Some(Pending::Call(function, complete)) = self.pending.pop() {
                let arguments = complete + 1;
                let has_comma = self.eat(",");
                let is_sum = matches!(function, Function::SumGreater | Function::SumLess);
                let threshold = if has_comma && is_sum { self.threshold() } else { None };
                if has_comma && threshold.is_none() {
                    self.pending.push(Pending::Call(function, arguments));
                    return Ok(true);
                }
                let needed: i64 = match (function, threshold) {
                    (Function::All, _) => arguments.into(),
                    (Function::Any, _) => 1,
                    (Function::Majority, _) => (arguments / 2 + 1).into(),
                    (Function::SumGreater, Some(threshold)) => threshold.saturating_add(1),
                    (Function::SumLess, Some(threshold)) => threshold,
                    (_, None) => return Err(self.expected("a comma and a whole number")),
                };
                let needed = needed.clamp(0, i64::from(arguments) + 1) as u32;
                self.output.push(Symbol::AtLeast { needed, of: arguments });
                self.output.extend((function == Function::SumLess).then_some(Symbol::Not));
            }
            if !self.eat(")") {
                return Err(self.expected("`)`"));
            }
            self.depth -= 1;
        }
        Ok(false)
    }

    /// Consumes a whole number, if it is the last argument of a function.
    fn threshold(&mut self) -> Option<i64> {
        let end = self.rest.find(|c: char| !c.is_ascii_digit() && !"+-".contains(c))?;
        let (number, rest) = (self.rest[..end].parse().ok()?, self.rest[end..].trim_start());
        rest.starts_with(')').then(|| self.rest = rest).map(|()| number)
    }

    fn operand(
        &mut self,
        variable: &mut impl FnMut(&str) -> Result<u32, String>,
    ) -> Result<Symbol, String> {
        let in_quotes = self.rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let name = if let (Dialect::Initial, Some((name, rest))) = (self.dialect, in_quotes) {
            self.rest = rest.trim_start();
            name
        } else {
            let word = self.word();
            if let Some(value) = constant(word) {
                return Ok(Symbol::Constant(value));
            }
            word
        };
        if name.is_empty() {
            return Err(self.expected("a name, a constant, `!` or `(`"));
        }
        self.dialect.check_name(name, self.rest)?;
        let variable = variable(name)?;
        let compares = self.dialect == Dialect::Initial
            && !CONNECTIVES.iter().any(|(token, _)| self.rest.starts_with(token));
        match COMPARISONS.iter().find(|(token, _)| compares && self.eat(token)) {
            None => Ok(Symbol::active(variable)),
            Some(&(_, comparison)) => {
                let fault = self.expected("a level");
                Ok(Symbol::Level(variable, comparison, self.word().parse().map_err(|_| fault)?))
            }
        }
    }

    fn connective(&mut self) -> Result<Connective, String> {
        for (keyword, connective) in [("and", Connective::And), ("or", Connective::Or)] {
            if self.eat_keyword(keyword) {
                return Ok(connective);
            }
        }
        match CONNECTIVES
            .iter()
            .find(|&&(token, connective)| self.dialect.allows(connective) && self.eat(token))
        {
            Some(&(_, connective)) => Ok(connective),
            None if self.rest.is_empty() => Err(self.expected("`)`")),
            None => Err(self.expected(self.dialect.operators())),
        }
    }

    /// Emits the waiting operators that bind first, back to the last open parenthesis.
    fn flush(&mut self, binds_first: impl Fn(Connective) -> bool) {
        loop {
            self.output.push(match self.pending.last() {
                Some(Pending::Not) => Symbol::Not,
                Some(&Pending::Binary(earlier)) if binds_first(earlier) => Symbol::Binary(earlier),
                _ => return,
            });
            self.pending.pop();
        }
    }
}
