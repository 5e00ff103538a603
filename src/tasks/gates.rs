//! Builds the BDDs of a circuit's nets, and drops each after its last use.
//!
//! A negation is carried beside its BDD and absorbed by the next operator. So a package without
//! complemented edges does not copy a BDD for each inverter.

use std::collections::VecDeque;

use strata_api::{BddBackend, Operator, Result, Var};

use crate::models::circuit::{Circuit, Cover, Function, Gate, Literal, Quantifier};

/// A BDD, or its negation.
pub struct Signal<B: BddBackend> {
    pub bdd: B::Bdd,
    pub negated: bool,
}

impl<B: BddBackend> Signal<B> {
    fn plain(bdd: B::Bdd) -> Self {
        Self { bdd, negated: false }
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self { negated: self.negated != condition, ..self }
    }

    /// A BDD that is this function once it is `negated` or not.
    pub fn with_sign(&self, backend: &B, negated: bool) -> Result<B::Bdd> {
        if self.negated == negated { Ok(self.bdd.clone()) } else { backend.not(&self.bdd) }
    }

    pub fn as_constant(&self, backend: &B) -> Option<bool> {
        backend.as_constant(&self.bdd).map(|value| value != self.negated)
    }

    fn and(self, backend: &B, other: Self) -> Result<Self> {
        let (f, g) = (&self.bdd, &other.bdd);
        let bdd = match (self.negated, other.negated) {
            (false, false) => backend.apply(Operator::And, f, g),
            (false, true) => backend.apply(Operator::Diff, f, g),
            (true, false) => backend.apply(Operator::Diff, g, f),
            (true, true) => backend.apply(Operator::Or, f, g),
        }?;
        Ok(Self { bdd, negated: self.negated && other.negated })
    }

    fn or(self, backend: &B, other: Self) -> Result<Self> {
        Ok(self.negated_if(true).and(backend, other.negated_if(true))?.negated_if(true))
    }

    pub fn xor(self, backend: &B, other: Self) -> Result<Self> {
        let bdd = backend.apply(Operator::Xor, &self.bdd, &other.bdd)?;
        Ok(Self { bdd, negated: self.negated != other.negated })
    }

    fn ite(self, backend: &B, then: &Self, otherwise: &Self) -> Result<Self> {
        let (g, h) = if self.negated { (otherwise, then) } else { (then, otherwise) };
        let bdd = backend.ite(&self.bdd, &g.bdd, &h.with_sign(backend, g.negated)?)?;
        Ok(Self { bdd, negated: g.negated })
    }

    pub fn quantified(
        self,
        backend: &B,
        quantifier: Quantifier,
        mut vars: Vec<Var>,
    ) -> Result<Self> {
        vars.sort_unstable();
        vars.dedup();
        let bdd = match (quantifier == Quantifier::Exists) != self.negated {
            true => backend.exists(&self.bdd, &vars),
            false => backend.forall(&self.bdd, &vars),
        }?;
        Ok(Self { bdd, ..self })
    }
}

impl<B: BddBackend> Clone for Signal<B> {
    fn clone(&self) -> Self {
        Self { bdd: self.bdd.clone(), negated: self.negated }
    }
}

/// The steps in which a circuit is built. It is made before the clock starts.
pub struct Schedule<'a> {
    pub circuit: &'a Circuit,
    /// The nets that feed an output, each after its operands.
    nets: Vec<u32>,
    uses: Vec<u32>,
}

impl<'a> Schedule<'a> {
    /// Output by output, each depth-first.
    pub fn depth_first(circuit: &'a Circuit) -> Self {
        Self { circuit, nets: circuit.depth_first(|_| {}), uses: circuit.uses() }
    }

    pub fn in_file_order(circuit: &'a Circuit) -> Self {
        let uses = circuit.uses();
        let nets = (0..circuit.nets() as u32).filter(|&net| uses[net as usize] > 0).collect();
        Self { circuit, nets, uses }
    }

    pub fn len(&self) -> usize {
        self.nets.len()
    }

    /// The outputs, when input `i` is the variable `vars[i]`. `step` is called before each net.
    pub fn build<B: BddBackend>(
        &self,
        backend: &B,
        vars: &[Var],
        step: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Vec<Signal<B>>> {
        let signals = std::iter::repeat_with(|| None).take(self.circuit.nets()).collect();
        let mut nets = Nets { backend, vars, signals, uses_left: self.uses.clone() };
        for &net in &self.nets {
            step()?;
            nets.signals[net as usize] = Some(match self.circuit.gate(net) {
                Some(gate) => nets.gate(gate)?,
                None => Signal::plain(backend.cube(&[(vars[net as usize], true)])?),
            });
        }
        Ok(self.circuit.outputs.iter().map(|&output| nets.take(output)).collect())
    }
}

struct Nets<'a, B: BddBackend> {
    backend: &'a B,
    vars: &'a [Var],
    signals: Vec<Option<Signal<B>>>,
    uses_left: Vec<u32>,
}

