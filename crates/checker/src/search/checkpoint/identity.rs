//! Says which search a checkpoint belongs to.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use strata_models::formula::Symbol;
use strata_models::{Dynamics, Effect, Model};

/// The flags of a model that differ from their defaults, such as `--order force`, by their keys. So
/// a flag that a later release adds does not outdate any checkpoint.
pub type Flags = BTreeMap<String, String>;

#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    /// The SHA-256 of the model as it was read. The file's name, layout and comments play no part.
    model: String,
    flags: Flags,
}

impl Identity {
    pub fn new(model: &Model, flags: Flags) -> Self {
        Self { model: digest(model), flags }
    }

    /// How the run that saved this identity differs from the `current` one, as the end of a sentence
    /// about the checkpoint.
    pub fn difference(&self, current: &Self) -> Option<String> {
        let keys: BTreeSet<&String> = self.flags.keys().chain(current.flags.keys()).collect();
        let of_flag = |key: &String| match (self.flags.get(key), current.flags.get(key)) {
            (Some(then), Some(now)) if then != now => Some(format!("with {then} and not {now}")),
            (Some(then), None) => Some(format!("with {then}")),
            (None, Some(now)) => Some(format!("without {now}")),
            _ => None,
        };
        let model = (self.model != current.model).then(|| "for another model".to_owned());
        let parts: Vec<String> =
            model.into_iter().chain(keys.into_iter().filter_map(of_flag)).collect();
        (!parts.is_empty()).then(|| format!("was made {}", parts.join(", ")))
    }
}

/// The digest is stored, so it is made of explicit numbers, which no compiler or machine changes.
/// Each list starts with its length.
fn digest(model: &Model) -> String {
    let mut hasher = Sha256::new();
    let mut add = |numbers: &[u64]| numbers.iter().for_each(|n| hasher.update(n.to_le_bytes()));
    let optional = |number: Option<u32>| number.map_or(u64::MAX, u64::from);
    add(&[model.variables.len() as u64]);
    for variable in &model.variables {
        add(&[variable.max.into(), optional(variable.initial)]);
        // A condition on the initial states refers to a variable by either of these.
        for name in [variable.id(), variable.label()] {
            add(&[name.len() as u64]);
            name.bytes().for_each(|byte| add(&[byte.into()]));
        }
    }
    match &model.dynamics {
        Dynamics::Net(transitions) => {
            add(&[0, transitions.len() as u64]);
            for effects in transitions {
                add(&[effects.len() as u64]);
                for &Effect { place, take, give, inhibit, .. } in effects {
                    add(&[place.into(), take.into(), give.into(), optional(inhibit)]);
                }
            }
        }
        Dynamics::Network(rules) => {
            add(&[1, rules.len() as u64]);
            for rule in rules {
                add(&[rule.target.into(), rule.default.into(), rule.terms.len() as u64]);
                for (formula, level) in &rule.terms {
                    add(&[u64::from(*level), formula.0.len() as u64]);
                    formula.0.iter().for_each(|&symbol| add(&numbers(symbol).map(u64::from)));
                }
            }
        }
    }
    format!("{:x}", hasher.finalize())
}

fn numbers(symbol: Symbol) -> [u32; 4] {
    match symbol {
        Symbol::Constant(value) => [0, value.into(), 0, 0],
        Symbol::Level(variable, comparison, level) => [1, variable, comparison as u32, level],
        Symbol::Variables(left, comparison, right) => [2, left, comparison as u32, right],
        Symbol::Not => [3, 0, 0, 0],
        Symbol::Binary(connective) => [4, connective as u32, 0, 0],
        Symbol::AtLeast { needed, of } => [5, needed, of, 0],
        Symbol::AllEqual(count) => [6, count, 0, 0],
    }
}
