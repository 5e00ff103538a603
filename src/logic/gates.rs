//! Builds the BDDs of a circuit's nets, and drops each after its last use.

use std::collections::VecDeque;

use strata_api::{BddBackend, Result, Var};
use strata_models::circuit::{Circuit, Function, Gate, Literal, pin_label};

use super::signal::{self, Combine, Signal};

/// The most literals of a row, or rows of a cover, that are combined one after another, as other
/// benchmarks of BDD packages do. Each such step may copy the whole result so far, which is
/// quadratic work, so a longer list is split in halves.
const LONGEST_FOLD: usize = 64;

/// The order in which a circuit's nets are built. It is made before the clock starts.
pub struct Schedule<'a> {
    pub circuit: &'a Circuit,
    /// The nets that feed an output, each after its operands.
    nets: Vec<u32>,
    /// For each net, how many gates and outputs read it.
    uses: Vec<u32>,
}

impl<'a> Schedule<'a> {
    /// Builds one output after another, each depth-first.
    pub fn depth_first(circuit: &'a Circuit) -> Self {
        Self { circuit, nets: circuit.depth_first(|_| {}), uses: circuit.uses() }
    }

    pub fn in_file_order(circuit: &'a Circuit) -> Self {
        let uses = circuit.uses();
        let nets = (0..circuit.nets() as u32).filter(|&net| uses[net as usize] > 0).collect();
        Self { circuit, nets, uses }
    }

    pub fn shallowest_first(circuit: &'a Circuit) -> Self {
        let (mut schedule, depths) = (Self::in_file_order(circuit), circuit.depths());
        schedule.nets.sort_by_key(|&net| depths[net as usize]);
        schedule
    }

    /// The number of nets that are built.
    pub fn steps(&self) -> usize {
        self.nets.len()
    }

    /// Builds the outputs, with `vars[i]` as the variable of input `i`. It calls `step` before each
    /// net.
    pub fn build<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        step: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Vec<Signal<B::Bdd>>> {
        let mut nets = Nets { backend, vars, signals: vec![None; self.circuit.nets()] };
        let mut uses_left = self.uses.clone();
        for &net in &self.nets {
            step()?;
            nets.signals[net as usize] = Some(match self.circuit.gate(net) {
                Some(gate) => nets.gate(gate)?,
                None => Signal::plain(backend.cube(&[(vars[net as usize], true)])?),
            });
            for operand in self.circuit.operands(net) {
                uses_left[operand as usize] -= 1;
                nets.signals[operand as usize].take_if(|_| uses_left[operand as usize] == 0);
            }
        }
        Ok(self.circuit.outputs.iter().map(|output| nets.get(output).cloned()).collect())
    }
}

/// The BDDs of the nets that are built and still needed.
struct Nets<'a, B: BddBackend> {
    backend: &'a B,
    vars: &'a [Var],
    signals: Vec<Option<Signal<B::Bdd>>>,
}

