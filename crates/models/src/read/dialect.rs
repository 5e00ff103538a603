//! The words and operators of each language of formulas.

use crate::error::quoted;
use crate::formula::Connective;

/// Which formulas are allowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `!`, `&`, `|` and BoolNet's functions.
    Bnet,
    /// `not`, `and` and `or`, or their signs.
    BooleanNet,
    /// `!`, `&`, `|`, `^`, `=>` and `<=>`.
    Aeon,
    /// As [`Self::Aeon`], with comparisons to a level and names in double quotes.
    Initial,
}

/// One of BoolNet's functions of any number of conditions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    All,
    Any,
    Majority,
    /// More conditions hold than the last argument says.
    SumGreater,
    /// Fewer conditions hold than the last argument says.
    SumLess,
}

const FUNCTIONS: [(&str, Function); 5] = [
    ("all", Function::All),
    ("any", Function::Any),
    ("maj", Function::Majority),
    ("sumgt", Function::SumGreater),
    ("sumlt", Function::SumLess),
];

impl Dialect {
    /// Splits off the name that `text` starts with, which may be empty.
    pub fn split_name(self, text: &str) -> (&str, &str) {
        let is_plain = |c: char| c.is_alphanumeric() || "_.{}".contains(c);
        let ends_name = |&(at, c): &(usize, char)| match c {
            _ if is_plain(c) => false,
            // A hyphen starts an arrow in `.aeon`, and a leading sign would read as an operator.
            _ if self == Self::Aeon || at == 0 => true,
            '/' | '-' | ':' => false,
            // `Ca2+` is a name, but some tools mean a disjunction by `a+b`.
            '+' => self != Self::BooleanNet && text[at + 1..].starts_with(char::is_alphanumeric),
            _ => true,
        };
        text.split_at(text.char_indices().find(ends_name).map_or(text.len(), |(at, _)| at))
    }

    /// Whether a word is a constant or an operator, and so cannot be a name.
    pub fn reserves(self, word: &str) -> bool {
        let keywords = ["and", "or", "not", "random"];
        constant(word).is_some()
            || self == Self::BooleanNet && keywords.iter().any(|key| word.eq_ignore_ascii_case(key))
    }

    /// Refuses a word that stands in the place of a variable but is not one. `rest` is the text
    /// after the word.
    pub fn check_name(self, name: &str, rest: &str) -> Result<(), String> {
        let is_call = rest.starts_with('(');
        let is_temporal =
            rest.starts_with('[') || is_call && name.to_lowercase().starts_with("time");
        let is_number = name.chars().all(|c| c.is_ascii_digit() || c == '.');
        let fault = match self {
            Self::Aeon if is_call => "is a parameter, so the file is a family of networks",
            Self::Bnet if is_temporal => "depends on time, and temporal networks are not supported",
            Self::Bnet if is_call => "is no function; there are all, any, maj, sumgt and sumlt",
            Self::Bnet | Self::BooleanNet if is_number => {
                return Err(format!(
                    "syntax error: the constants are 0 and 1, not {}",
                    quoted(name)
                ));
            }
            Self::BooleanNet if name.eq_ignore_ascii_case("random") => {
                "makes the network probabilistic, which is not supported"
            }
            Self::BooleanNet if self.reserves(name) => {
                return Err(format!("syntax error: expected an operand before {}", quoted(name)));
            }
            _ => return Ok(()),
        };
        Err(format!("{} {fault}", quoted(name)))
    }

    pub fn allows(self, connective: Connective) -> bool {
        matches!(self, Self::Aeon | Self::Initial)
            || matches!(connective, Connective::And | Connective::Or)
    }

    /// How a message names the binary operators.
    pub fn operators(self) -> &'static str {
        match self {
            Self::Bnet => "`&` or `|`",
            Self::BooleanNet => "`and` or `or`",
            Self::Aeon | Self::Initial => "an operator",
        }
    }

    /// The function that `name` calls, in any letter case.
    pub fn function(self, name: &str) -> Option<Function> {
        let known = FUNCTIONS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known));
        known.filter(|_| self == Self::Bnet).map(|&(_, function)| function)
    }
}

/// The constant that a word spells.
pub fn constant(word: &str) -> Option<bool> {
    let spells = |digit: &str, name: &str| word == digit || word.eq_ignore_ascii_case(name);
    (spells("1", "true") || spells("0", "false")).then(|| spells("1", "true"))
}
