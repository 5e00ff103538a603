//! The value of `--fix`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A variable of a network, and the level at which it is held. It is written `NAME=LEVEL`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Fix {
    pub name: String,
    pub level: u32,
}

impl Fix {
    /// The text that stands for `all` in a record. It does not depend on their order.
    pub fn recorded(all: &[Self]) -> Option<String> {
        let mut texts: Vec<String> = all.iter().map(Self::to_string).collect();
        texts.sort();
        texts.dedup();
        (!texts.is_empty()).then(|| texts.join(", "))
    }
}

impl FromStr for Fix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.rsplit_once('=').and_then(|(name, level)| {
            // A formula has quotes around a name with spaces, so users may write them here too.
            let name = name.trim();
            let unquoted = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
            Some(Self { name: unquoted.unwrap_or(name).into(), level: level.trim().parse().ok()? })
        });
        parts.filter(|fix| !fix.name.is_empty()).ok_or_else(|| {
            format!("expected NAME=LEVEL with a whole number, such as p53=0, but found `{text}`")
        })
    }
}

impl fmt::Display for Fix {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}={}", self.name, self.level)
    }
}

impl TryFrom<String> for Fix {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Fix> for String {
    fn from(fix: Fix) -> Self {
        fix.to_string()
    }
}
