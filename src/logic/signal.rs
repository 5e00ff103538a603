//! A BDD together with a flag that says whether it is negated.
//!
//! A package without complemented edges copies a whole BDD to negate it. So we only note a
//! negation, and let the next operation choose an operator that includes it, such as Diff in place
//! of And.

use strata_api::{BddBackend, Operator, Result, Var};
use strata_models::circuit::Quantifier;

/// A BDD or its negation. `F` is a backend's handle, or a reference to one.
#[derive(Clone, Copy)]
pub struct Signal<F> {
    pub bdd: F,
    pub negated: bool,
}

/// A binary operator on the signals of backend `B`.
pub type Combine<B> = fn(Signal<&Of<B>>, &B, Signal<&Of<B>>) -> Result<Signal<Of<B>>>;
type Of<B> = <B as BddBackend>::Bdd;

impl<F> Signal<F> {
    pub fn plain(bdd: F) -> Self {
        Self { bdd, negated: false }
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self { negated: self.negated != condition, ..self }
    }

    pub fn as_ref(&self) -> Signal<&F> {
        Signal { bdd: &self.bdd, negated: self.negated }
    }
}

impl<F: Clone> Signal<&F> {
    pub fn cloned(self) -> Signal<F> {
        Signal { bdd: self.bdd.clone(), negated: self.negated }
    }

    /// The BDD of this function or, if `negated` is true, that of its negation.
    pub fn with_sign(self, backend: &impl BddBackend<Bdd = F>, negated: bool) -> Result<F> {
        if self.negated == negated { Ok(self.bdd.clone()) } else { backend.not(self.bdd) }
    }

    pub fn as_constant(self, backend: &impl BddBackend<Bdd = F>) -> Option<bool> {
        backend.as_constant(self.bdd).map(|value| value != self.negated)
    }

    pub fn quantified(
        self,
        backend: &impl BddBackend<Bdd = F>,
        quantifier: Quantifier,
        mut vars: Vec<Var>,
    ) -> Result<Signal<F>> {
        vars.sort_unstable();
        vars.dedup();
        let bdd = match (quantifier == Quantifier::Exists) != self.negated {
            true => backend.exists(self.bdd, &vars),
            false => backend.forall(self.bdd, &vars),
        }?;
        Ok(Signal { bdd, negated: self.negated })
    }
}

pub fn and<B: BddBackend>(
    f: Signal<&B::Bdd>,
    backend: &B,
    g: Signal<&B::Bdd>,
) -> Result<Signal<B::Bdd>> {
    let bdd = match (f.negated, g.negated) {
        (false, false) => backend.apply(Operator::And, f.bdd, g.bdd),
        (false, true) => backend.apply(Operator::Diff, f.bdd, g.bdd),
        (true, false) => backend.apply(Operator::Diff, g.bdd, f.bdd),
        (true, true) => backend.apply(Operator::Or, f.bdd, g.bdd),
    }?;
    Ok(Signal { bdd, negated: f.negated && g.negated })
}

pub fn or<B: BddBackend>(
    f: Signal<&B::Bdd>,
    backend: &B,
    g: Signal<&B::Bdd>,
) -> Result<Signal<B::Bdd>> {
    Ok(and(f.negated_if(true), backend, g.negated_if(true))?.negated_if(true))
}

pub fn xor<B: BddBackend>(
    f: Signal<&B::Bdd>,
    backend: &B,
    g: Signal<&B::Bdd>,
) -> Result<Signal<B::Bdd>> {
    Ok(Signal { bdd: backend.apply(Operator::Xor, f.bdd, g.bdd)?, negated: f.negated != g.negated })
}

pub fn ite<B: BddBackend>(backend: &B, [f, g, h]: [Signal<&B::Bdd>; 3]) -> Result<Signal<B::Bdd>> {
    let (g, h) = if f.negated { (h, g) } else { (g, h) };
    Ok(Signal {
        bdd: backend.ite(f.bdd, g.bdd, &h.with_sign(backend, g.negated)?)?,
        negated: g.negated,
    })
}
