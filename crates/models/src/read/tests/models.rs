//! Mutated nets and networks.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::mutate::{assert_fit_to_show, mutate};
use crate::formula::{Formula, Symbol};
use crate::{Dynamics, Model, Order, Reading, bounds};

const SEEDS: [&str; 11] = [
    include_str!("../../../../../inputs/workshop.pnml"),
    include_str!("../../../../../inputs/toggle.bnet"),
    include_str!("../../../../../inputs/thermostat.sbml"),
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
    let toggle = crate::read::stream(&mut SEEDS[1].as_bytes(), "", Reading::default()).unwrap();
    let mut accepted = [0; SEEDS.len()];
    for round in 0..rounds {
        let (random, kind) = (&mut ChaCha8Rng::seed_from_u64(round), round as usize % SEEDS.len());
        let mut bytes = SEEDS[kind].as_bytes().to_vec();
        (0..random.random_range(1..=4)).for_each(|_| mutate(&mut bytes, &pieces, random));
        if let Ok(formula) = crate::initial_formula(&String::from_utf8_lossy(&bytes), &toggle) {
            assert_sound(&formula, &toggle);
            accepted[kind] += 1;
        }
        match crate::read::stream(&mut bytes.as_slice(), "", Reading::default()) {
            Err(error) => assert_fit_to_show(&error),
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

#[test]
fn mutated_files() {
    fuzz(40_000);
}

#[test]
#[ignore = "takes minutes"]
fn many_mutated_files() {
    fuzz(6_000_000);
}
