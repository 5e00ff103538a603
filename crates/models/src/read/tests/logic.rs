//! Mutated circuits and formulas.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::mutate::{assert_fit_to_show, mutate};
use crate::read::logic;
use crate::{Circuit, Cnf, Order, Qbf};

#[derive(Clone, Copy)]
enum Kind {
    Circuit,
    Qbf,
    Cnf,
}

const SEEDS: [(Kind, &[u8]); 12] = [
    (Kind::Circuit, include_bytes!("../../../../../inputs/ripple.blif")),
    (Kind::Circuit, include_bytes!("../../../../../inputs/lookahead.aag")),
    (Kind::Circuit, include_bytes!("../../../../../inputs/lookahead.aig")),
    (
        Kind::Circuit,
        b".model box\n.inputs i\n.outputs o\n.blackbox\n.end\n.model gate\n.inputs x y\n.outputs z\n\
          .subckt $_MUX_ A=x B=$true S=y Y=z\n.end\n.model top\n.inputs a0 \\\n b \\\n\n.outputs s1\n\
          .subckt gate x=a0 y=b z=c1\n.subckt gate x=c1 y=b z=d\n.subckt box i=d o=e\n.conn d s1\n.end\n",
    ),
    (
        Kind::Circuit,
        b".inputs a0 b\n.outputs s1 c1\n.and_gate_delay 2\n.names a0 b s1\n11 1\n.names gone alias\n1 1\n\
          .conn b c1\n.exdc\n.inputs a0\n.outputs s1\n.names a0 s1\n0 1\n.end\n",
    ),
    (Kind::Qbf, include_bytes!("../../../../../inputs/decrement.qcir")),
    (Kind::Qbf, b"free(a)\nforall(b)\noutput(-h)\nf = ite(a, x, -b)\ng = exists(x; f)\nh = or(g,\n a)\n"),
    (Kind::Qbf, b"exists(a, b, a)\noutput(h)\nh = or(a, -b)\nh = or(-b, a)\noutput(h)\n"),
    (Kind::Qbf, b"c a game\np cnf 9 3\na 1 2 0\ne 3\n4 0\na 5 0\n1 -3 0\n2 4 9 0\n-5 3 -9 0\n"),
    (Kind::Cnf, include_bytes!("../../../../../inputs/colouring.cnf")),
    (Kind::Cnf, b"c t pmc\nc ind 9 0\np cnf 9 2\np cnf 9 2\nc p show 1 2 0\n1 -3 0\n2 9 0\nc MUST MULTIPLY BY 2**2\n"),
    (Kind::Cnf, b"p wpcnf 9 2\nvp 1 9 0\nw 1 0.5\nc p weight -1 0.5 0\n1 -3 0\n2 9 0\n"),
];
const PIECES: &str = "0 1 2 - -1 9 99 4294967295 18446744073709551616 \n \r \\ # c % ( ) , ; = é \u{80} \
    .names .inputs .outputs .end .latch .model .subckt .conn .exdc .blackbox gate top $undef a0 s1 c1 i0 o9 \
    exists( forall( output( and() x p cnf a e w vp";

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
    if let Some(dont_cares) = &circuit.dont_cares {
        assert_eq!(
            (&dont_cares.inputs, &dont_cares.output_names),
            (&circuit.inputs, &circuit.output_names)
        );
        assert_sound_circuit(dont_cares, random);
    }
}

fn assert_sound_qbf(qbf: &Qbf, random: &mut ChaCha8Rng) {
    assert_sound_circuit(&qbf.circuit, random);
    assert_permutation(Order::Input.arrange_qbf(qbf, 0), qbf.circuit.inputs.len());
    assert!(qbf.prefix.windows(2).all(|pair| pair[0].0 != pair[1].0));
    let mut bound: Vec<u32> = qbf.prefix.iter().flat_map(|block| block.1.clone()).collect();
    bound.sort_unstable();
    assert!(bound.is_sorted_by(|a, b| a < b));
    assert!(bound.iter().all(|&input| (input as usize) < qbf.circuit.inputs.len()));
}

fn assert_sound_cnf(cnf: Cnf) {
    let (variables, projection) = (cnf.variable_count(), cnf.projection().unwrap_or_default());
    let in_clauses = cnf.clauses().iter().flatten().map(|literal| &literal.0);
    assert!(in_clauses.chain(projection).all(|&variable| (variable as usize) < variables));
    assert!(projection.is_sorted_by(|a, b| a < b));
    assert_permutation(cnf.variables, variables);
}

fn fuzz(rounds: u64) {
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut accepted = [0; SEEDS.len()];
    for round in 0..rounds {
        let (random, seed) = (&mut ChaCha8Rng::seed_from_u64(round), round as usize % SEEDS.len());
        let (kind, mut bytes) = (SEEDS[seed].0, SEEDS[seed].1.to_vec());
        (0..random.random_range(1..=3)).for_each(|_| mutate(&mut bytes, &pieces, random));
        let bytes = &mut bytes.as_slice();
        let outcome = match kind {
            Kind::Circuit => {
                logic::circuit(bytes).map(|circuit| assert_sound_circuit(&circuit, random))
            }
            Kind::Qbf => logic::qbf(bytes).map(|qbf| assert_sound_qbf(&qbf, random)),
            Kind::Cnf => logic::cnf(bytes, random.random()).map(assert_sound_cnf),
        };
        match outcome {
            Ok(()) => accepted[seed] += 1,
            Err(error) => assert_fit_to_show(&error),
        }
    }
    assert!(accepted.iter().all(|&count| count > rounds / 1000), "{accepted:?}");
}

#[test]
fn mutated_files() {
    fuzz(60_000);
}

#[test]
#[ignore = "takes minutes"]
fn many_mutated_files() {
    fuzz(6_000_000);
}
