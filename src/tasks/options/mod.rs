//! The options that shape a task.
//!
//! A field of [`Options`] is a flag of the tasks that take it, a key of suites, and the value of the
//! record's key of the same name.

mod fix;

use std::ffi::OsString;
use std::fmt::Display;

use anyhow::bail;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use strata_checker::Settings;
pub use strata_checker::{Partition, Strategy, Update};
pub use strata_models::Order;
use strata_models::Reading;
use strata_results::{Record, Role};

use self::fix::Fix;

/// How an input is read, encoded and explored.
#[derive(Args, Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// Choose the order, the strategy and the bound for this model, unless their flags are given
    #[arg(long)]
    pub auto: bool,
    /// One relation for each transition, or one for the whole model
    #[arg(long, value_parser = one_of(Partition::ALL, Partition::summary), default_value_t)]
    pub partition: Partition,
    /// How the model's variables are ordered [default: sloan]
    #[arg(long, value_parser = order_parser(Order::FOR_MODELS))]
    pub order: Option<Order>,
    /// The seed of `--order random`
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The order in which transitions are applied [default: chaining]
    #[arg(long, value_parser = one_of(Strategy::ALL, Strategy::summary))]
    pub strategy: Option<Strategy>,
    /// Whether a network updates one variable at a time, or all at once
    #[arg(long, value_parser = one_of(Update::ALL, Update::summary), default_value_t)]
    pub update: Update,
    /// A network's initial states: a formula, or `file` for the levels it declares [default: all]
    #[arg(long, value_name = "FORMULA|file")]
    pub init: Option<String>,
    /// Hold a variable of a network at a level, such as 0 for a knock-out; it may be repeated
    #[arg(long, value_name = "NAME=LEVEL")]
    pub fix: Vec<Fix>,
    /// The most tokens that a place may hold [default: 255]
    #[arg(long, value_name = "K")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    pub bound: Option<u32>,
    /// The net to read, from a PNML file that has several
    #[arg(long, value_name = "ID")]
    pub net: Option<String>,
    /// Read a net that has priorities or time constraints as if it had none
    #[arg(long)]
    pub plain_net: bool,
    /// A formula of CTL such as 'AG (a + b <= 1)', or 'bound(a + b)'; it may be repeated
    #[arg(long, value_name = "F")]
    pub formula: Vec<String>,
    /// A file with one formula a line, or the Model Checking Contest's XML; it may be repeated
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub properties: Vec<String>,
    /// Show a path from an initial state that bears the answer out
    #[arg(long)]
    pub witness: bool,
    /// How the inputs and outputs of the two circuits are paired
    #[arg(id = "match", long = "match", value_name = "BY", value_enum, default_value_t)]
    #[serde(rename = "match", alias = "matching")]
    pub matching: Matching,
    /// Count all solutions of the clauses, even if the file asks for a projection or for weights
    #[arg(long)]
    pub plain_cnf: bool,
    /// When a backend takes the memory for its tables
    #[arg(long, value_enum, default_value_t)]
    pub tables: Tables,
    /// Let the backend reorder its variables as it runs, if it can; `nodes` is then not compared
    #[arg(long)]
    pub reorder: bool,
}

impl Options {
    /// The flag of each option. Its id is the option's key.
    pub fn flags() -> Vec<Arg> {
        Self::augment_args(Command::new("")).get_arguments().cloned().collect()
    }

    /// The options of a command that has only some of the flags. The others keep their defaults.
    pub fn of_some_flags(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut words: Vec<OsString> = Vec::new();
        for flag in Self::flags() {
            let (id, name) = (flag.get_id(), format!("--{}", flag.get_long().unwrap_or_default()));
            if matches.ids().all(|other| other != id) {
                continue;
            }
            if flag.get_action().takes_values() {
                let values = matches.get_raw(id.as_str()).into_iter().flatten();
                words.extend(values.map(|value| [name.as_ref(), value].join("=".as_ref())));
            } else if matches.get_flag(id.as_str()) {
                words.push(name.into());
            }
        }
        Self::of_words(words)
    }

    /// Reads flags such as `--bound=9`. Every order is allowed, whatever the kind of input.
    pub fn of_words(words: Vec<OsString>) -> Result<Self, clap::Error> {
        let command = Self::augment_args(Command::new("").no_binary_name(true));
        let orders = [Order::FOR_MODELS, Order::FOR_CIRCUITS, Order::FOR_QBFS, Order::FOR_CNFS];
        let command =
            command.mut_arg("order", |flag| flag.value_parser(order_parser(&orders.concat())));
        Self::from_arg_matches(&command.try_get_matches_from(words)?)
    }

