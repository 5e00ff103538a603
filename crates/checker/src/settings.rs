//! The choices on how a model is encoded and searched.

use std::fmt;

use serde::{Deserialize, Serialize};
use strata_models::Order;

/// The most tokens that a place may hold, unless the settings say otherwise.
const DEFAULT_BOUND: u32 = 255;

/// How a model is encoded and searched.
///
/// Each field means the same as the flag of that name in `bench reach`, and error messages call it
/// by that flag. The defaults are the paper's and suit small models. For a large one, start from
/// [`Settings::auto`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Whether the checker chooses the order, the strategy and the bound, where they are `None`.
    pub auto: bool,
    /// How the transition relation is stored.
    pub partition: Partition,
    /// The order of the model's variables in the BDDs. The default is [`Order::Sloan`].
    pub order: Option<Order>,
    /// The seed of [`Order::Random`].
    pub seed: u64,
    /// The order in which transitions are applied. The default is [`Strategy::Chaining`].
    pub strategy: Option<Strategy>,
    /// How the variables of a network change.
    pub update: Update,
    /// The initial states of a network: a formula such as `a & !b`, or `file` for the levels that
    /// its file declares. By default every state is initial.
    pub init: Option<String>,
    /// Variables of a network that are held at a level, each by its name or its id. Level 0 is a
    /// knock-out. Such a variable has its level in every state, and its rule is ignored.
    pub fix: Vec<(String, u32)>,
    /// The most tokens that a place may hold. A net that exceeds it is refused. The default is 255.
    pub bound: Option<u32>,
}

impl Settings {
    /// Settings that leave the order, the strategy and the bound to the checker.
    pub fn auto() -> Self {
        Self { auto: true, ..Self::default() }
    }

    /// The strategy that is given, or else the one that applies by default.
    pub fn strategy(&self) -> Strategy {
        self.strategy.unwrap_or(if self.auto { Strategy::Native } else { Strategy::default() })
    }

    /// The bound that is given, or else the one that applies by default. With `auto`, that is the
    /// most that a place can store.
    pub fn bound(&self) -> u32 {
        self.bound.unwrap_or(if self.auto { u32::MAX } else { DEFAULT_BOUND })
    }

    /// Whether the places are sized by the net's invariants.
    pub(crate) fn chooses_bound(&self) -> bool {
        self.auto && self.bound.is_none()
    }
}

/// Declares a setting that has a few named values. The first is the default, and the text beside a
/// value is both its documentation and its line in `--help`.
macro_rules! named_values {
    ($(#[$attribute:meta])* $name:ident { $($value:ident: $summary:literal,)* }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $summary] $value),*
        }

        #[doc(hidden)]
        impl $name {
            pub const ALL: &[Self] = &[$(Self::$value),*];

            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$value => $summary),*
                }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                self.serialize(formatter)
            }
        }
    };
}

named_values! {
    /// How the transition relation is stored.
    Partition {
        Disjoint: "One BDD for each transition",
        Joint: "One BDD for all transitions",
    }
}

named_values! {
    /// The order in which a search applies the transitions. All strategies find the same states.
    Strategy {
        Chaining: "Each transition in turn, on the growing set",
        Bfs: "All transitions on the same set, one layer at a time",
        Saturation: "Transitions grouped by level, the lowest group first, each to its fixpoint",
        Native: "The backend's own fixed-point algorithm, or saturation if it has none",
    }
}

named_values! {
    /// How the variables of a logical network change.
    Update {
        Async: "One variable in each step",
        Sync: "Every variable in each step",
    }
}

impl Strategy {
    /// The strategy that runs in place of this one on the backend `B`.
    #[doc(hidden)]
    pub fn on<B: strata_api::BddBackend>(self) -> Self {
        if self == Self::Native && !B::has_fixed_point() { Self::Saturation } else { self }
    }
}
