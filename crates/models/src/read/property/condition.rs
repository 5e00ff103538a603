//! The conditions on one state that the text of a formula is built from: comparisons of sums,
//! `fireable` and `deadlock`.

use super::cursor::Cursor;
use super::vocabulary::Vocabulary;
use crate::error::quoted;
use crate::formula::Comparison;
use crate::property::{Ctl, Sum};
use crate::read::dialect::constant;
use crate::read::expression::COMPARISONS;

/// One side of a comparison: variables with their coefficients, and a number that is added.
#[derive(Default)]
pub struct Side {
    pub terms: Vec<(u32, i64)>,
    pub number: i64,
}

impl Side {
    /// Adds `other`, or subtracts it if `sign` is -1. It fails if the number grows too large.
    pub fn add(&mut self, other: Self, sign: i64) -> Result<(), String> {
        self.terms.extend(other.terms.into_iter().map(|(variable, by)| (variable, sign * by)));
        let number = other.number.checked_mul(sign).and_then(|n| self.number.checked_add(n));
        self.number = number.ok_or("the numbers add up to more than 63 bits")?;
        Ok(())
    }

    /// The condition that this side stands in the relation `comparison` to `right`.
    pub fn compare(mut self, comparison: Comparison, right: Self) -> Result<Ctl, String> {
        let mut numbers = Self { terms: Vec::new(), number: right.number };
        numbers.add(Self { terms: Vec::new(), number: self.number }, -1)?;
        self.add(Self { number: 0, ..right }, -1)?;
        Ok(Ctl::Compare(Sum::new(self.terms), comparison, numbers.number))
    }
}

/// Consumes one condition.
pub fn read(cursor: &mut Cursor, vocabulary: &Vocabulary) -> Result<Ctl, String> {
    let (start, (word, mut after)) = (*cursor, cursor.word());
    if word == "fireable" && after.eat("(") {
        *cursor = after;
        return transitions(cursor, vocabulary).map(Ctl::Fireable);
    }
    if word == "bound" && after.rest.starts_with('(') {
        return Err(start.fault("`bound` gives a number, so it must be the whole formula"));
    }
    let stands_alone = !continues_sum(after) && !after.rest.starts_with('*');
    if word == "deadlock" && stands_alone {
        if after.eat("(") {
            after.expect(")")?;
        } else if vocabulary.variables.has(word) {
            return Err(start.fault(
                "`deadlock` is also a variable; write `\"deadlock\"` for that, or `deadlock()` for \
                 a state with no successor",
            ));
        }
        *cursor = after;
        return Ok(Ctl::Deadlock);
    }
    if let Some(value) = constant(word).filter(|_| stands_alone) {
        *cursor = after;
        return Ok(Ctl::Constant(value));
    }
    if is_number(word) && vocabulary.variables.has(word) && !after.rest.starts_with('*') {
        return Err(start.fault(format!(
            "{} is also a variable; put it in double quotes, or put the number on the right",
            quoted(word)
        )));
    }
    if word.is_empty() && !cursor.rest.starts_with(['"', '(', '-']) {
        return Err(cursor.expected("a condition"));
    }
    let left = sum(cursor, vocabulary)?;
    let Some(comparison) = comparison(cursor) else {
        return match left.terms[..] {
            [(_, 1)] if left.number == 0 => {
                Ok(Ctl::Compare(Sum::new(left.terms), Comparison::AtLeast, 1))
            }
            _ => Err(cursor.expected("a comparison such as `<=`")),
        };
    };
    left.compare(comparison, sum(cursor, vocabulary)?).map_err(|cause| start.fault(cause))
}

/// Whether the parenthesis that comes next encloses a sum, as in `(a + b) <= 1`, and not a formula.
pub fn is_sum_in_parentheses(mut cursor: Cursor) -> bool {
    cursor.advance(1);
    let mut in_quotes = false;
    let end = cursor.rest.find(|letter: char| {
        in_quotes ^= letter == '"';
        !in_quotes && "()".contains(letter)
    });
    end.is_some_and(|end| {
        cursor.advance(end);
        cursor.eat(")") && continues_sum(cursor)
    })
}

