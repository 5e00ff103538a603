//! The names of a net's transitions.

use std::collections::HashMap;

/// What a file calls one transition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransitionName {
    id: Box<str>,
    /// The name for people, if it differs from the id and no other transition has it.
    name: Option<Box<str>>,
    pub(crate) position: Option<u32>,
}

impl TransitionName {
    /// Makes the names of a net from each transition's id and its name for people.
    pub(crate) fn list(named: Vec<(Box<str>, Option<Box<str>>)>) -> Vec<Self> {
        let mut uses: HashMap<&str, u32> = HashMap::new();
        if named.iter().any(|(_, name)| name.is_some()) {
            for text in named.iter().flat_map(|(id, name)| name.iter().chain([id])) {
                *uses.entry(text).or_default() += 1;
            }
        }
        let is_distinct = |name: &str| !name.is_empty() && uses[name] == 1;
        let distinct: Vec<bool> =
            named.iter().map(|(_, name)| name.as_deref().is_some_and(is_distinct)).collect();
        let make = |(((id, name), is_distinct), position): (((_, Option<_>), bool), u32)| Self {
            id,
            name: name.filter(|_| is_distinct),
            position: Some(position),
        };
        named.into_iter().zip(distinct).zip(0..).map(make).collect()
    }

    /// The identifier in the file. No other transition of the net has it.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name to show to people. It is the id if the file gives no name that is unique.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

    /// Where the transition stands in [`Model::transitions`](crate::Model::transitions). It is
    /// `None` once the checker has dropped the transition because it can never fire.
    pub fn position(&self) -> Option<usize> {
        self.position.map(|position| position as usize)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Model, simplify};

    #[test]
    fn names_outlive_the_dropping_of_dead_transitions() {
        let text = "<pnml><net id='n'>
            <place id='a'><initialMarking><text>1</text></initialMarking></place><place id='b'/>
            <transition id='t0'><name><text>never</text></name></transition>
            <transition id='t1'><name><text>twice</text></name></transition>
            <transition id='t2'><name><text>twice</text></name></transition>
            <transition id='t3'><name><text> use  up </text></name></transition>
            <arc id='1' source='b' target='t0'/><arc id='2' source='a' target='t1'/>
            <arc id='3' source='b' target='t2'/><arc id='4' source='a' target='t3'/>
            </net></pnml>";
        let mut model = Model::from_reader(text.as_bytes(), Default::default()).unwrap();
        simplify(&mut model);
        let names: Vec<_> =
            model.transition_names().iter().map(|t| (t.id(), t.label(), t.position())).collect();
        let expected = [
            ("t0", "never", None),
            ("t1", "t1", Some(0)),
            ("t2", "t2", None),
            ("t3", "use up", Some(1)),
        ];
        assert_eq!((names, model.transitions().len()), (expected.to_vec(), 2));
    }
}
