//! Infix formulas, parsed by the shunting-yard algorithm.

use crate::models::error::quoted;
use crate::models::formula::{Comparison, Connective, Formula, Symbol};
use crate::models::limits;

/// Which formulas are allowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `!`, `&` and `|`.
    Bnet,
    /// Also `^`, `=>` and `<=>`.
    Aeon,
    /// Also comparisons with a level, and names in double quotes.
    Initial,
}

/// Longer spellings come before their prefixes.
const CONNECTIVES: [(&str, Connective); 7] = [
    ("<=>", Connective::Iff),
    ("=>", Connective::Implies),
    ("||", Connective::Or),
    ("|", Connective::Or),
    ("&&", Connective::And),
    ("&", Connective::And),
    ("^", Connective::Xor),
];
const COMPARISONS: [(&str, Comparison); 7] = [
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

/// Splits off the name that `text` starts with, which may be empty.
pub fn split_name(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_alphanumeric() && !"_.{}".contains(c)).unwrap_or(text.len()),
    )
}

/// The constant that a word spells.
pub fn constant(word: &str) -> Option<bool> {
    let spells = |digit: &str, name: &str| word == digit || word.eq_ignore_ascii_case(name);
    (spells("1", "true") || spells("0", "false")).then(|| spells("1", "true"))
}

/// Parses a whole formula. `variable` gives the index for a name. An error is its cause.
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
        while parser.depth > 0 && parser.eat(")") {
            parser.flush(|_| true);
            parser.pending.pop();
            parser.depth -= 1;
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
        let (word, rest) = split_name(self.rest);
        self.rest = rest.trim_start();
        word
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("syntax error: expected {what} at the end of the formula"),
            rest => format!("syntax error: expected {what} at {}", quoted(rest)),
        }
    }

    fn prefixes(&mut self) -> Result<(), String> {
        loop {
            if self.eat("!") {
                if self.pending.pop_if(|last| matches!(last, Pending::Not)).is_none() {
                    self.pending.push(Pending::Not);
                }
            } else if self.eat("(") {
                self.pending.push(Pending::Parenthesis);
                self.depth += 1;
                if self.depth > limits::FORMULA_DEPTH {
                    let limit = limits::FORMULA_DEPTH;
                    return Err(format!("parentheses are nested deeper than the limit of {limit}"));
                }
            } else {
                return Ok(());
            }
        }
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
        if self.dialect == Dialect::Aeon && self.rest.starts_with('(') {
            return Err(format!(
                "{} is a parameter, so the file is a family of networks",
                quoted(name)
            ));
        }
        if self.dialect == Dialect::Bnet && name.chars().all(|c| c.is_ascii_digit() || c == '.') {
            return Err(format!("syntax error: the constants are 0 and 1, not {}", quoted(name)));
        }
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
        let basic = self.dialect == Dialect::Bnet;
        let allowed = |connective| !basic || matches!(connective, Connective::And | Connective::Or);
        match CONNECTIVES
            .iter()
            .find(|&&(token, connective)| allowed(connective) && self.eat(token))
        {
            Some(&(_, connective)) => Ok(connective),
            None if self.rest.is_empty() => Err(self.expected("`)`")),
            None => Err(self.expected(if basic { "`&` or `|`" } else { "an operator" })),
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
