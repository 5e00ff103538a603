//! The one model that every format is read into.

use std::collections::HashMap;

use super::formula::Formula;

/// Variables with finite domains, and what moves them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub variables: Vec<Variable>,
    pub dynamics: Dynamics,
    /// The names that do not tell one variable from another, each with a variable that has it.
    pub shared_names: Vec<(Box<str>, u32)>,
    /// The places of each sequential process that the file declares, if they were asked for.
    pub units: Vec<Vec<u32>>,
    /// The most tokens that invariants allow on each place. It is empty until they are looked for.
    pub limits: Vec<Option<u32>>,
}

/// A place of a net, or a component of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub id: Box<str>,
    /// The name for people, if it differs from the id and no other variable goes by it.
    pub name: Option<Box<str>>,
    /// A component's highest level. For a place, the most tokens that it is expected to hold.
    pub max: u32,
    /// The value that the file declares. Every place has one.
    pub initial: Option<u32>,
}

/// How the state changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dynamics {
    Net(Vec<Transition>),
    /// A variable with no rule is an input.
    Network(Vec<Rule>),
}

/// A transition of a net: one effect for each place that it touches, in ascending order.
pub type Transition = Box<[Effect]>;

/// What a transition asks of one place, and does to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Effect {
    pub place: u32,
    /// The tokens that it needs and removes.
    pub take: u32,
    /// The tokens that it then adds.
    pub give: u32,
    /// It is disabled by this many tokens or more.
    pub inhibit: Option<u32>,
}

/// The level that a network's variable moves toward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub target: u32,
    /// The first condition that holds gives the level.
    pub terms: Vec<(Formula, u32)>,
    /// The level when none holds.
    pub default: u32,
}

impl Model {
    /// The places of a net, or the components of a network. Everything else refers to a variable
    /// by its position in this list.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Whether the model is a Petri net. Otherwise it is a logical network.
    pub fn is_net(&self) -> bool {
        matches!(self.dynamics, Dynamics::Net(_))
    }

    /// The transitions of a net, each as its effects on the places that it touches, in ascending
    /// order of the places. A network has no transitions.
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = &[Effect]> {
        let transitions: &[Transition] = match &self.dynamics {
            Dynamics::Net(transitions) => transitions,
            Dynamics::Network(_) => &[],
        };
        transitions.iter().map(|effects| &**effects)
    }

    /// Sets aside the names that would not tell one variable from another.
    pub(super) fn new(mut variables: Vec<Variable>, dynamics: Dynamics) -> Self {
        let mut uses: HashMap<&str, u32> = HashMap::new();
        for text in variables.iter().flat_map(|v| v.name.iter().chain([&v.id])) {
            *uses.entry(text).or_default() += 1;
        }
        let distinct: Vec<bool> = variables
            .iter()
            .map(|v| v.name.as_deref().is_some_and(|name| !name.is_empty() && uses[name] == 1))
            .collect();
        let mut shared_names = Vec::new();
        for ((variable, distinct), index) in variables.iter_mut().zip(distinct).zip(0..) {
            let name = variable.name.take_if(|_| !distinct);
            let shared = name.filter(|name| !name.is_empty() && *name != variable.id);
            shared_names.extend(shared.map(|name| (name, index)));
        }
        Self { variables, dynamics, shared_names, units: Vec::new(), limits: Vec::new() }
    }
}

impl Variable {
    /// The identifier in the file. No other variable of the model has it.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The initial tokens of a place, or the initial level of a component if the file gives one.
    pub fn initial(&self) -> Option<u32> {
        self.initial
    }

    /// The name to show to people. It is the id if the file gives no name that is unique.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

    /// The state bits that hold it.
    pub fn bits(&self) -> u32 {
        self.max.max(1).ilog2() + 1
    }
}

impl Effect {
    /// Whether `tokens` on the place let the transition fire.
    pub fn allows(&self, tokens: u32) -> bool {
        tokens >= self.take && self.inhibit.is_none_or(|limit| tokens < limit)
    }

    /// The change in tokens.
    pub fn change(&self) -> i64 {
        i64::from(self.give) - i64::from(self.take)
    }
}

impl Rule {
    /// The rule of a Boolean variable.
    pub fn boolean(target: u32, formula: Formula) -> Self {
        Self { target, terms: vec![(formula, 1)], default: 0 }
    }

    /// The target and the variables that its conditions read, ascending.
    pub fn support(&self) -> Vec<u32> {
        let read = self.terms.iter().flat_map(|(formula, _)| formula.variables());
        let mut support: Vec<u32> = read.chain([self.target]).collect();
        support.sort_unstable();
        support.dedup();
        support
    }
}
