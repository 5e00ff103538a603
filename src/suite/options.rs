//! The options of tasks, as keys of a suite.

use std::any::TypeId;

use anyhow::Result;
use clap::{Arg, ArgAction};
use serde_json::Value;
use strata_results::{Record, Role};

use super::field::Field;
use crate::tasks::options::Options;

/// The keys of the options. A suite has the list `partitions` in place of `partition`.
pub fn keys() -> impl Iterator<Item = String> {
    let keys = Options::flags().into_iter().map(|flag| flag.get_id().to_string());
    keys.filter(|key| key != "partition")
}

/// Each of `all` with the value that `field` gives its option. An option that sets up the backend
/// may have a list of values, and each of `all` then comes once for each.
pub fn set(all: &[Options], field: Field) -> Result<Vec<Options>> {
    let flag = Options::flags().into_iter().find(|flag| flag.get_id() == field.key);
    let flag = flag.expect("the key is an option's");
    let is_setup = Record::key(field.key).is_some_and(|key| matches!(key.role, Role::Backend(_)));
    let values = match is_setup {
        true => field.each(|item| value(&flag, item))?,
        false => vec![value(&flag, field)?],
    };
    let mut changed: Vec<Options> = Vec::new();
    for (options, value) in all.iter().flat_map(|own| values.iter().map(move |value| (own, value)))
    {
        let options = options.with(field.key, value.clone()).map_err(|e| field.unknown(e))?;
        if !changed.contains(&options) {
            changed.push(options);
        }
    }
    Ok(changed)
}

/// Reads the kind of value that `flag` takes.
fn value(flag: &Arg, field: Field) -> Result<Value> {
    let parser = flag.get_value_parser();
    let is_number =
        [TypeId::of::<u32>(), TypeId::of::<u64>()].iter().any(|id| parser.type_id() == *id);
    Ok(match flag.get_action() {
        ArgAction::SetTrue => field.flag()?.into(),
        ArgAction::Append => field.each(Field::text)?.into(),
        _ if parser.possible_values().is_some() => field.text()?.trim().to_lowercase().into(),
        _ if is_number => {
            let zero = format!("--{}=0", flag.get_long().unwrap_or_default());
            let least = u32::from(Options::of_words(vec![zero.into()]).is_err());
            field.number(least..=u32::MAX)?.into()
        }
        _ => field.text()?.into(),
    })
}
