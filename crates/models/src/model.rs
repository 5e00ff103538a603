//! The type that every format of nets and networks is read into.

use std::collections::{BTreeMap, HashMap};

use super::TransitionName;
use super::formula::Formula;

/// A Petri net or a logical network: variables with finite ranges, and the steps that change them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    #[doc(hidden)]
    pub variables: Vec<Variable>,
    #[doc(hidden)]
    pub dynamics: Dynamics,
    /// The names that several variables share, with one entry for each such variable.
    pub(crate) shared_names: Vec<(Box<str>, u32)>,
    /// The transitions that a net's file declares.
    pub(crate) transition_names: Vec<TransitionName>,
    /// The places of each sequential process that the file declares, if they were asked for.
    pub(crate) units: Vec<Vec<u32>>,
    /// The variables of a network that are held at a level, each with that level.
    pub(crate) fixed: BTreeMap<u32, u32>,
    /// The most tokens that invariants allow on each place. It is empty until they are computed.
    #[doc(hidden)]
    pub limits: Vec<Option<u32>>,
}

/// A place of a net, or a component of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    #[doc(hidden)]
    pub id: Box<str>,
    /// The name for people, if it differs from the id and no other variable has it.
    #[doc(hidden)]
    pub name: Option<Box<str>>,
    /// A component's highest level. For a place, the most tokens that it is expected to hold.
    #[doc(hidden)]
    pub max: u32,
    /// The value that the file declares. Every place has one.
    #[doc(hidden)]
    pub initial: Option<u32>,
}

/// How the state changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dynamics {
    /// The transitions of a Petri net.
    Net(Vec<Transition>),
    /// The rules of a logical network. A variable with no rule is an input.
    Network(Vec<Rule>),
}

/// A transition of a net: one effect for each place that it touches, in ascending order.
pub type Transition = Box<[Effect]>;

/// What a transition needs from one place, and how it changes that place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Effect {
    /// The position of the place in [`Model::variables`].
    pub place: u32,
    /// The tokens that the transition needs on the place, and removes.
    pub take: u32,
    /// The tokens that it then adds.
    pub give: u32,
    /// The transition is disabled while the place holds this many tokens or more.
    pub inhibit: Option<u32>,
}

/// The level that a network's variable moves toward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// The variable that the rule moves.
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

    /// The level at which a variable is held, if it is.
    #[doc(hidden)]
    pub fn fixed_level(&self, variable: u32) -> Option<u32> {
        self.fixed.get(&variable).copied()
    }

    /// The names of a net's transitions, in the order of its file. A formula refers to a transition
    /// by its position in this list.
    pub fn transition_names(&self) -> &[TransitionName] {
        &self.transition_names
    }

    /// Makes a net. `names` has each transition's id, and its name for people.
    pub(super) fn net(
        places: Vec<Variable>,
        transitions: Vec<Transition>,
        names: Vec<(Box<str>, Option<Box<str>>)>,
    ) -> Self {
        let transition_names = TransitionName::list(names);
        Self { transition_names, ..Self::new(places, Dynamics::Net(transitions)) }
    }

    /// Makes a model. A name that several variables share is moved to `shared_names`, so that
    /// every label is unique.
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
        Self {
            variables,
            dynamics,
            shared_names,
            transition_names: Vec::new(),
            units: Vec::new(),
            fixed: BTreeMap::new(),
            limits: Vec::new(),
        }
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

    /// The number of state bits that its values need.
    #[doc(hidden)]
    pub fn bits(&self) -> u32 {
        self.max.max(1).ilog2() + 1
    }
}

impl Effect {
    /// Whether `tokens` on the place let the transition fire.
    pub fn allows(&self, tokens: u32) -> bool {
        tokens >= self.take && self.inhibit.is_none_or(|limit| tokens < limit)
    }

    /// How many tokens the place gains when the transition fires. A loss is negative.
    pub fn change(&self) -> i64 {
        i64::from(self.give) - i64::from(self.take)
    }
}

impl Rule {
    /// The rule of a Boolean variable.
    pub fn boolean(target: u32, formula: Formula) -> Self {
        Self { target, terms: vec![(formula, 1)], default: 0 }
    }

    /// The target and the variables that the conditions read, in ascending order.
    pub fn support(&self) -> Vec<u32> {
        let read = self.terms.iter().flat_map(|(formula, _)| formula.variables());
        let mut support: Vec<u32> = read.chain([self.target]).collect();
        support.sort_unstable();
        support.dedup();
        support
    }
}