impl<B: BddBackend> Nets<'_, B> {
    fn get(&self, literal: &Literal) -> Signal<&B::Bdd> {
        let signal = self.signals[literal.net as usize].as_ref();
        signal
            .expect("a net is kept from before its first use to its last")
            .as_ref()
            .negated_if(literal.negated)
    }

    fn constant(&self, value: bool) -> Result<Signal<B::Bdd>> {
        self.backend.constant(value).map(Signal::plain)
    }

    fn gate(&self, Gate { function, operands }: &Gate) -> Result<Signal<B::Bdd>> {
        match function {
            Function::And => self.in_pairs(operands, signal::and, true),
            Function::Or => self.in_pairs(operands, signal::or, false),
            Function::Xor => self.in_pairs(operands, signal::xor, false),
            Function::Ite => signal::ite(self.backend, [0, 1, 2].map(|at| self.get(&operands[at]))),
            Function::Cover(cover) => {
                Ok(self.sum(&cover.rows, operands)?.negated_if(cover.is_negated))
            }
            Function::Quantified(quantifier) => {
                let vars =
                    operands[1..].iter().map(|input| self.vars[input.net as usize]).collect();
                self.get(&operands[0]).quantified(self.backend, *quantifier, vars)
            }
        }
    }

    /// Combines the operands as a balanced tree. The results of neighbouring pairs go into a queue,
    /// and then the first two of the queue are combined until one is left. `empty` is the value of
    /// a gate that has no operands.
    fn in_pairs(
        &self,
        operands: &[Literal],
        combine: Combine<B>,
        empty: bool,
    ) -> Result<Signal<B::Bdd>> {
        let neighbours = |operands: &[Literal]| match operands {
            [first, second] => combine(self.get(first), self.backend, self.get(second)),
            [odd] => Ok(self.get(odd).cloned()),
            _ => self.constant(empty),
        };
        if operands.len() <= 2 {
            return neighbours(operands);
        }
        let mut queue: VecDeque<_> = operands.chunks(2).map(neighbours).collect::<Result<_>>()?;
        loop {
            match (queue.pop_front(), queue.pop_front()) {
                (Some(f), Some(g)) => {
                    queue.push_back(combine(f.as_ref(), self.backend, g.as_ref())?)
                }
                (last, _) => return last.map_or_else(|| self.constant(empty), Ok),
            }
        }
    }

    /// The OR of a cover's rows.
    fn sum(&self, rows: &[Box<[Option<bool>]>], operands: &[Literal]) -> Result<Signal<B::Bdd>> {
        if rows.len() > LONGEST_FOLD {
            let (top, bottom) = rows.split_at(rows.len() / 2);
            let (top, bottom) = (self.sum(top, operands)?, self.sum(bottom, operands)?);
            return signal::or(top.as_ref(), self.backend, bottom.as_ref());
        }
        let mut rows = rows.iter().map(|row| self.product(row, operands));
        let first = rows.next().unwrap_or_else(|| self.constant(false))?;
        rows.try_fold(first, |sum, row| signal::or(sum.as_ref(), self.backend, row?.as_ref()))
    }

    /// The AND of a row's literals.
    fn product(&self, row: &[Option<bool>], operands: &[Literal]) -> Result<Signal<B::Bdd>> {
        if row.iter().flatten().nth(LONGEST_FOLD).is_some() {
            let middle = row.len() / 2;
            let left = self.product(&row[..middle], &operands[..middle])?;
            let right = self.product(&row[middle..], &operands[middle..])?;
            return signal::and(left.as_ref(), self.backend, right.as_ref());
        }
        let literal =
            |(operand, &value): (_, &Option<bool>)| Some(self.get(operand).negated_if(!value?));
        let mut literals = operands.iter().zip(row).filter_map(literal);
        let first = match (literals.next(), literals.next()) {
            (Some(f), Some(g)) => signal::and(f, self.backend, g)?,
            (only, _) => return only.map_or_else(|| self.constant(true), |f| Ok(f.cloned())),
        };
        literals.try_fold(first, |product, literal| {
            signal::and(product.as_ref(), self.backend, literal)
        })
    }
}

/// Finds the satisfying assignment of `f` that is least in the backend's order,
/// and lists its values of `inputs` as `a=1, b=0`.
pub fn assignment<B: BddBackend>(
    backend: &B,
    f: Signal<&B::Bdd>,
    (circuit, vars): (&Circuit, &[Var]),
    inputs: impl Iterator<Item = usize>,
) -> Result<Option<String>> {
    let Some(ones) = backend.pick(&f.with_sign(backend, false)?)? else { return Ok(None) };
    let value = |input: usize| {
        let name = pin_label(&circuit.inputs, 'i', input);
        format!("{name}={}", u8::from(ones.binary_search(&vars[input]).is_ok()))
    };
    Ok(Some(inputs.map(value).collect::<Vec<_>>().join(", ")))
}
