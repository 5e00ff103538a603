//! The operators in the text of a formula of CTL, parsed by the shunting-yard algorithm.
//!
//! No word is reserved, since genes have names such as `A` and `EF`. A word is an operator only
//! where a variable could not stand.

use super::cursor::Cursor;
use super::vocabulary::Vocabulary;
use super::{NO_LTL, condition};
use crate::error::quoted;
use crate::formula::Connective;
use crate::limits::FORMULA_DEPTH;
use crate::property::{Ctl, Paths, Query, Sum};
use crate::read::expression::CONNECTIVES;

/// Other tools' spellings, which are accepted too.
const ARROWS: [(&str, Connective); 2] = [("<->", Connective::Iff), ("->", Connective::Implies)];

/// Something that waits for the end of its operand.
enum Pending {
    Prefix(Ctl),
    Binary(Connective),
    Parenthesis,
    /// The bracket of an until, with the bracket that will close it.
    Until {
        paths: Paths,
        closer: &'static str,
        has_passed_u: bool,
    },
}

struct Parser<'a, 'model> {
    cursor: Cursor<'a>,
    vocabulary: &'a Vocabulary<'model>,
    output: Vec<Ctl>,
    pending: Vec<Pending>,
}

/// Parses a whole formula. An error is returned as text that starts with the column.
pub fn parse(text: &str, vocabulary: &Vocabulary) -> Result<Query, String> {
    let cursor = Cursor::new(text);
    if let ("bound", mut inside) = cursor.word()
        && inside.eat("(")
    {
        return bound(&mut inside, vocabulary).map(Query::Bound);
    }
    let mut parser = Parser { cursor, vocabulary, output: Vec::new(), pending: Vec::new() };
    loop {
        while let Some(opener) = parser.opener()? {
            if parser.pending.len() >= FORMULA_DEPTH {
                let cause =
                    format!("operators are nested deeper than the limit of {FORMULA_DEPTH}");
                return Err(parser.cursor.fault(cause));
            }
            parser.pending.push(opener);
        }
        parser.output.push(condition::read(&mut parser.cursor, vocabulary)?);
        if !parser.operator()? {
            return Ok(Query::Holds(parser.output));
        }
    }
}

/// Consumes the rest of a formula that starts with `bound(`.
fn bound(cursor: &mut Cursor, vocabulary: &Vocabulary) -> Result<Sum, String> {
    let start = *cursor;
    let side = condition::sum(cursor, vocabulary)?;
    cursor.expect(")")?;
    if side.number != 0 || side.terms.is_empty() || side.terms.iter().any(|term| term.1 < 0) {
        return Err(start.fault("`bound` takes a sum of places, with no number and no `-`"));
    }
    match cursor.rest {
        "" => Ok(Sum::new(side.terms)),
        _ => Err(cursor.fault("`bound` gives a number, so it must be the whole formula")),
    }
}

fn quantifier(letter: &str) -> Option<Paths> {
    [("E", Paths::Exists), ("A", Paths::All)].iter().find(|it| it.0 == letter).map(|it| it.1)
}

/// The operator that a quantifier and a letter spell, such as `E` and `F`.
fn modality(paths: Paths, letter: &str) -> Option<Ctl> {
    match letter {
        "X" => Some(Ctl::Next(paths)),
        "F" => Some(Ctl::Finally(paths)),
        "G" => Some(Ctl::Globally(paths)),
        _ => None,
    }
}

/// The prefix operators that a word such as `not`, `ef` or `AGEF` stands for in other tools.
fn misspelt(word: &str) -> Option<String> {
    let capitals = word.to_ascii_uppercase();
    let pairs = capitals.as_bytes().chunks(2);
    let is_temporal = pairs.clone().all(|pair| matches!(pair, [b'A' | b'E', b'X' | b'F' | b'G']));
    let apart = pairs.map(String::from_utf8_lossy).collect::<Vec<_>>().join(" ");
    if capitals == "NOT" {
        Some("!".into())
    } else {
        (is_temporal && apart != word).then_some(apart)
    }
}

