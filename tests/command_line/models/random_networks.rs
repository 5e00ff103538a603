//! Seeded Boolean and multi-valued networks, under both updates with `--init` and with `--fix`.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::explicit::{Graph, State};
use super::{sbml, sbml_rule};

/// An operator in infix and in MathML, and its meaning.
type Operator<T> = (&'static str, &'static str, fn(T, T) -> bool);

const CONNECTIVES: [Operator<bool>; 4] = [
    ("&", "and", |a, b| a && b),
    ("|", "or", |a, b| a || b),
    ("^", "xor", |a, b| a != b),
    ("=>", "implies", |a, b| !a || b),
];
const COMPARISONS: [Operator<u32>; 6] = [
    ("=", "eq", |a, b| a == b),
    ("!=", "neq", |a, b| a != b),
    ("<", "lt", |a, b| a < b),
    ("<=", "leq", |a, b| a <= b),
    (">", "gt", |a, b| a > b),
    (">=", "geq", |a, b| a >= b),
];

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Bnet,
    Aeon,
    Init,
    MathMl,
}

struct Condition {
    text: String,
    holds: Box<dyn Fn(&State) -> bool>,
}

fn condition(random: &mut ChaCha8Rng, size: usize, syntax: Syntax, depth: u32) -> Condition {
    let new = |text, holds| Condition { text, holds };
    let apply = |(infix, name): (&str, &str), a: &str, b: &str| match syntax {
        Syntax::MathMl => format!("<apply><{name}/>{a}{b}</apply>"),
        _ if a.is_empty() => format!("{infix}{b}"),
        _ => format!("({a}{infix}{b})"),
    };
    if depth > 0 && random.random_ratio(1, 3) {
        let Condition { text, holds } = condition(random, size, syntax, depth - 1);
        return new(apply(("!", "not"), "", &text), Box::new(move |state| !holds(state)));
    }
    if depth > 0 {
        let allowed = if syntax == Syntax::Bnet { 2 } else { 4 };
        let &(infix, name, join) = CONNECTIVES[..allowed].choose(random).unwrap();
        let [a, b] = [depth - 1, depth / 2].map(|depth| condition(random, size, syntax, depth));
        let text = apply((infix, name), &a.text, &b.text);
        return new(text, Box::new(move |state| join((a.holds)(state), (b.holds)(state))));
    }
    let (v, w, level) =
        (random.random_range(0..size), random.random_range(0..size), random.random_range(0..3));
    let &(infix, name, compare) = COMPARISONS.choose(random).unwrap();
    let apply = |a: String, b: String| apply((infix, name), &a, &b);
    let (ci, cn) = (|v| format!("<ci>v{v}</ci>"), format!("<cn>{level}</cn>"));
    match (syntax, random.random_range(0..3)) {
        (Syntax::MathMl, 0) => new(apply(ci(v), ci(w)), Box::new(move |s| compare(s[v], s[w]))),
        (Syntax::MathMl, 1) => new(apply(cn, ci(v)), Box::new(move |s| compare(level, s[v]))),
        (Syntax::MathMl, _) => new(apply(ci(v), cn), Box::new(move |s| compare(s[v], level))),
        (Syntax::Init, 1..) => {
            new(apply(format!("v{v}"), level.to_string()), Box::new(move |s| compare(s[v], level)))
        }
        _ => new(format!("v{v}"), Box::new(move |s| s[v] > 0)),
    }
}

/// Terms and the default level.
type Rule = (Vec<(Condition, u32)>, u32);

fn text(syntax: Syntax, maxima: &[u32], rules: &[Option<Rule>]) -> String {
    let rules = rules.iter().enumerate().map(|(v, rule)| match (syntax, rule) {
        (Syntax::MathMl, None) => String::new(),
        (Syntax::MathMl, Some((terms, default))) => {
            let terms: Vec<_> =
                terms.iter().map(|(when, level)| (when.text.clone(), *level)).collect();
            sbml_rule(&format!("v{v}"), &terms, *default)
        }
        (_, rule) => {
            let formula =
                rule.as_ref().map_or(format!("v{v}"), |(terms, _)| terms[0].0.text.clone());
            if syntax == Syntax::Bnet {
                format!("v{v}, {formula}\n")
            } else {
                format!("$v{v}: {formula}\n")
            }
        }
    });
    let species = |(v, max)| format!("<q:qualitativeSpecies q:id='v{v}' q:maxLevel='{max}'/>");
    let species: String = maxima.iter().enumerate().map(species).collect();
    if syntax == Syntax::MathMl {
        sbml(&species, &rules.collect::<String>())
    } else {
        rules.collect()
    }
}

fn successors(rules: &[Option<Rule>], state: &State, synchronous: bool) -> Vec<State> {
    let moved = |(rule, &now): (&Option<Rule>, &u32)| {
        let Some((terms, default)) = rule else { return now };
        let aim =
            terms.iter().find(|(when, _)| (when.holds)(state)).map_or(*default, |term| term.1);
        aim.clamp(now.saturating_sub(1), now + 1)
    };
    let all: State = rules.iter().zip(state).map(moved).collect();
    let single = |v: usize| [&state[..v], &all[v..=v], &state[v + 1..]].concat();
    let mut next =
        if synchronous { vec![all.clone()] } else { (0..state.len()).map(single).collect() };
    next.retain(|next| next != state);
    next
}

#[test]
fn agree_with_explicit_search() {
    for seed in 0..120 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let syntax =
            *[Syntax::Bnet, Syntax::Aeon, Syntax::MathMl, Syntax::MathMl].choose(random).unwrap();
        let boolean = syntax != Syntax::MathMl;
        let size = random.random_range(1..=if boolean { 8 } else { 4 });
        let maxima: Vec<u32> =
            (0..size).map(|_| if boolean { 1 } else { random.random_range(1..=4) }).collect();
        let rule = |&max: &u32| {
            let (count, default) = if boolean {
                (1, 0)
            } else {
                (random.random_range(0..=3), random.random_range(0..=max))
            };
            let term = |_| {
                (
                    condition(random, size, syntax, 2),
                    if boolean { 1 } else { random.random_range(0..=max) },
                )
            };
            Some(((0..count).map(term).collect(), default)).filter(|_| random.random_ratio(7, 8))
        };
        let mut rules: Vec<Option<Rule>> = maxima.iter().map(rule).collect();
        let text = text(syntax, &maxima, &rules);

        let mut initial = maxima.iter().fold(vec![State::new()], |states, &max| {
            states
                .iter()
                .flat_map(|state| (0..=max).map(move |level| [&state[..], &[level]].concat()))
                .collect()
        });
        let synchronous = random.random_ratio(1, 3);
        let mut flags = format!("--update {}", if synchronous { "sync" } else { "async" });
        if random.random() {
            let init = condition(random, size, Syntax::Init, 2);
            initial.retain(&init.holds);
            flags += &format!(" --init {}", init.text);
        }
        for (v, &max) in maxima.iter().enumerate() {
            let level = random.random_range(0..=max);
            if random.random_ratio(1, 10) && initial.iter().any(|state| state[v] == level) {
                rules[v] = None;
                initial.retain(|state| state[v] == level);
                flags += &format!(" --fix v{v}={level}");
            }
        }
        let graph = Graph::explore(initial, |state| successors(&rules, state, synchronous));
        graph.check("network", &text, &flags, random);
    }
}
