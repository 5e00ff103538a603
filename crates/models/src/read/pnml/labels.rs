//! The text and the numbers that annotate a node or an arc.

use super::extensions::{Extensions, coloured};
use crate::Result;
use crate::error::quoted;
use crate::read::xml::{Element, Xml};

/// The text of a label: in `<text>` or `<value>`, in a `value` attribute, or bare.
pub fn label(xml: &mut Xml<'_>, element: &Element) -> Result<String> {
    let mut bare: String = element.attribute("value").unwrap_or_default().to_owned();
    let mut wrapped: Option<String> = None;
    while let Some(child) = xml.child_after(&mut bare)? {
        match child.name.to_ascii_lowercase().as_str() {
            "text" | "value" if wrapped.is_none() => wrapped = Some(xml.text()?),
            "graphics" | "toolspecific" => xml.skip()?,
            _ if element.is("name") => xml.skip()?,
            "structure" => return Err(coloured(child.line)),
            _ => {
                let cause = format!("unexpected {} in <{}>", quoted(&child.name), element.name);
                return Err(child.error(cause));
            }
        }
    }
    Ok(wrapped.unwrap_or_else(|| bare.trim().to_owned()))
}

/// Reads a number of tokens into `count`: `3`, or PIPE's list of colours and numbers, `Default,3`.
pub fn set_count(
    count: &mut Option<u32>,
    text: &str,
    element: &Element,
    extensions: &mut Extensions,
) -> Result<()> {
    let fields: Vec<&str> = text.split(',').map(str::trim).collect();
    let value = match fields.as_slice() {
        [""] => return Ok(()),
        [colour, ..]
            if colour.starts_with(char::is_alphabetic) && fields.len().is_multiple_of(2) =>
        {
            let mut tokens = 0;
            for pair in fields.chunks(2) {
                let number = element.parse_number(pair[1])?;
                if number > 0 {
                    extensions.use_colour(pair[0], element)?;
                    tokens = number;
                }
            }
            tokens
        }
        _ => element.parse_number(text)?,
    };
    match count.replace(value) {
        Some(other) if other != value => {
            Err(element.error(format!("<{}> is given as both {other} and {value}", element.name)))
        }
        _ => Ok(()),
    }
}