impl Parser<'_, '_> {
    /// Consumes a prefix operator or an opening bracket, if one comes next.
    fn opener(&mut self) -> Result<Option<Pending>, String> {
        let (start, (word, mut after)) = (self.cursor, self.cursor.word());
        if self.cursor.eat("!") {
            return Ok(Some(Pending::Prefix(Ctl::Not)));
        }
        if start.rest.starts_with('(') && !condition::is_sum_in_parentheses(start) {
            self.cursor.advance(1);
            return Ok(Some(Pending::Parenthesis));
        }
        let is_variable = self.vocabulary.variables.has(word);
        if let Some(meant) = misspelt(word).filter(|_| !is_variable && after.starts_operand()) {
            return Err(start.fault(format!(
                "{} is no operator; write {}",
                quoted(word),
                quoted(&meant)
            )));
        }
        let is_linear = !word.is_empty() && word.chars().all(|letter| "XFG".contains(letter));
        let sign = ["[]", "<>"].into_iter().find(|sign| start.rest.starts_with(sign));
        if let Some(operator) = sign.or((is_linear && after.starts_operand()).then_some(word)) {
            let operator = quoted(operator);
            return Err(start.fault(format!(
                "{operator} has no `A` or `E` directly before it, as in `AG`; {NO_LTL}"
            )));
        }
        let Some(paths) = word.get(..1).and_then(quantifier) else { return Ok(None) };
        let opener = match &word[1..] {
            "" => match after.eat_one_of(&[("[", "]"), ("(", ")")]) {
                Some(closer) => Some(Pending::Until { paths, closer, has_passed_u: false }),
                None => {
                    let letter;
                    (letter, after) = after.word();
                    modality(paths, letter).map(Pending::Prefix)
                }
            },
            _ if is_variable && !after.starts_operand() => None,
            letters if letters.len() > 1 && after.starts_operand() => {
                return Err(start.fault(match letters.chars().all(|it| "XFG".contains(it)) {
                    true => {
                        format!("{} has one quantifier for two operators; {NO_LTL}", quoted(word))
                    }
                    false => return Ok(None),
                }));
            }
            letter => modality(paths, letter).map(Pending::Prefix),
        };
        Ok(opener.inspect(|_| self.cursor = after))
    }

    /// Consumes the closing brackets after an operand, and then a binary operator. Returns whether
    /// there was one. If not, the formula has ended.
    fn operator(&mut self) -> Result<bool, String> {
        loop {
            let cursor = &mut self.cursor;
            if let Some(next) =
                cursor.eat_one_of(&CONNECTIVES).or_else(|| cursor.eat_one_of(&ARROWS))
            {
                // `=>` groups to the right.
                self.flush(|earlier| {
                    earlier > next || earlier == next && next != Connective::Implies
                });
                self.pending.push(Pending::Binary(next));
                return Ok(true);
            }
            self.flush(|_| true);
            let (word, after) = self.cursor.word();
            let wanted = match self.pending.pop() {
                Some(Pending::Until { paths, closer, has_passed_u: false }) if word == "U" => {
                    self.pending.push(Pending::Until { paths, closer, has_passed_u: true });
                    self.cursor = after;
                    return Ok(true);
                }
                Some(Pending::Until { has_passed_u: false, .. }) => "`U`".to_owned(),
                Some(Pending::Until { paths, closer, .. }) if self.cursor.eat(closer) => {
                    self.output.push(Ctl::Until(paths));
                    continue;
                }
                Some(Pending::Until { closer, .. }) => format!("`{closer}`"),
                Some(_) if self.cursor.eat(")") => continue,
                Some(_) => "`)`".to_owned(),
                None if self.cursor.rest.is_empty() => return Ok(false),
                None => "the end".to_owned(),
            };
            return Err(match word {
                "U" => self.cursor.fault(format!(
                    "`U` is not directly inside `E[…]` or `A[…]`, or is the second there; {NO_LTL}"
                )),
                _ => self.cursor.expected(&format!("an operator or {wanted}")),
            });
        }
    }

    /// Emits the waiting operators that bind first, back to the last open bracket.
    fn flush(&mut self, binds_first: impl Fn(Connective) -> bool) {
        loop {
            self.output.push(match self.pending.last() {
                Some(Pending::Prefix(operator)) => operator.clone(),
                Some(&Pending::Binary(earlier)) if binds_first(earlier) => Ctl::Binary(earlier),
                _ => return,
            });
            self.pending.pop();
        }
    }
}
