//! The names that `--backend` takes.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use crate::backends::LIST;

/// Offers the names to shell completion. It takes any text, since the list of backends gives a
/// better error, and the same one as for a suite.
#[derive(Clone)]
pub struct BackendName;

impl TypedValueParser for BackendName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(LIST.iter().map(|entry| entry.name).chain(["all"]).map(PossibleValue::new)))
    }
}
