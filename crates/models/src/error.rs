//! The error for an input that is refused.

use std::fmt;
use std::path::Path;

/// The longest piece of input that a message repeats, in characters.
const EXCERPT: usize = 60;

/// The most ids that a message lists.
pub const LISTED_IDS: usize = 20;

/// The cause with which a coloured net is refused.
pub const COLOURED: &str = "the net is coloured; unfold it to a place/transition net first";

/// The reason why an input was refused, and where the fault is. It prints as `FILE: line N: CAUSE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    pub(crate) file: Option<Box<Path>>,
    pub(crate) line: Option<u64>,
    pub(crate) cause: String,
}

/// The result of reading an input.
pub type Result<T> = std::result::Result<T, ModelError>;

impl ModelError {
    /// The line of the fault, counted from 1. A fault of the input as a whole has none.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong, without the file and the line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// A fault of the input as a whole.
    #[doc(hidden)]
    pub fn new(cause: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into() }
    }

    /// A fault on one line.
    #[doc(hidden)]
    pub fn at(line: u64, cause: impl Into<String>) -> Self {
        Self { file: None, line: Some(line), cause: cause.into() }
    }

    /// The fault of a variable that has regulators but no rule.
    pub(crate) fn parameter(line: u64, variable: &str) -> Self {
        let cause = format!(
            "{} has regulators but no rule; that is a parameter, so the file is a family of networks",
            quoted(variable)
        );
        Self::at(line, cause)
    }

    /// Adds the name of the file to the message.
    #[doc(hidden)]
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

/// Prepares a piece of input for a message: shortens it, replaces its control characters, and puts
/// it in backticks.
pub fn quoted(text: &str) -> String {
    let shown: String =
        text.chars().take(EXCERPT).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let rest = if text.chars().nth(EXCERPT).is_some() { "…" } else { "" };
    format!("`{shown}{rest}`")
}
