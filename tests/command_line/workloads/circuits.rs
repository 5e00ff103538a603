//! `bench equiv` on random circuits in each format, against simulation.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{agreed, run_with, values};

const INPUTS: usize = 6;
const ORDERS: [&str; 12] = [
    "input",
    "zip",
    "df",
    "df_rtl",
    "df_level",
    "fujita",
    "fanin",
    "fanin_df",
    "fanin_df_level",
    "level",
    "level_df",
    "random",
];

/// ANDs of AIGER's literals, with the larger operand first.
#[derive(Clone)]
struct Graph {
    inputs: usize,
    gates: Vec<[usize; 2]>,
    outputs: Vec<usize>,
}

impl Graph {
    fn random(random: &mut ChaCha8Rng) -> Self {
        let gate = |index: usize| {
            let mut operands = [(); 2].map(|()| random.random_range(1..2 * (INPUTS + index + 1)));
            operands.sort_by(|a, b| b.cmp(a));
            operands
        };
        let gates: Vec<_> = (0..70).map(gate).collect();
        let outputs =
            (0..4).map(|_| random.random_range(0..2 * (INPUTS + gates.len() + 1))).collect();
        Self { inputs: INPUTS, gates, outputs }
    }

    fn simulate(&self, inputs: &[bool]) -> Vec<bool> {
        let mut nets = [&[false], inputs].concat();
        let value = |nets: &[bool], literal: usize| nets[literal / 2] != (literal % 2 == 1);
        for &[a, b] in &self.gates {
            nets.push(value(&nets, a) && value(&nets, b));
        }
        self.outputs.iter().map(|&output| value(&nets, output)).collect()
    }

    fn numbered_gates(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        (self.inputs + 1..).zip(self.gates.iter().copied())
    }

    fn header(&self, form: &str) -> String {
        let (inputs, gates) = (self.inputs, self.gates.len());
        format!("{form} {} {inputs} 0 {} {gates}\n", inputs + gates, self.outputs.len())
    }

    fn ascii(&self, random: &mut ChaCha8Rng) -> Vec<u8> {
        let pins = (1..=self.inputs).map(|input| 2 * input).chain(self.outputs.iter().copied());
        let mut gates: Vec<_> =
            self.numbered_gates().map(|(net, [a, b])| format!("{} {a} {b}\n", 2 * net)).collect();
        gates.shuffle(random);
        let pins: String = pins.map(|literal| format!("{literal}\n")).collect();
        (self.header("aag") + &pins + &gates.concat()).into()
    }

    fn binary(&self) -> Vec<u8> {
        let outputs: String = self.outputs.iter().map(|literal| format!("{literal}\n")).collect();
        let mut bytes = Vec::from(self.header("aig") + &outputs);
        for mut difference in self.numbered_gates().flat_map(|(net, [a, b])| [2 * net - a, a - b]) {
            while difference > 0x7f {
                bytes.push(difference as u8 | 0x80);
                difference >>= 7;
            }
            bytes.push(difference as u8);
        }
        [&bytes[..], b"c\n\0\xff"].concat()
    }

    /// Some covers list where their net is true, and others where it is false.
    fn blif(&self, random: &mut ChaCha8Rng) -> Vec<u8> {
        let mut covers = vec![".names n0\n".to_owned()];
        for (net, [a, b]) in self.numbered_gates() {
            let rows = match random.random() {
                true => format!("{}{} 1", 1 - a % 2, 1 - b % 2),
                false => format!("{}- 0\n- {} 0 # either will do", a % 2, b % 2),
            };
            covers.push(format!(".names n{} \\\n n{} n{net}\n{rows}\n", a / 2, b / 2));
        }
        for (output, literal) in self.outputs.iter().enumerate() {
            covers.push(format!(".names n{} o{output}\n{} 1\n", literal / 2, 1 - literal % 2));
        }
        covers.shuffle(random);
        let inputs: String = (1..=self.inputs).map(|input| format!(".inputs n{input}\n")).collect();
        let outputs: String = (0..self.outputs.len()).map(|output| format!(" o{output}")).collect();
        format!(".model random\n{inputs}.outputs{outputs}\n{}.end", covers.concat()).into()
    }
}

