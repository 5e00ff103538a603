//! Seeded nets with weights, inhibitor arcs and read arcs.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::explicit::{Graph, State};
use super::{arc, counts, place, pnml, run_on, transition};

const BOUND: u32 = 6;

/// Pairs of a place and a weight.
type Arcs = Vec<(usize, u32)>;

struct Transition {
    inputs: Arcs,
    outputs: Arcs,
    inhibitors: Arcs,
}

impl Transition {
    fn fire(&self, marking: &State) -> Option<State> {
        let mut next = marking.clone();
        for &(place, weight) in &self.inputs {
            next[place] = next[place].checked_sub(weight)?;
        }
        self.outputs.iter().for_each(|&(place, weight)| next[place] += weight);
        self.inhibitors.iter().all(|&(place, weight)| marking[place] < weight).then_some(next)
    }

    fn text(&self, id: &str) -> String {
        let from = |arcs: &Arcs, kind| {
            arcs.iter().map(|(p, w)| arc(&format!("v{p}"), id, *w, kind)).collect::<String>()
        };
        let outputs: String =
            self.outputs.iter().map(|(p, w)| arc(id, &format!("v{p}"), *w, "normal")).collect();
        from(&self.inputs, "normal")
            + &from(&self.inhibitors, "inhibitor")
            + &outputs
            + &transition(id, &[], &[])
    }
}

fn draw(random: &mut ChaCha8Rng, places: usize) -> Transition {
    let width = random.random_range(1..=2);
    let counts = [width, width, random.random_range(0..3) / 2]
        .map(|count| if random.random_ratio(1, 12) { random.random_range(0..=2) } else { count });
    let [inputs, outputs, inhibitors] = counts.map(|count| {
        let arc = |_| (random.random_range(0..places), 1 + u32::from(random.random_ratio(1, 12)));
        (0..count).map(arc).collect()
    });
    Transition { inputs, outputs, inhibitors }
}

/// A step of one or two processes, each of which has one token on three places of its own.
fn draw_step(random: &mut ChaCha8Rng, places: usize) -> Transition {
    let first = random.random_range(0..places / 3);
    let processes =
        &[first, (first + 1) % (places / 3)][..1 + usize::from(random.random_ratio(1, 3))];
    let [inputs, outputs] = [(); 2].map(|()| {
        processes.iter().map(|process| (3 * process + random.random_range(0..3), 1)).collect()
    });
    let inhibitor = random.random_ratio(1, 4).then(|| (random.random_range(0..places), 1));
    Transition { inputs, outputs, inhibitors: inhibitor.into_iter().collect() }
}

fn draw_net(random: &mut ChaCha8Rng) -> (State, Vec<Transition>) {
    if random.random() {
        let places = 3 * random.random_range(2..=4);
        let initial = (0..places).map(|place| u32::from(place % 3 == 0)).collect();
        return (initial, (0..2 * places).map(|_| draw_step(random, places)).collect());
    }
    let places = random.random_range(1..=6);
    let initial = (0..places).map(|_| random.random_range(0..=2)).collect();
    (initial, (0..random.random_range(0..=8)).map(|_| draw(random, places)).collect())
}

#[test]
fn agree_with_explicit_search() {
    let (mut refused, mut rich) = (0, 0);
    for seed in 0..150 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (initial, net) = draw_net(random);
        let places =
            initial.iter().enumerate().map(|(index, &tokens)| place(&format!("v{index}"), tokens));
        let transitions = net.iter().enumerate().map(|(index, t)| t.text(&format!("t{index}")));
        let text = pnml(&transitions.chain(places).collect::<String>());

        let within = |marking: &State| marking.iter().all(|&tokens| tokens <= BOUND);
        let exceeded = std::cell::Cell::new(false);
        let graph = Graph::explore(vec![initial], |marking| {
            exceeded.set(exceeded.get() || !within(marking));
            net.iter().filter_map(|t| t.fire(marking)).filter(|_| !exceeded.get()).collect()
        });
        if exceeded.get() {
            run_on("net.pnml", &text, &format!("reach --bound {BOUND}"))
                .refused(&["bound", "place `v"]);
            refused += 1;
        } else {
            graph.check("net.pnml", &text, &format!("--bound {BOUND}"), random);
            let expected = [graph.states.len(), graph.deadlocks().len()].map(|count| count as u64);
            assert_eq!(counts("net.pnml", &text, "--auto"), expected, "{text}");
            rich += usize::from((2..graph.states.len()).contains(&graph.components()));
        }
    }
    assert!(refused >= 10 && rich >= 10, "{refused} refused, {rich} with several real components");
}

