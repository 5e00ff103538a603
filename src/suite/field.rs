//! The values of a suite file, each of which knows its line.

use std::fmt::Display;
use std::ops::RangeInclusive;

use anyhow::{Error, Result, anyhow};
use serde::de::DeserializeOwned;
use serde::de::value::{Error as NameError, StrDeserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// What word processors and web pages put in place of spaces and quotes.
const LOOK_ALIKES: [char; 6] = ['\u{a0}', '\u{200b}', '“', '”', '‘', '’'];

/// A suite file's name and content.
pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    pub fn parse(&self) -> Result<Spanned<DeValue<'a>>> {
        let table = DeTable::parse(self.text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = self.text.lines().nth(self.line(offset) - 1).unwrap_or_default();
            let hint = match line.chars().find(|letter| LOOK_ALIKES.contains(letter)) {
                Some(letter) => format!(
                    "; U+{:04X} is no plain space or quote, so type it again",
                    u32::from(letter)
                ),
                None => String::new(),
            };
            self.error(offset, format!("{}{hint}", error.message()))
        })?;
        Ok(Spanned::new(0..0, DeValue::Table(table.into_inner())))
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    fn error(&self, offset: usize, cause: impl Display) -> Error {
        anyhow!("{}:{}: {cause}", self.name, self.line(offset))
    }
}

/// The value of a key, or an item of its list.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub source: &'a Source<'a>,
    pub key: &'a str,
    pub value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Field<'a> {
    pub fn error(self, cause: impl Display) -> Error {
        self.source.error(self.value.span().start, cause)
    }

    fn expected(self, what: &str) -> Error {
        self.error(format!("`{}` takes {what}", self.key))
    }

    /// The entries of a table, in the order of the file. A key outside `known` is an error.
    pub fn entries(self, known: &[&str]) -> Result<Vec<Self>> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Err(self.expected(&format!("a table with the keys {}", known.join(", "))));
        };
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut fields = Vec::new();
        for (key, value) in entries {
            let name: &str = key.get_ref();
            if !known.contains(&name) {
                let cause = unknown_key(name, known);
                return Err(self.source.error(key.span().start, cause));
            }
            fields.push(Self { key: name, value, ..self });
        }
        Ok(fields)
    }

    /// The entries of a table that may have any keys.
    pub fn members(self) -> Result<Vec<Self>> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Err(self.expected("a table"));
        };
        Ok(table.iter().map(|(key, value)| Self { key: key.get_ref(), value, ..self }).collect())
    }

    /// Reads each item of a list. One value stands for the list of it.
    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        let values = match self.value.get_ref() {
            DeValue::Array(items) if items.is_empty() => {
                return Err(self.expected("at least one value"));
            }
            DeValue::Array(items) => &items[..],
            _ => std::slice::from_ref(self.value),
        };
        values.iter().map(|value| Self { value, ..self }).map(read).collect()
    }

    pub fn text(self) -> Result<&'a str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    /// A size or a time. A bare number reaches `parse`, which says what unit it lacks.
    pub fn quantity<T>(self, parse: fn(&str) -> Result<T, String>) -> Result<T> {
        let written = self.text().unwrap_or(&self.source.text[self.value.span()]);
        parse(written).map_err(|cause| self.error(cause))
    }

    /// One of an enum's names, in any case.
    pub fn name<T: DeserializeOwned>(self) -> Result<T> {
        let name = self.text()?.trim().to_lowercase();
        T::deserialize(StrDeserializer::<NameError>::new(&name))
            .map_err(|cause| self.unknown(cause))
    }

    /// Rewords Serde's error for a name that an enum lacks.
    pub fn unknown(self, cause: impl Display) -> Error {
        self.error(cause.to_string().replace("variant", &format!("value of `{}`:", self.key)))
    }

    /// `true` or `false`, with quotes or without.
    pub fn truth(self) -> Option<bool> {
        self.flag().ok().or_else(|| self.text().ok()?.parse().ok())
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn flag(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn number(self, range: RangeInclusive<u32>) -> Result<u32> {
        let number = self.count().ok().and_then(|digits| digits.parse().ok());
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        number.filter(|number| range.contains(number)).ok_or_else(|| self.expected(&wanted))
    }

    /// The decimal digits of a count of any size, written as a number or as text.
    pub fn count(self) -> Result<String> {
        let count: Option<num_bigint::BigUint> = match self.value.get_ref() {
            DeValue::Integer(number) => {
                num_bigint::BigUint::parse_bytes(number.as_str().as_bytes(), number.radix())
            }
            DeValue::String(text) => text.trim().parse().ok(),
            _ => None,
        };
        count.map(|count| count.to_string()).ok_or_else(|| self.expected("a count, in digits only"))
    }
}

fn unknown_key(name: &str, known: &[&str]) -> String {
    let likeness = |key: &str| strsim::jaro_winkler(&name.to_lowercase(), key);
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = nearest
        .filter(|key| likeness(key) > 0.8)
        .map_or(".".to_owned(), |key| format!("; did you mean `{key}`?"));
    format!("unknown key `{name}`{hint} The keys here are: {}", known.join(", "))
}