/// Whether a sign or a comparison comes next.
fn continues_sum(mut cursor: Cursor) -> bool {
    sign(&mut cursor).is_some() || comparison(&mut cursor).is_some()
}

fn sign(cursor: &mut Cursor) -> Option<i64> {
    if cursor.rest.starts_with("->") { None } else { cursor.eat_one_of(&[("+", 1), ("-", -1)]) }
}

fn comparison(cursor: &mut Cursor) -> Option<Comparison> {
    let is_arrow = ["<=>", "<->", "=>"].iter().any(|arrow| cursor.rest.starts_with(arrow));
    if is_arrow { None } else { cursor.eat_one_of(&COMPARISONS) }
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Consumes terms with signs between them. Parentheses may group them, but do not nest.
pub fn sum(cursor: &mut Cursor, vocabulary: &Vocabulary) -> Result<Side, String> {
    signed(cursor, |cursor| {
        if !cursor.eat("(") {
            return term(cursor, vocabulary);
        }
        let group = signed(cursor, |cursor| term(cursor, vocabulary))?;
        cursor.expect(")").map(|()| group)
    })
}

fn signed(
    cursor: &mut Cursor,
    read: impl Fn(&mut Cursor) -> Result<Side, String>,
) -> Result<Side, String> {
    let (mut side, mut next) = (Side::default(), sign(cursor).or(Some(1)));
    while let Some(factor) = next {
        let start = *cursor;
        side.add(read(cursor)?, factor).map_err(|cause| start.fault(cause))?;
        next = sign(cursor);
    }
    Ok(side)
}

/// Consumes a number, a variable, or a product such as `2 * a`.
fn term(cursor: &mut Cursor, vocabulary: &Vocabulary) -> Result<Side, String> {
    let (word, _) = cursor.word();
    let digits = word.strip_suffix('+').filter(|_| !vocabulary.variables.has(word)).unwrap_or(word);
    if !is_number(digits) {
        return Ok(Side { terms: vec![(variable(cursor, vocabulary)?, 1)], number: 0 });
    }
    let start = *cursor;
    let too_large = |most: i64| start.fault(format!("{} is larger than {most}", quoted(digits)));
    cursor.advance(digits.len());
    if !cursor.eat("*") {
        let number = digits.parse().map_err(|_| too_large(i64::MAX))?;
        return Ok(Side { terms: Vec::new(), number });
    }
    let coefficient: u16 = digits.parse().map_err(|_| too_large(u16::MAX.into()))?;
    Ok(Side { terms: vec![(variable(cursor, vocabulary)?, coefficient.into())], number: 0 })
}

fn variable(cursor: &mut Cursor, vocabulary: &Vocabulary) -> Result<u32, String> {
    let (start, names) = (*cursor, &vocabulary.variables);
    let name = match (cursor.name_in_quotes()?, start.word().0) {
        (Some(name), _) => name,
        (None, "") => return Err(cursor.expected("a name or a number")),
        (None, word) => {
            // `Ca2+` may be a name, but in `a+ b` the sign is an operator.
            let bare = word.strip_suffix('+').filter(|bare| names.has(bare) && !names.has(word));
            let name = bare.unwrap_or(word);
            cursor.advance(name.len());
            name
        }
    };
    names.find(name).map_err(|cause| start.fault(cause))
}

/// Consumes the arguments of `fireable`, and its closing parenthesis.
fn transitions(cursor: &mut Cursor, vocabulary: &Vocabulary) -> Result<Box<[u32]>, String> {
    let mut transitions: Vec<u32> = Vec::new();
    loop {
        let start = *cursor;
        let name = match (cursor.name_in_quotes()?, start.word()) {
            (Some(name), _) => name,
            (None, ("", _)) => return Err(cursor.expected("the name of a transition")),
            (None, (word, after)) => {
                *cursor = after;
                word
            }
        };
        transitions.push(vocabulary.transition(name).map_err(|cause| start.fault(cause))?);
        if cursor.eat(")") {
            return Ok(transitions.into());
        }
        if !cursor.eat(",") {
            return Err(cursor.expected("`,` or `)`"));
        }
    }
}
