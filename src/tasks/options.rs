//! The choices that shape a task.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
pub use strata_models::Order;
use strata_models::Reading;

/// The most tokens that a place may hold, unless `--bound` says otherwise.
const DEFAULT_BOUND: u32 = 255;

/// How an input is read, encoded and explored. Its flags are those of the tasks on models.
#[derive(Args, Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[command(next_help_heading = "Model")]
pub struct Options {
    /// Choose the order, the strategy and the bound for this model, unless their flags are given
    #[arg(long)]
    pub auto: bool,
    /// One relation for each transition, or one for the whole model
    #[arg(long, value_enum, default_value_t)]
    pub partition: Partition,
    /// How the model's variables are ordered [default: sloan]
    #[arg(long, value_parser = order_parser(Order::FOR_MODELS))]
    pub order: Option<Order>,
    /// The seed of `--order random`
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// The order in which transitions are applied [default: chaining]
    #[arg(long, value_enum)]
    pub strategy: Option<Strategy>,
    /// Whether a network updates one variable at a time, or all at once
    #[arg(long, value_enum, default_value_t)]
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

    /// The strategy that is given, or else the default.
    pub fn strategy(&self) -> Strategy {
        self.strategy.unwrap_or(if self.auto { Strategy::Native } else { Strategy::default() })
    }

    /// Whether `--auto` is to bound the places, for which it analyses the net's structure.
    pub fn chooses_bound(&self) -> bool {
        self.auto && self.bound.is_none()
    }

    /// The bound that is given, or else the default. `--auto` allows all that a place can store.
    pub fn bound(&self) -> u32 {
        self.bound.unwrap_or(if self.auto { u32::MAX } else { DEFAULT_BOUND })
    }
}

/// Reads the name of one of `orders` on the command line.
pub fn order_parser(orders: &'static [Order]) -> impl TypedValueParser<Value = Order> {
    let values =
        orders.iter().map(|order| PossibleValue::new(order.to_string()).help(order.summary()));
    PossibleValuesParser::new(values).try_map(|name| {
        orders.iter().copied().find(|order| order.to_string() == name).ok_or("no such order")
    })
}

/// How the transition relation is stored.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Partition {
    /// One BDD for each transition
    #[default]
    Disjoint,
    /// One BDD for all transitions
    Joint,
}

/// How the reachable states are explored.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Strategy {
    /// Each transition in turn, on the growing set
    #[default]
    Chaining,
    /// All transitions on the same set, one layer at a time
    Bfs,
    /// Transitions grouped by level, the lowest group first, each to its fixpoint
    Saturation,
    /// The backend's own fixed-point algorithm, or saturation if it has none
    Native,
}

/// How the variables of a network move.
#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Update {
    /// One variable in each step
    #[default]
    Async,
    /// Every variable in each step
    Sync,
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
