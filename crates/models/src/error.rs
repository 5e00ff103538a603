//! Why a model is refused.

use std::fmt;
use std::path::Path;

/// The longest piece of input that a message repeats, in characters.
const EXCERPT: usize = 60;

/// The most ids that a message lists.
pub const LISTED_IDS: usize = 20;

/// A fault in a model, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    pub(crate) file: Option<Box<Path>>,
    pub line: Option<u64>,
    pub cause: String,
}

pub type Result<T> = std::result::Result<T, ModelError>;

impl ModelError {
    /// A fault of the model as a whole.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into() }
    }

    /// A fault on one line.
    pub fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { file: None, line: Some(line), cause: cause.into() }
    }

    /// The fault of a variable that has regulators but no rule.
    pub fn parameter(line: u64, variable: &str) -> Self {
        let cause = format!(
            "{} has regulators but no rule; that is a parameter, so the file is a family of networks",
            quoted(variable)
        );
        Self::at(line, cause)
    }

    /// The error as the user sees it, with the name of the file.
    pub fn in_file(self, path: &Path) -> Self {
        Self { file: Some(path.into()), ..self }
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(formatter, "{}: ", file.display())?;
        }
        match self.line {
            Some(line) => write!(formatter, "line {line}: {}", self.cause),
            None => formatter.write_str(&self.cause),
        }
    }
}

impl std::error::Error for ModelError {}

impl From<std::io::Error> for ModelError {
    fn from(error: std::io::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// Input as a message shows it: in backticks, short, and with no control characters.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(EXCERPT).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let rest = if text.chars().nth(EXCERPT).is_some() { "…" } else { "" };
    format!("`{shown}{rest}`")
}
