//! A cursor over XML elements. It expands no entity but XML's own five, and loads nothing.

use quick_xml::NsReader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::ResolveResult;

use super::dialect::constant;
use super::text::Text;
use crate::error::quoted;
use crate::{ModelError, Result, limits};

/// A start tag. Names have no prefix.
pub struct Element {
    pub name: String,
    /// The namespace, which is empty if the element has none.
    pub namespace: String,
    pub line: u64,
    attributes: Vec<(String, String)>,
}

/// A cursor in an XML document. After [`Xml::child`] returns an element, the caller must read that
/// element to its end before it asks for the next.
pub struct Xml<'a> {
    reader: NsReader<Text<'a>>,
    buffer: Vec<u8>,
    depth: usize,
}

impl<'a> Xml<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let mut reader = NsReader::from_reader(text);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), depth: 0 }
    }

    /// Enters the next child of the current element, or leaves the element if there is none.
    pub fn child(&mut self) -> Result<Option<Element>> {
        self.advance(None)
    }

    /// Like [`Self::child`], and appends to `text` what comes before the tag.
    pub fn child_after(&mut self, text: &mut String) -> Result<Option<Element>> {
        self.advance(Some(text))
    }

    /// Skips the rest of the current element.
    pub fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.child()?;
        }
        Ok(())
    }

    /// Leaves an element that holds only text, and returns that without its outer blanks.
    pub fn text(&mut self) -> Result<String> {
        let mut text = String::new();
        match self.child_after(&mut text)? {
            Some(child) => {
                Err(child.error(format!("expected text, found {}", quoted(&child.name))))
            }
            None => Ok(text.trim().to_owned()),
        }
    }

    /// Leaves `top`, the current element, and shows `visit` each element below it and then `top`
    /// itself. Each comes with its text, which includes that of its `<text>` or `<value>`.
    pub fn descendants(
        &mut self,
        top: &Element,
        mut visit: impl FnMut(&Element, &str) -> Result<()>,
    ) -> Result<()> {
        let mut top_text = String::new();
        let mut open: Vec<(Element, String)> = Vec::new();
        loop {
            let text = open.last_mut().map_or(&mut top_text, |(_, text)| text);
            if let Some(child) = self.child_after(text)? {
                open.push((child, String::new()));
                continue;
            }
            let Some((element, text)) = open.pop() else { return visit(top, top_text.trim()) };
            visit(&element, text.trim())?;
            if element.is("text") || element.is("value") {
                *open.last_mut().map_or(&mut top_text, |(_, text)| text) = text;
            }
        }
    }

    fn advance(&mut self, mut text: Option<&mut String>) -> Result<Option<Element>> {
        loop {
            self.buffer.clear();
            self.reader.get_mut().start_piece();
            let line = self.reader.get_ref().line();
            let fault = |cause: String| ModelError::at(line, cause);
            let (namespace, event) = match self.reader.read_resolved_event_into(&mut self.buffer) {
                Ok(read) => read,
                Err(quick_xml::Error::Io(error)) => return Err(fault(error.to_string())),
                Err(error) => return Err(fault(malformed(error))),
            };
            let mut keep = |piece: &[u8]| match text.as_deref_mut() {
                Some(text) if text.len() > limits::PIECE_BYTES => Err(fault(format!(
                    "a text is past the limit of {} MiB",
                    limits::PIECE_BYTES >> 20
                ))),
                Some(text) => {
                    text.push_str(&String::from_utf8_lossy(piece));
                    Ok(())
                }
                None => Ok(()),
            };
            match event {
                Event::Start(_) if self.depth == limits::XML_DEPTH => {
                    let limit = limits::XML_DEPTH;
                    return Err(fault(format!(
                        "elements are nested deeper than the limit of {limit}"
                    )));
                }
                Event::Start(tag) => {
                    self.depth += 1;
                    return Element::new(&tag, namespace, line).map(Some).map_err(fault);
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    return Ok(None);
                }
                Event::Eof if self.depth == 0 => return Ok(None),
                Event::Eof => {
                    return Err(fault("the XML ends early; the file looks cut short".into()));
                }
                Event::Text(piece) => keep(&piece)?,
                Event::CData(piece) => keep(&piece)?,
                Event::GeneralRef(entity) => keep(expand(&entity).map_err(fault)?.as_bytes())?,
                Event::DocType(rules) if String::from_utf8_lossy(&rules).contains("<!ENTITY") => {
                    return Err(fault(
                        "the DOCTYPE declares an entity; entities are never expanded".into(),
                    ));
                }
                _ => {}
            }
        }
    }
}

