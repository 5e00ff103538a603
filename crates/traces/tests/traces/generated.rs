//! Random traces, whose notes come from truth tables.

use std::collections::HashSet;
use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Outcome, replay};

const VARIABLES: usize = 6;

/// Bit `row` is the function's value where variable `v` has the value of bit `5 - v` of `row`.
type Table = u64;

fn table(is_true: impl Fn(usize) -> bool) -> Table {
    (0..64).map(|row| u64::from(is_true(row)) << row).sum()
}

fn variable(var: usize) -> Table {
    table(|row| row & 32 >> var != 0)
}

fn compose(f: Table, functions: &[(usize, Table)]) -> Table {
    table(|row| {
        let set = |inner: usize, &(var, function): &(usize, Table)| {
            inner & !(32 >> var) | ((function >> row & 1) as usize * (32 >> var))
        };
        f >> functions.iter().fold(row, set) & 1 == 1
    })
}

fn exists(f: Table, vars: &[usize]) -> Table {
    vars.iter().fold(f, |f, &var| compose(f, &[(var, 0)]) | compose(f, &[(var, !0)]))
}

fn support(f: Table) -> Vec<usize> {
    (0..VARIABLES).filter(|&var| exists(f, &[var]) != f).collect()
}

/// A variable has a node for each distinct subtable whose two halves differ.
fn inner_nodes(f: Table) -> u64 {
    let of_width = |width: usize| {
        let bits = |start: usize| f >> start & ((1 << (width / 2)) - 1);
        let halves = (0..64).step_by(width).map(|start| (bits(start), bits(start + width / 2)));
        halves.filter(|(low, high)| low != high).collect::<HashSet<_>>().len() as u64
    };
    [64, 32, 16, 8, 4, 2].into_iter().map(of_width).sum()
}

/// Writes a trace in which the name `n{i}` has the function `tables[i]`.
struct Writer {
    text: String,
    tables: Vec<Table>,
    has_cube_first: bool,
}

impl Writer {
    fn assign(&mut self, call: String, result: Table) -> usize {
        let size = Some(inner_nodes(result) + 2).filter(|&size| size > 2).unwrap_or(1);
        writeln!(self.text, "n{} = {call}; % {size}", self.tables.len()).unwrap();
        self.tables.push(result);
        self.tables.len() - 1
    }

    fn statement(&mut self, random: &mut impl Rng) {
        let count = self.tables.len();
        // Half of the operands are recent results, so that the functions grow.
        let mut any = || {
            let first: usize = if random.random() { 0 } else { count - 5 };
            random.random_range(first..count)
        };
        let (x, y, z) = (any(), any(), any());
        let [f, g, h] = [x, y, z].map(|at| self.tables[at]);
        let shift = |from: usize| [0, 2, 4].map(|even| (even + from, variable(even + 1 - from)));
        let (call, result) = match random.random_range(0..16) {
            0 => (format!("and(n{x}, n{y})"), f & g),
            1 => (format!("or(n{x}, n{y}, n{z})"), f | g | h),
            2 => (format!("xor(n{x}, n{y})"), f ^ g),
            3 => (format!("nand(n{x}, n{y}, n{z})"), !(f & g & h)),
            4 => (format!("nor(n{x}, n{y}, n{z})"), !(f | g | h)),
            5 => (format!("xnor(n{x}, n{y}, n{z})"), !(f ^ g ^ h)),
            6 => (format!("ite(n{x}, n{y}, n{z})"), f & g | !f & h),
            7 => (format!("not(n{x})"), !f),
            8 => (format!("n{x}"), f),
            9 => (format!("vars_curr_to_next(n{x})"), compose(f, &shift(0))),
            10 => (format!("vars_next_to_curr(n{x})"), compose(f, &shift(1))),
            11 | 12 => {
                let (u, v) = (random.random_range(0..3), random.random_range(3..VARIABLES));
                // Half of the maps are renamings.
                let [y, z] =
                    [y, z].map(|at| if count.is_multiple_of(2) { at % VARIABLES } else { at });
                let map = format!("register_vars_to_fns_map(n{v}, n{y}, n{u}, n{z})");
                writeln!(self.text, "m{count} = {map};").unwrap();
                let functions = [(v, self.tables[y]), (u, self.tables[z])];
                (format!("compose(n{x}, m{count})"), compose(f, &functions))
            }
            choice => {
                // An early function has few variables, so the result is seldom constant.
                let early: usize = z % 12;
                let vars = support(self.tables[early]);
                let conjunction = vars.iter().fold(!0, |cube, &var| cube & variable(var));
                let cube = self.assign(format!("support_vars(n{early})"), conjunction);
                let [first, second] = if self.has_cube_first { [cube, x] } else { [x, cube] };
                match choice {
                    13 => (format!("exists(n{first}, n{second})"), exists(f, &vars)),
                    14 => (format!("forall(n{first}, n{second})"), !exists(!f, &vars)),
                    _ => (format!("rel_prod(n{cube}, n{x}, n{y})"), exists(f & g, &vars)),
                }
            }
        };
        let new = self.assign(call, result);
        writeln!(self.text, "are_equal(n{new}, n{y}); % {}", u8::from(result == g)).unwrap();
    }
}

#[test]
fn every_operation_matches_its_truth_table_in_either_order_of_operands() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for round in 0..40 {
        let tables = (0..VARIABLES).map(variable).collect();
        let mut writer = Writer { text: String::new(), tables, has_cube_first: round % 2 == 1 };
        writer.assign("xor(n0, n3)".into(), variable(0) ^ variable(3));
        (0..200).for_each(|_| writer.statement(&mut random));
        let Writer { text, tables, .. } = writer;
        let trace = format!(
            "MODULE random INPUT CURR_NEXT_ASSOCIATE_EVEN_ODD_INPUT_VARS n0, n1, n2, n3, n4, n5;
            OUTPUT n20, n100, n199; STRUCTURE\n{text}ENDMODULE"
        );
        let nodes = [20, 100, 199].map(|at| inner_nodes(tables[at])).to_vec();
        assert_eq!(replay(&trace).unwrap(), Outcome { nodes, contradiction: None }, "{trace}");
    }
}
