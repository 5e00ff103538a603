//! The readers of properties: formulas as text, and the XML of the Model Checking Contest.

mod condition;
mod contest;
mod cursor;
mod temporal;
#[cfg(test)]
mod tests;
mod vocabulary;

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use super::text::Text;
use super::unpack::with_content;
use super::xml::Xml;
use crate::error::quoted;
use crate::{Model, ModelError, Property, Result};
use vocabulary::Vocabulary;

/// Ends the message for a formula of linear temporal logic.
const NO_LTL: &str = "LTL is not supported, only CTL";

impl Property {
    /// Parses one formula about `model`, such as `AG (a + b <= 1)` or `bound(a + b)`. Its text is
    /// its id.
    ///
    /// # Errors
    /// The text is no formula of CTL, or names something that the model lacks.
    pub fn parse(text: &str, model: &Model) -> Result<Self> {
        let query = temporal::parse(text, &Vocabulary::of(model))
            .map_err(|cause| ModelError::new(format!("the formula {}: {cause}", quoted(text))))?;
        Ok(Self::new(text.trim(), query))
    }

    /// Reads the properties of `model` from a file, which may be gzipped. It has one formula on each
    /// line, or else the XML of the Model Checking Contest. No two of the results have the same id.
    ///
    /// # Errors
    /// The file cannot be opened, has no property, or has one that [`Self::parse`] would refuse.
    pub fn load(path: impl AsRef<Path>, model: &Model) -> Result<Vec<Self>> {
        let path = path.as_ref();
        let read = || match path.is_dir() {
            true => Err(ModelError::new("this is a folder; name a file of properties")),
            false => Self::from_reader(File::open(path)?, model),
        };
        read().map_err(|error| error.in_file(path))
    }

    /// Does the same as [`Self::load`] for a stream, such as a string's bytes.
    pub fn from_reader(mut bytes: impl Read, model: &Model) -> Result<Vec<Self>> {
        let vocabulary = Vocabulary::of(model);
        let found = with_content(&mut bytes, "", |content, _| {
            let mut text = Text::new(content)?;
            text.skip_blanks()?;
            match text.fill_buf()? {
                // `<>` is an operator of LTL, which the reader of formulas refuses by name.
                [b'<', rest @ ..] if !rest.starts_with(b">") => {
                    contest::read(Xml::new(text), &vocabulary)
                }
                _ => lines(text, &vocabulary),
            }
        })?;
        if found.is_empty() {
            return Err(ModelError::new("the file has no formula"));
        }
        distinct(found)
    }
}

/// Reads one formula from each line, and returns each with the number of its line.
fn lines(mut text: Text<'_>, vocabulary: &Vocabulary) -> Result<Vec<(u64, Property)>> {
    let mut found = Vec::new();
    while let Some((line, content)) = text.whole_line()? {
        let mut in_quotes = false;
        let starts_comment = |letter: char| {
            in_quotes ^= letter == '"';
            letter == '#' && !in_quotes
        };
        let formula = content.split(starts_comment).next().unwrap_or_default().trim_end();
        if !formula.is_empty() {
            Text::check_decoded(formula, line)?;
            let query = temporal::parse(formula, vocabulary);
            let query = query.map_err(|cause| ModelError::at(line, cause))?;
            found.push((line, Property::new(formula, query)));
        }
    }
    Ok(found)
}

/// Drops the repetitions of a property, and refuses one id for two different questions.
fn distinct(found: Vec<(u64, Property)>) -> Result<Vec<Property>> {
    let mut first: HashMap<Box<str>, (u64, usize)> = HashMap::new();
    let mut properties: Vec<Property> = Vec::new();
    for (line, property) in found {
        let (earlier, index) =
            *first.entry(property.id.clone()).or_insert((line, properties.len()));
        if index == properties.len() {
            properties.push(property);
        } else if properties[index] != property {
            let id = quoted(&property.id);
            let cause = format!("the id {id} is defined twice, first on line {earlier}");
            return Err(ModelError::at(line, cause));
        }
    }
    Ok(properties)
}