fn malformed(error: impl ToString) -> String {
    let cause: String = error.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    format!("malformed XML: {cause}")
}

fn expand(entity: &BytesRef<'_>) -> std::result::Result<String, String> {
    if let Some(character) = entity.resolve_char_ref().map_err(malformed)? {
        return Ok(character.into());
    }
    let name = String::from_utf8_lossy(entity);
    resolve_xml_entity(&name)
        .map(str::to_owned)
        .ok_or_else(|| format!("unknown entity {}", quoted(&name)))
}

impl Element {
    fn new(
        tag: &BytesStart<'_>,
        namespace: ResolveResult<'_>,
        line: u64,
    ) -> std::result::Result<Self, String> {
        let owned = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut attributes: Vec<(String, String)> = Vec::new();
        for (index, attribute) in tag.attributes().enumerate() {
            if index == limits::XML_ATTRIBUTES {
                return Err(format!("an element has more attributes than the limit of {index}"));
            }
            let attribute = attribute.map_err(malformed)?;
            if attribute.key.as_namespace_binding().is_none() {
                let value = attribute.unescape_value().map_err(malformed)?;
                attributes.push((owned(attribute.key.local_name().as_ref()), value.into_owned()));
            }
        }
        let namespace = match namespace {
            ResolveResult::Bound(namespace) => owned(namespace.as_ref()),
            ResolveResult::Unbound | ResolveResult::Unknown(_) => String::new(),
        };
        Ok(Self { name: owned(tag.local_name().as_ref()), namespace, line, attributes })
    }

    /// Whether it has this name, in any letter case.
    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(key, value)| (key.as_str(), value.trim()))
    }

    /// The attribute with this name, or else with this name in another letter case.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let exact = self.attributes().find(|(key, _)| *key == name);
        let found =
            exact.or_else(|| self.attributes().find(|(key, _)| key.eq_ignore_ascii_case(name)));
        found.map(|(_, value)| value)
    }

    /// An attribute that must be present, and must have been decoded without error.
    pub fn required(&self, name: &str) -> Result<&str> {
        match self.attribute(name) {
            None | Some("") => Err(self.error(format!("<{}> has no `{name}`", self.name))),
            Some(value) if value.contains(|c: char| c == '\u{fffd}' || c.is_control()) => Err(self
                .error(format!(
                    "{} is not text in the file's encoding; save the file as UTF-8",
                    quoted(value)
                ))),
            Some(value) => Ok(value),
        }
    }

    /// An attribute that is a whole number, if it is there.
    pub fn number(&self, name: &str) -> Result<Option<u32>> {
        self.attribute(name).map(|text| self.parse_number(text)).transpose()
    }

    /// Parses a whole number, and reports a fault at this element. `2.0` is accepted, but `2.000`
    /// is not, because it could mean two thousand.
    pub fn parse_number(&self, text: &str) -> Result<u32> {
        text.strip_suffix(".0").unwrap_or(text).parse().map_err(|_| {
            let (name, text) = (&self.name, quoted(text));
            self.error(format!("<{name}> needs a whole number from 0 to {}, not {text}", u32::MAX))
        })
    }

    /// An attribute that is a truth value, if it is there and not empty.
    pub fn flag(&self, name: &str) -> Result<Option<bool>> {
        let text = self.attribute(name).filter(|text| !text.is_empty());
        text.map(|text| self.parse_flag(text)).transpose()
    }

    /// Parses a truth value, and reports a fault at this element.
    pub fn parse_flag(&self, text: &str) -> Result<bool> {
        constant(text).ok_or_else(|| {
            self.error(format!("<{}> needs true or false, not {}", self.name, quoted(text)))
        })
    }

    pub fn error(&self, cause: impl Into<String>) -> ModelError {
        ModelError::at(self.line, cause)
    }
}

/// Cleans a name so that it can be printed on one line.
pub fn tidy(name: &str) -> Box<str> {
    let words = name.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<&str>>().join(" ").into()
}