type Combine<B> = fn(Signal<B>, &B, Signal<B>) -> Result<Signal<B>>;

impl<B: BddBackend> Nets<'_, B> {
    /// One use of a net.
    fn take(&mut self, Literal { net, negated }: Literal) -> Signal<B> {
        let (signal, uses_left) =
            (&mut self.signals[net as usize], &mut self.uses_left[net as usize]);
        *uses_left -= 1;
        let signal = if *uses_left == 0 { signal.take() } else { signal.clone() };
        signal.expect("a net is built before its uses").negated_if(negated)
    }

    fn constant(&self, value: bool) -> Result<Signal<B>> {
        self.backend.constant(value).map(Signal::plain)
    }

    fn gate(&mut self, Gate { function, operands }: &Gate) -> Result<Signal<B>> {
        let mut signals: Vec<Signal<B>> =
            operands.iter().map(|&operand| self.take(operand)).collect();
        match function {
            Function::And => self.in_pairs(signals, Signal::and, true),
            Function::Or => self.in_pairs(signals, Signal::or, false),
            Function::Xor => self.in_pairs(signals, Signal::xor, false),
            Function::Ite => signals[0].clone().ite(self.backend, &signals[1], &signals[2]),
            Function::Cover(cover) => self.cover(cover, &signals),
            Function::Quantified(quantifier) => {
                let vars =
                    operands[1..].iter().map(|input| self.vars[input.net as usize]).collect();
                signals.swap_remove(0).quantified(self.backend, *quantifier, vars)
            }
        }
    }

    /// Combines neighbours and queues the results, with an odd operand last. Then it combines the
    /// first two of the queue until one is left.
    fn in_pairs(
        &self,
        signals: Vec<Signal<B>>,
        combine: Combine<B>,
        empty: bool,
    ) -> Result<Signal<B>> {
        let mut queue = VecDeque::from(signals);
        let mut neighbours = queue.len() / 2;
        let mut odd = if queue.len() % 2 == 1 { queue.pop_back() } else { None };
        loop {
            queue.extend(odd.take_if(|_| neighbours == 0));
            let Some(first) = queue.pop_front() else { return self.constant(empty) };
            let Some(second) = queue.pop_front() else { return Ok(first) };
            queue.push_back(combine(first, self.backend, second)?);
            neighbours = neighbours.saturating_sub(1);
        }
    }

    /// The OR of the rows from the top, each the AND of its literals from the left.
    fn cover(&self, cover: &Cover, operands: &[Signal<B>]) -> Result<Signal<B>> {
        let rows = cover.rows.iter().map(|row| {
            let literals = operands.iter().zip(row);
            let literals = literals.filter_map(|(operand, &value)| Some((operand, value?)));
            let literals = literals.map(|(operand, value)| Ok(operand.clone().negated_if(!value)));
            self.in_turn(literals, Signal::and, true)
        });
        Ok(self.in_turn(rows, Signal::or, false)?.negated_if(cover.is_negated))
    }

    fn in_turn(
        &self,
        mut signals: impl Iterator<Item = Result<Signal<B>>>,
        combine: Combine<B>,
        empty: bool,
    ) -> Result<Signal<B>> {
        let first = signals.next().unwrap_or_else(|| self.constant(empty))?;
        signals.try_fold(first, |so_far, signal| combine(so_far, self.backend, signal?))
    }
}

/// The values of some of a circuit's inputs, by name, in the least assignment that satisfies `f`.
pub fn assignment<B: BddBackend>(
    backend: &B,
    f: &Signal<B>,
    (circuit, vars): (&Circuit, &[Var]),
    inputs: impl Iterator<Item = usize>,
) -> Result<Option<String>> {
    let Some(ones) = backend.pick(&f.with_sign(backend, false)?)? else { return Ok(None) };
    let value = |input: usize| {
        let name = crate::models::circuit::pin_label(&circuit.inputs, 'i', input);
        format!("{name}={}", u8::from(ones.binary_search(&vars[input]).is_ok()))
    };
    Ok(Some(inputs.map(value).collect::<Vec<_>>().join(", ")))
}
