//! Fuzzes the readers: a mutated file gives a sound model or a short error, and never a panic.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::logic;
use crate::circuit::Circuit;
use crate::formula::{Formula, Symbol};
use crate::{Dynamics, Model, Order, Reading, bounds};

const SEEDS: [&str; 11] = [
    include_str!("../../../../inputs/workshop.pnml"),
    include_str!("../../../../inputs/toggle.bnet"),
    include_str!("../../../../inputs/thermostat.sbml"),
    "a -?? b\n$b: (a ^ !b) => (true <=> 1c)\n$a: b | a & false\n",
    "<pnml><net><place id='a'><capacity><value>Default,2</value></capacity></place>\
     <referencePlace id='r' ref='a'/><transition id='t'/><arc source='t' target='r' weight='2'/>\
     <page id='t'><net><place id='a' initialMarking='1'/><transition id='u'/>\
     <arc source='a' target='u'><type value='read'/></arc></net></page></net></pnml>",
    "left >= 1 & !(\"right\" = 0 | reporter) <=> inducer",
    "target, factor, probabilities\nK/a-1, maj(a, !b, all(c, b:2)), 1\nb, sumgt(a, any(b), 1) | sumlt(c, 1)\n",
    "A = B = True\nC = Random\nD = (1, 2, 0.5)\n1: A* = not (B and C-1)\n2: B *= A or not D\n",
    "<pnml><shared-place name='s' initialMarking='1' invariant='&lt; inf'/><constant name='k' value='2'/>\
     <shared-transition name='t'/><net id='A' active='true'><place id='s'/><transition id='t'/>\
     <inputArc source='s' target='t' inscription='[0,inf)' weight='k'/></net><net id='B'><place id='p'/>\
     <transition id='t'/><transportArc source='p' transition='t' target='p'/></net></pnml>",
    "<pnml><net><place id='a'/><transition id='t'><priority><value>1</value></priority><delay><interval>\
     <cn>0</cn><ci>infty</ci></interval></delay></transition><transition id='u' timed='false'/>\
     <arc source='a' target='t'><toolspecific><inhibitor/></toolspecific></arc></net></pnml>",
    "<sbml xmlns='http://www.sbml.org/sbml/level3/version1/qual/version1'><qualitativeSpecies id='a'/>\
     <transition><output qualitativeSpecies='a'/><defaultTerm resultLevel='0'/>\
     <functionTerm resultLevel='1'><math><apply></apply></math></functionTerm></transition>\
     <transition><output qualitativeSpecies='a'/><defaultTerm resultLevel='0'/>\
     <functionTerm resultLevel='2'><math><apply><apply><eq/><apply><not/><ci>a</ci></apply><true/>\
     <apply><ci>a</ci></apply></apply></apply></math></functionTerm></transition></sbml>",
];
const PIECES: &str = "0 1 255 4294967295 4294967296 -1 ( ) ! & | => <=> ^ , $ : # < > /> </ ' \" é \u{feff} \
    &#0; &#x110000; &amp; <![CDATA[ <!-- <!DOCTYPE <? xmlns:x='y' xmlns='' <apply> </apply> <and/> <eq/> \
    <apply><or/></apply> <true/> <ci>heater</ci> <cn>3</cn> <page> </page> <net> </net> <text> \
    maj( sumlt( ,2) * = not and Random - / [ <apply/> <neq/> <priority>2</priority>";

fn mutate(bytes: &mut Vec<u8>, pieces: &[&str], random: &mut ChaCha8Rng) {
    let mut span = || {
        let start = random.random_range(0..=bytes.len());
        let longest = 1 << random.random_range(0..8);
        let end = bytes.len().min(start + random.random_range(0..=longest));
        // Whole tags, lines and values get a mutation past the first checks.
        let mark = *b"<<\n\"'".choose(random).unwrap();
        let snap =
            |at: usize| bytes[at..].iter().position(|&byte| byte == mark).map_or(at, |to| at + to);
        let (from, to) = if random.random() { (snap(start), snap(end)) } else { (start, end) };
        from..to.max(from)
    };
    let (target, source) = (span(), span());
    let insertion = match random.random_range(0..5) {
        0 => Vec::new(),
        1 => vec![random.random()],
        2 => bytes[source].to_vec(),
        _ => pieces.choose(random).unwrap().as_bytes().to_vec(),
    };
    let end = if random.random() { target.end } else { target.start };
    bytes.splice(target.start..end, insertion);
}

fn assert_sound(formula: &Formula, model: &Model) {
    assert!(formula.variables().all(|variable| (variable as usize) < model.variables.len()));
    let depth = formula.0.iter().try_fold(0usize, |depth, symbol| match symbol {
        Symbol::Not => (depth >= 1).then_some(depth),
        Symbol::Binary(_) => (depth >= 2).then(|| depth - 1),
        Symbol::AtLeast { of, .. } | Symbol::AllEqual(of) => {
            depth.checked_sub(*of as usize).map(|rest| rest + 1)
        }
        _ => Some(depth + 1),
    });
    assert_eq!(depth, Some(1));
}

