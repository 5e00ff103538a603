//! Lines up the levels of two operands into the steps of a product.

use std::iter::Peekable;

use crate::Var;
use crate::batch::IndexWord;
use crate::diagram::{Level, Operand};
use crate::transition::{Direction, Written};

/// The variables that are quantified away from a conjunction.
#[derive(Clone, Copy)]
pub(crate) enum Quantification<'a> {
    /// These, in ascending order.
    Variables(&'a [Var]),
    /// Those of an image of `f` under the relation `g`. The result is renamed on the way.
    Image(Direction, &'a Written),
}

/// One level of a product. Child `j` pairs child `j % 2` of `f` with `g`'s cofactor `shape[j]`.
pub(crate) struct Step<'a, W> {
    /// The variable of the result's nodes, or `None` if it is quantified.
    pub(crate) var: Option<Var>,
    pub(crate) f: Option<&'a Level<W>>,
    /// A step may take two levels of `g` as one. Cofactor `2a + b` sets them to `a` and `b`.
    pub(crate) g: [Option<&'a Level<W>>; 2],
    /// With four children, the node's low is the OR of the first two, and its high of the rest.
    pub(crate) shape: Shape,
}

impl<W: IndexWord> Step<'_, W> {
    /// Picks each child's cofactor of `g`, as the shape says. `g_false` makes an AND false.
    #[inline(always)]
    pub(crate) fn shaped<const N: usize>(&self, cofactors: [W; 4], g_false: W) -> [W; N] {
        std::array::from_fn(|child| {
            self.shape[child].map_or(g_false, |at| cofactors[usize::from(at % 4)])
        })
    }

    /// Starts to load the operands' levels from disk, since they will be read soon.
    pub(crate) fn read_ahead(&self) {
        self.g.iter().chain([&self.f]).flatten().for_each(|level| level.nodes.read_ahead());
    }
}

/// For each child of a pair, the cofactor of `g` that it takes. `None` is a child that is false.
pub(crate) type Shape = [Option<u8>; 4];

/// Two children: low with low, and high with high.
const BINARY: Shape = [Some(0), Some(2), None, None];
/// Four children, for a variable that is not quantified: each OR has only one operand.
const KEPT: Shape = [Some(0), None, None, Some(2)];

/// A step of two children for each variable. `rename` gives `None` for a quantified one.
pub(crate) fn binary<'a, W>(
    f: Operand<'a, W>,
    g: Operand<'a, W>,
    rename: impl Fn(Var) -> Option<Var>,
) -> Vec<Step<'a, W>> {
    let (mut f, mut g) = (f.levels().peekable(), g.levels().peekable());
    let mut steps: Vec<Step<W>> = Vec::new();
    while let Some(var) = top(&mut f, &mut g) {
        let g: [Option<&Level<W>>; 2] = [take(&mut g, var), None];
        steps.push(Step { var: rename(var), f: take(&mut f, var), g, shape: BINARY });
    }
    steps
}

/// Steps of four children. In an image, a state bit's two variables make one step.
pub(crate) fn quantifying<'a, W>(
    f: Operand<'a, W>,
    g: Operand<'a, W>,
    quantification: Quantification,
) -> Vec<Step<'a, W>> {
    let (direction, written) = match quantification {
        Quantification::Image(direction, written) => (direction, written),
        Quantification::Variables(vars) => {
            let mut steps = binary(f, g, |var| vars.binary_search(&var).is_err().then_some(var));
            steps.iter_mut().filter(|step| step.var.is_some()).for_each(|step| step.shape = KEPT);
            return steps;
        }
    };
    let (mut f, mut g) = (f.levels().peekable(), g.levels().peekable());
    let mut steps: Vec<Step<W>> = Vec::new();
    while let Some(var) = top(&mut f, &mut g).map(|var| var & !1) {
        let cofactors = [[Some(0), Some(1)], [Some(2), Some(3)]];
        let shape = if written.contains(var / 2) { direction.arrange(cofactors) } else { KEPT };
        let g = [take(&mut g, var), take(&mut g, var + 1)];
        steps.push(Step { var: Some(var), f: take(&mut f, var), g, shape });
    }
    steps
}

fn top<T, I: Iterator<Item = (Var, T)>>(f: &mut Peekable<I>, g: &mut Peekable<I>) -> Option<Var> {
    f.peek().into_iter().chain(g.peek()).map(|(var, _)| *var).min()
}

fn take<T>(levels: &mut Peekable<impl Iterator<Item = (Var, T)>>, var: Var) -> Option<T> {
    levels.next_if(|(top, _)| *top == var).map(|(_, level)| level)
}