/// Heaps of tokens beside a process, so that multiples of transitions and of sequences exist.
#[test]
fn heaps_agree_with_explicit_search_when_sliced() {
    let mut checked = 0;
    for seed in 0..200 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let initial: State =
            vec![1, 0, 0, random.random_range(8..20), random.random_range(0..3), 0];
        let step = |_| {
            let mut step = if random.random() {
                draw_step(random, 3)
            } else {
                Transition { inputs: Vec::new(), outputs: Vec::new(), inhibitors: Vec::new() }
            };
            let weight = random.random_range(1..=3);
            step.inputs.push((random.random_range(3..6), weight));
            step.outputs.push((random.random_range(3..6), weight + random.random_range(0..8) / 7));
            let limit = (random.random_range(3..6), random.random_range(1..16));
            step.inhibitors.extend(random.random_ratio(1, 4).then_some(limit));
            step
        };
        let net: Vec<Transition> = (0..6).map(step).collect();
        let exceeded = std::cell::Cell::new(false);
        let graph = Graph::explore(vec![initial.clone()], |marking| {
            exceeded.set(exceeded.get() || marking.iter().any(|&tokens| tokens > 40));
            net.iter().filter_map(|t| t.fire(marking)).filter(|_| !exceeded.get()).collect()
        });
        if exceeded.get() || graph.states.len() < 20 {
            continue;
        }
        let places =
            initial.iter().enumerate().map(|(at, &tokens)| place(&format!("v{at}"), tokens));
        let transitions = net.iter().enumerate().map(|(at, t)| t.text(&format!("t{at}")));
        let text = pnml(&transitions.chain(places).collect::<String>());
        let flags =
            ["--auto", "--strategy chaining", "--strategy saturation --bound 40"][checked % 3];
        let expected = [graph.states.len(), graph.deadlocks().len()].map(|count| count as u64);
        assert_eq!(
            counts("net.pnml", &text, &format!("--order sliced {flags}")),
            expected,
            "{text}"
        );
        checked += 1;
    }
    assert!(checked >= 30, "{checked}");
}

/// One of 2^40 runs marks `open`, so no random walk finds what lies behind it.
fn behind_a_lock(rest: &str) -> String {
    let mut body = place("s0", 1) + &place("open", 0) + rest;
    for step in 0..40 {
        let (here, next) = (format!("s{step}"), format!("s{}", step + 1));
        body += &(place(&next, 0) + &transition(&format!("on{step}"), &[&here], &[&next]));
        body += &transition(&format!("off{step}"), &[&here], &[]);
    }
    pnml(&(body + &transition("unlock", &["s40"], &["open"])))
}

#[test]
fn a_place_that_the_walks_miss_is_widened() {
    let rest = place("heap", 0)
        + &transition("pour", &["open"], &[])
        + &arc("pour", "heap", 200, "normal")
        + &transition("drain", &["heap"], &[]);
    let text = behind_a_lock(&rest);
    // 41 steps, the open lock, and 0 to 200 tokens on the heap.
    assert_eq!(run_on("lock.pnml", &text, "reach").record("ok")["states"], "243");
    assert_eq!(run_on("lock.pnml", &text, "reach --bound 200").record("ok")["states"], "243");
    assert_eq!(run_on("lock.pnml", &text, "reach --auto").record("ok")["states"], "243");
    let sliced = run_on("lock.pnml", &text, "reach --order sliced");
    assert_eq!(sliced.record("ok")["states"], "243");
    run_on("lock.pnml", &text, "reach --bound 199").refused(&["`heap`", "bound of 199"]);
}

#[test]
fn a_pump_that_the_walks_miss_is_refused_under_any_bound() {
    let text =
        behind_a_lock(&(place("heap", 0) + &transition("pump", &["open"], &["open", "heap"])));
    run_on("lock.pnml", text, "scc --bound 4000000000 --timeout 60s")
        .refused(&["`heap`", "unbounded"]);
}

#[test]
fn counts_tokens_up_to_the_largest_bound() {
    let body = place("a", u32::MAX) + &place("b", 0) + &transition("t", &[], &[]);
    let text = pnml(
        &(body + &arc("a", "t", u32::MAX / 3, "normal") + &arc("t", "b", u32::MAX / 3, "normal")),
    );
    let record = run_on("big.pnml", text, "deadlock --bound 4294967295").record("ok");
    assert_eq!(
        (&record["states"], &record["deadlock_state"]),
        (&"4".into(), &"b=4294967295".into())
    );
}
