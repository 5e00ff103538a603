//! The descriptions of attractors that a record holds.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

/// The first few attractors of a model. It is an object in the JSON, and that object's text in the CSV.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub struct AttractorTable {
    pub variables: Vec<String>,
    /// How many more variables the model has.
    pub left_out: usize,
    pub attractors: Vec<ListedAttractor>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ListedAttractor {
    /// Its size, as an exact decimal string.
    pub states: String,
    /// The least and the greatest value of each variable.
    pub levels: Vec<[u32; 2]>,
}

impl AttractorTable {
    /// A table has at most this many variables, so that a record stays small.
    pub const MOST_VARIABLES: usize = 1000;
}

impl ListedAttractor {
    /// Each variable as people read it: `1` if it is constant, and `0..1` if it oscillates.
    pub fn cells(&self) -> impl Iterator<Item = String> {
        self.levels.iter().map(|[least, most]| match least == most {
            true => least.to_string(),
            false => format!("{least}..{most}"),
        })
    }
}

impl Serialize for AttractorTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for AttractorTable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = match Value::deserialize(deserializer)? {
            Value::String(text) => serde_json::from_str(&text),
            value => Ok(value),
        };
        value.and_then(Self::deserialize).map_err(D::Error::custom)
    }
}