    /// The value of each option, by its key.
    pub fn values(&self) -> Map<String, Value> {
        match serde_json::json!(self) {
            Value::Object(values) => values,
            _ => unreachable!("a struct is an object in JSON"),
        }
    }

    /// The same, as a record has them.
    pub fn recorded(&self) -> Map<String, Value> {
        let mut values = self.values();
        values.insert("fix".into(), Fix::recorded(&self.fix).into());
        for (key, list) in [("formula", &self.formula), ("properties", &self.properties)] {
            values.insert(key.into(), (!list.is_empty()).then(|| list.join("; ")).into());
        }
        values
    }

    /// The key of the record that holds an option. It has the option's name, except that `witness`
    /// was already the key of an answer.
    pub fn record_key(option: &str) -> &str {
        if option == "witness" { "with_witness" } else { option }
    }

    /// These options with another value for `key`.
    pub fn with(&self, key: &str, value: Value) -> serde_json::Result<Self> {
        let mut members = self.values();
        members.insert(key.into(), value);
        serde_json::from_value(members.into())
    }

    /// These options with the setup that a backend's name ends in, such as the `full` of `buddy:full`.
    /// Several words have colons between them.
    pub fn with_setup(&self, words: Option<&str>) -> anyhow::Result<Self> {
        let mut words = words.into_iter().flat_map(|words| words.split(':'));
        words.try_fold(self.clone(), |options, word| options.with_word(word))
    }

    fn with_word(&self, word: &str) -> anyhow::Result<Self> {
        let setups = Record::KEYS.iter().flat_map(|key| match key.role {
            Role::Backend(["false", "true"]) => vec![(key.name, key.name)],
            Role::Backend(values) => values.iter().map(|&value| (key.name, value)).collect(),
            _ => Vec::new(),
        });
        let Some((key, value)) = setups.clone().find(|(_, value)| value.eq_ignore_ascii_case(word))
        else {
            let choices: Vec<&str> = setups.map(|(_, value)| value).collect();
            bail!("unknown setup `{word}` of a backend. The choices are: {}", choices.join(", "));
        };
        Ok(self.with(key, if key == value { true.into() } else { value.into() })?)
    }

    /// The options that say what a model's file means.
    pub fn reading(&self) -> Reading<'_> {
        let units = self.order.map_or(self.auto, Order::needs_units);
        Reading::default().net(self.net.as_deref()).plain_net(self.plain_net).units(units)
    }

    /// The options that say how a model is encoded and searched.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.auto = self.auto;
        settings.partition = self.partition;
        settings.order = self.order;
        settings.seed = self.seed;
        settings.strategy = self.strategy;
        settings.update = self.update;
        settings.init.clone_from(&self.init);
        settings.fix = self.fix.iter().map(|fix| (fix.name.clone(), fix.level)).collect();
        settings.bound = self.bound;
        settings
    }

    /// The strategy that is given, or else the default.
    pub fn strategy(&self) -> Strategy {
        self.settings().strategy()
    }

    /// The bound that is given, or else the default.
    pub fn bound(&self) -> u32 {
        self.settings().bound()
    }
}

/// Reads the name of one of `orders` on the command line.
pub fn order_parser(orders: &[Order]) -> impl TypedValueParser<Value = Order> + use<> {
    one_of(orders, Order::summary)
}

/// Reads the name of one of `values` on the command line. `--help` shows each with its `summary`.
pub fn one_of<T: Copy + Display + Send + Sync + 'static>(
    values: &[T],
    summary: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> + use<T> {
    let values = values.to_vec();
    let names =
        values.iter().map(|&value| PossibleValue::new(value.to_string()).help(summary(value)));
    PossibleValuesParser::new(names).try_map(move |name| {
        values.iter().copied().find(|value| value.to_string() == name).ok_or("no such value")
    })
}

/// How the inputs and the outputs of two circuits are paired.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Matching {
    /// The first with the first, and so on
    #[default]
    Position,
    /// Each with the one of the same name
    Name,
}

/// When a backend takes the memory for its tables.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tables {
    /// They start small, and grow while the clock runs
    #[default]
    Grown,
    /// They are taken from --mem before the clock starts, if the backend can do that
    Full,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_option_has_a_flag_and_a_key_of_the_record_with_its_default() {
        let mut record = Record::default();
        for (name, default) in Options::default().recorded() {
            assert!(Options::flags().iter().any(|flag| flag.get_id() == &name), "{name}");
            // The record's `chosen` stands for `--auto`.
            if name != "auto" {
                let key = Record::key(Options::record_key(&name));
                let key = key.expect("each option needs a line in record.rs");
                record.set(key.name, default).unwrap();
                assert!(key.role.default().is_some() && record.option(key).is_none(), "{name}");
            }
        }
    }
}