#[test]
fn random_circuits_differ_where_simulation_says_so() {
    let mut differing = 0;
    for seed in 0..24 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed as u64);
        let first = Graph::random(random);
        let mut second = first.clone();
        for _ in 0..seed % 3 * 6 {
            second.gates[random.random_range(0..70)][0] ^= 1;
        }
        second.gates.iter_mut().for_each(|operands| operands.sort_by(|a, b| b.cmp(a)));
        let rows = (0..1 << INPUTS)
            .map(|row| std::array::from_fn::<_, INPUTS, _>(|bit| row >> bit & 1 == 1));
        let are_same = rows.into_iter().all(|row| first.simulate(&row) == second.simulate(&row));
        let other = if seed % 2 == 0 { second.binary() } else { second.ascii(random) };
        let flags =
            format!("--order {} --backend hybrid,adiar,libbdd", ORDERS[seed % ORDERS.len()]);
        let record = agreed(run_with(
            &[("a", &first.blif(random)), ("b", &other)],
            &format!("equiv a b {flags}"),
        ));
        assert_eq!(record["answer"], are_same.to_string(), "seed {seed}");
        assert_eq!(record["witness"].is_null(), are_same);
        if let Some((name, inputs)) =
            record["witness"].as_str().and_then(|text| text.split_once(": "))
        {
            let (output, inputs) = (name[1..].parse::<usize>().unwrap(), values(inputs));
            assert_ne!(first.simulate(&inputs)[output], second.simulate(&inputs)[output]);
            differing += 1;
        }
    }
    assert!((4..20).contains(&differing), "{differing}");
}

#[test]
fn a_million_gates_in_a_row_need_no_stack() {
    // Each gate negates the one before it where the first input is true.
    let gates = (0..1_000_000).map(|index| [2 * (index + 2) + 1, 2]).collect();
    let deep = Graph { inputs: 2, gates, outputs: vec![2 * 1_000_002] };
    let shallow = Graph { inputs: 2, gates: vec![[4, 2]], outputs: vec![6] };
    let run =
        run_with(&[("a", &deep.binary()), ("b", &shallow.binary())], "equiv a b --order fujita");
    assert_eq!(run.record("ok")["answer"], "true");
}

#[test]
fn pins_can_be_matched_by_name() {
    let circuit = |inputs: &str, outputs: &str| {
        format!(".inputs {inputs}\n.outputs {outputs}\n.names a b f\n10 1\n.names c g\n0 1\n.end\n")
    };
    let (first, second) = (circuit("a b c", "f g"), circuit("b c a", "g f"));
    let files = [
        ("a", first.as_bytes()),
        ("b", second.as_bytes()),
        ("c", b"aag 3 3 0 2 0\n2\n4\n6\n2\n4\n"),
    ];
    let by_position = run_with(&files, "equiv a b");
    assert_eq!(by_position.record("ok")["answer"], "false");
    assert!(by_position.stderr.contains("--match name"), "{by_position:?}");
    let by_name = run_with(&files, "equiv a b --match name");
    assert_eq!((&by_name.record("ok")["answer"], by_name.stderr.as_str()), (&"true".into(), ""));
    run_with(&files, "equiv a c --match name").refused(&["c: ", "no name"]);
}

#[test]
fn auto_interleaves_the_operands_of_a_comparison() {
    const BITS: usize = 40;
    let mut equal = Graph { inputs: 2 * BITS, gates: Vec::new(), outputs: vec![1] };
    for bit in 1..=BITS {
        let ([a, b], next) = ([2 * bit, 2 * (bit + BITS)], 2 * (2 * BITS + equal.gates.len() + 1));
        equal.gates.extend([
            [b + 1, a],
            [b, a + 1],
            [next + 3, next + 1],
            [next + 4, equal.outputs[0]],
        ]);
        equal.outputs[0] = next + 6;
    }
    let files = [("a", &equal.binary()[..])];
    let records =
        run_with(&files, "equiv a a --auto --backend hybrid,libbdd --timeout 60s").records(0);
    assert_eq!(
        (&records[0]["nodes"], &records[0]["chosen"]),
        (&(3 * BITS).into(), &"order".into())
    );
    assert_eq!(records[0]["order"], records[1]["order"]);
    let given = run_with(&files, "equiv a a --auto --order df_rtl").record("ok");
    assert!(given["order"] == "df_rtl" && given["chosen"].is_null(), "{given}");
}
