//! Both passes in external memory. Each level takes one lookup on the way up and one scatter on the
//! way down, so they cost O(sort(N)) I/Os.

use super::TERMINALS;
use super::moduli::{Moduli, Remainders};
use crate::batch::{Context, IndexWord, Scatter};
use crate::error::Outcome;
use crate::memory::{Sequence, Writer};
use crate::tiers::sweep::arcs::{Arcs, REQUEST, Unreduced};
use crate::tiers::sweep::replay::Replay;
use crate::tiers::sweep::values::ValueSweep;

/// The excess of each level of a transposed BDD, given what reaches its `root`.
pub(super) fn excesses<W: IndexWord>(
    context: &Context,
    bdd: &Unreduced<W>,
    moduli: Moduli,
    root: Remainders,
) -> Outcome<Vec<Remainders>> {
    let slopes = slopes(context, bdd, moduli)?;
    context.counters.sweep(bdd.node_count());
    let mut detours = Replay::new(&bdd.detours);
    let mut reaching = Sequence::from_slice(context.store, &[root])?;
    let mut excesses = Vec::with_capacity(bdd.levels.len());
    for (level, (arcs, slopes)) in bdd.levels.iter().zip(slopes.into_iter().rev()).enumerate() {
        let own = detours.arriving(context, level, reaching)?;
        let (excess, below) = pass_down(context, arcs, [own, slopes], moduli)?;
        excesses.push(excess);
        reaching = below;
    }
    Ok(excesses)
}

/// The slopes of each level's nodes, from the bottom level up.
fn slopes<W: IndexWord>(
    context: &Context,
    bdd: &Unreduced<W>,
    moduli: Moduli,
) -> Outcome<Vec<Sequence<Remainders>>> {
    let mut sweep = ValueSweep::new(context, bdd, TERMINALS);
    let of_level = |(level, arcs): (usize, &Arcs<W>)| {
        let mut slopes: Writer<Remainders> = Writer::expecting(context.store, arcs.tags.len())?;
        sweep.level(level, arcs.clone(), |_, [low, high]| {
            slopes.write(&[moduli.subtract(high, low)])?;
            Ok(moduli.halve(moduli.add(low, high)))
        })?;
        slopes.finish()
    };
    bdd.levels.iter().enumerate().rev().map(of_level).collect()
}

/// The excess of one level, and what reaches each target of its arcs.
fn pass_down<W: IndexWord>(
    context: &Context,
    arcs: &Arcs<W>,
    reaching_and_slopes: [Sequence<Remainders>; 2],
    moduli: Moduli,
) -> Outcome<(Remainders, Sequence<Remainders>)> {
    let [mut reaching, mut slopes] = reaching_and_slopes.map(Sequence::into_reader);
    let (mut tags, mut targets) = (arcs.tags.reader(), arcs.targets.reader());
    let add = |a: Remainders, b: Remainders| moduli.add(a, b);
    let (mut excess, mut sums) = ([0; 2], Scatter::<u64>::zeroed(context, arcs.below)?);
    while let Some(tags) = tags.next(usize::MAX)? {
        for &tag in tags {
            let ([own], [slope]) = (reaching.row()?, slopes.row()?);
            excess = add(excess, moduli.multiply(own, slope));
            for _ in [tag & 3, tag >> 2].into_iter().filter(|&tag| tag == REQUEST) {
                let [target] = targets.row()?;
                sums.merge(target.get(), moduli.halve(own), add)?;
            }
        }
    }
    let mut below: Writer<Remainders> = Writer::expecting(context.store, arcs.below)?;
    sums.finish_merging(context, add, &mut |words| below.write(words.as_chunks().0))?;
    Ok((excess, below.finish()?))
}
