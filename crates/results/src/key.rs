//! The keys of a record, and the part that each plays when runs are compared.

use std::collections::BTreeMap;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

/// A key of the JSON, which is also a column of the CSV.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    pub role: Role,
}

/// What a key means for comparing runs. An option carries its default as text, which is also what
/// a row means if it was stored before the option existed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It says what ran, or what was measured.
    Fact,

    /// An answer on which all runs of one question must agree. Each member of an [`Object`] is
    /// compared by itself.
    Answer,
    /// An answer that also depends on the encoding, such as a number of nodes.
    Size,
    /// An example for the answer `of`. Backends may find different ones. The terminal shows it
    /// under `label`.
    Example { of: &'static str, label: &'static str },

    /// An option that changes the question, and so may change every answer.
    Question(&'static str),
    /// An option that changes how the input becomes BDDs, and so may change a [`Role::Size`].
    Encoding(&'static str),
    /// An option that changes only how long the run takes.
    Method(&'static str),
    /// An option that sets up the backend, with all its values, the default first. Any other value
    /// is part of the contender's name, as in `buddy:full`. A switch stands there by its own name.
    Backend(&'static [&'static str]),
}

impl Role {
    /// The default of an option, or `None` for any other key.
    pub fn default(self) -> Option<&'static str> {
        match self {
            Self::Question(default) | Self::Encoding(default) | Self::Method(default) => {
                Some(default)
            }
            Self::Backend(values) => Some(values[0]),
            Self::Fact | Self::Answer | Self::Size | Self::Example { .. } => None,
        }
    }

    /// Whether runs are compared on it.
    pub fn is_compared(self) -> bool {
        matches!(self, Self::Answer | Self::Size)
    }
}

/// A value with named members. It is an object in the JSON, and that object's text in the CSV.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Object<T>(pub BTreeMap<String, T>);

impl<'de, T: DeserializeOwned> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let members = match Value::deserialize(deserializer)? {
            Value::String(text) => serde_json::from_str(&text),
            value => serde_json::from_value(value),
        };
        members.map(Self).map_err(D::Error::custom)
    }
}

/// A value as a cell of the CSV shows it: on one line, and without quotes around text.
pub(crate) fn text(value: Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.replace(['\n', '\r'], " ")),
        value => Some(value.to_string()),
    }
}

/// Makes the struct `Record`, the list of its keys, and access by key, from one line for each key:
/// `field: Type = Role;`. A key that is no Rust name is written `field as "key"`.
macro_rules! record {
    (@name $field:ident) => { stringify!($field) };
    (@name $field:ident $name:literal) => { $name };
    ($($(#[$comment:meta])* $field:ident $(as $name:literal)?: $type:ty = $role:expr;)*) => {
        /// One run: an object of `--json`, and a row of `--csv`. What a run did not get to is `None`.
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct Record {
            $($(#[$comment])* $(#[serde(rename = $name)])? pub $field: $type,)*
            /// The end of what the worker printed. It is not stored with the record.
            #[serde(skip)]
            pub log: String,
            /// The keys of `verdicts` in the order in which they were asked. It is not stored either.
            #[serde(skip)]
            pub asked: Vec<String>,
        }

        impl Record {
            /// Every key, in the order of the columns.
            pub const KEYS: &[$crate::key::Key] =
                &[$($crate::key::Key { name: record!(@name $field $($name)?), role: $role }),*];

            /// The value of `key`. It is null if the record has none, or if there is no such key.
            pub fn get(&self, key: &str) -> serde_json::Value {
                match key {
                    $(record!(@name $field $($name)?) => serde_json::json!(self.$field),)*
                    _ => serde_json::Value::Null,
                }
            }

            /// Fails if there is no such key, or if it takes another type of value.
            pub fn set(&mut self, key: &str, value: serde_json::Value) -> anyhow::Result<()> {
                let refuse = |cause| anyhow::anyhow!("the record's `{key}`: {cause}");
                match key {
                    $(record!(@name $field $($name)?) => {
                        self.$field = serde_json::from_value(value).map_err(refuse)?;
                    })*
                    _ => anyhow::bail!("a record has no key `{key}`"),
                }
                Ok(())
            }
        }
    };
}

pub(crate) use record;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_object_comes_back_from_json_and_from_a_cell() {
        let object = Object(BTreeMap::from([("a, \"b\"".to_owned(), 0.5), ("c".to_owned(), 2.0)]));
        let value = serde_json::json!(object);
        assert_eq!(serde_json::from_value::<Object<f64>>(value.clone()).unwrap(), object);
        let row = csv::StringRecord::from(vec![text(value).unwrap(), String::new()]);
        let cells: [Option<Object<f64>>; 2] = row.deserialize(None).unwrap();
        assert_eq!(cells, [Some(object), None]);
    }
}