fn fuzz(rounds: u64) {
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let toggle = super::stream(&mut SEEDS[1].as_bytes(), "", Reading::default()).unwrap();
    let mut accepted = [0; SEEDS.len()];
    for round in 0..rounds {
        let (random, kind) = (&mut ChaCha8Rng::seed_from_u64(round), round as usize % SEEDS.len());
        let mut bytes = SEEDS[kind].as_bytes().to_vec();
        (0..random.random_range(1..=4)).for_each(|_| mutate(&mut bytes, &pieces, random));
        if let Ok(formula) = super::initial_formula(&String::from_utf8_lossy(&bytes), &toggle) {
            assert_sound(&formula, &toggle);
            accepted[kind] += 1;
        }
        match super::stream(&mut bytes.as_slice(), "", Reading::default()) {
            Err(error) => assert!(
                error.cause.len() < 1000 && !error.cause.contains(char::is_control),
                "{error}"
            ),
            Ok(mut model) => {
                accepted[kind] += 1;
                for order in [Order::Sloan, Order::CuthillMckee] {
                    let mut arranged = order.arrange(&model, 0);
                    arranged.sort_unstable();
                    assert!(arranged.into_iter().eq(0..model.variables.len() as u32));
                }
                if let Dynamics::Network(rules) = &model.dynamics {
                    rules
                        .iter()
                        .flat_map(|rule| &rule.terms)
                        .for_each(|term| assert_sound(&term.0, &model));
                } else if random.random_ratio(1, 200)
                    && bounds::explore(
                        &mut model,
                        None,
                        bounds::Rules { bound: u32::MAX, bursts: true, remedy: "" },
                    )
                    .is_ok()
                {
                    assert!(model.variables.iter().all(|place| place.initial <= Some(place.max)));
                }
            }
        }
    }
    assert!(accepted.iter().all(|&count| count > rounds / 1000), "{accepted:?}");
}

const LOGIC_SEEDS: [&[u8]; 6] = [
    include_bytes!("../../../../inputs/ripple.blif"),
    include_bytes!("../../../../inputs/lookahead.aag"),
    include_bytes!("../../../../inputs/lookahead.aig"),
    include_bytes!("../../../../inputs/decrement.qcir"),
    b"free(a)\nforall(b)\noutput(-h)\nf = ite(a, x, -b)\ng = exists(x; f)\nh = or(g,\n a)\n",
    include_bytes!("../../../../inputs/colouring.cnf"),
];
const LOGIC_PIECES: &str = "0 1 2 - -1 9 99 4294967295 18446744073709551616 \n \r \\ # c % ( ) , ; = é \u{80} \
    .names .inputs .outputs .end .latch a0 s1 c1 i0 o9 exists( forall( output( and() x p cnf";

fn assert_permutation(mut order: Vec<u32>, variables: usize) {
    order.sort_unstable();
    assert!(order.into_iter().eq(0..variables as u32));
}

fn assert_sound_circuit(circuit: &Circuit, random: &mut ChaCha8Rng) {
    assert!(
        (0..circuit.nets() as u32).all(|net| circuit.operands(net).all(|operand| operand < net))
    );
    assert!(circuit.outputs.iter().all(|output| (output.net as usize) < circuit.nets()));
    assert_eq!(circuit.outputs.len(), circuit.output_names.len());
    let order = Order::FOR_CIRCUITS.choose(random).unwrap();
    assert_permutation(order.arrange_circuit(circuit, 0), circuit.inputs.len());
}

fn fuzz_logic(rounds: u64) {
    let pieces: Vec<&str> = LOGIC_PIECES.split(' ').collect();
    let mut accepted = [0; LOGIC_SEEDS.len()];
    for round in 0..rounds {
        let (random, kind) =
            (&mut ChaCha8Rng::seed_from_u64(round), round as usize % LOGIC_SEEDS.len());
        let mut bytes = LOGIC_SEEDS[kind].to_vec();
        (0..random.random_range(1..=3)).for_each(|_| mutate(&mut bytes, &pieces, random));
        let bytes = &mut bytes.as_slice();
        let outcome = match kind {
            0..3 => logic::circuit(bytes).map(|circuit| assert_sound_circuit(&circuit, random)),
            3..5 => logic::qbf(bytes).map(|qbf| {
                assert_sound_circuit(&qbf.circuit, random);
                assert_permutation(Order::Input.arrange_qbf(&qbf, 0), qbf.circuit.inputs.len());
            }),
            _ => logic::cnf(bytes).map(|cnf| {
                let variables = cnf.variables.len();
                assert!(
                    cnf.clauses.iter().flatten().all(|literal| (literal.0 as usize) < variables)
                );
                assert_permutation(cnf.variables, variables);
            }),
        };
        match outcome {
            Ok(()) => accepted[kind] += 1,
            Err(error) => assert!(
                error.cause.len() < 1000 && !error.cause.contains(char::is_control),
                "{error}"
            ),
        }
    }
    assert!(accepted.iter().all(|&count| count > rounds / 1000), "{accepted:?}");
}

#[test]
fn mutated_circuits_and_formulas() {
    fuzz_logic(30_000);
}

#[test]
fn mutated_files() {
    fuzz(40_000);
}

#[test]
#[ignore = "takes minutes"]
fn many_mutated_files() {
    fuzz(6_000_000);
    fuzz_logic(6_000_000);
}
