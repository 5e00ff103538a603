//! The choices that shape a task.

use std::fmt::Display;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
use strata_checker::Settings;
pub use strata_checker::{Partition, Strategy, Update};
pub use strata_models::Order;
use strata_models::Reading;

/// How an input is read, encoded and explored. Its flags are those of the tasks on models.
#[derive(Args, Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Model")]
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
    #[arg(skip)]
    pub matching: Matching,
}

impl Options {
    /// The options that say what a model's file means.
    pub fn reading(&self) -> Reading<'_> {
        let units = self.order.map_or(self.auto, Order::needs_units);
        Reading { net: self.net.as_deref(), plain_net: self.plain_net, units }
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
pub fn order_parser(orders: &'static [Order]) -> impl TypedValueParser<Value = Order> {
    one_of(orders, Order::summary)
}

/// Reads the name of one of `values` on the command line. `--help` shows each with its `summary`.
pub fn one_of<T: Copy + Display + Send + Sync>(
    values: &'static [T],
    summary: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names =
        values.iter().map(|&value| PossibleValue::new(value.to_string()).help(summary(value)));
    PossibleValuesParser::new(names).try_map(|name| {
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
