//! Chooses the algorithm for an image or a quantification. The thresholds are in `tuning.rs`.
//!
//! The choice is made in steps, as more becomes known:
//!
//! 1. [`start_of_image`] says whether the hybrid engine tries the depth-first recursion.
//! 2. [`image_strategies`] and [`exists_strategies`] list the sweeps to try.
//! 3. The subset construction runs until [`first_cut`] finds that its sets grow too fast.
//! 4. It then hands over to nested sweeping if [`nests_after_cut`] says so, to the cached ORs if
//!    [`cache_bytes`] says so, and otherwise to the stages.

use std::sync::atomic::Ordering::Relaxed;

use super::cuts::Forecast;
use super::subsets::LevelSize;
use crate::batch::Context;
use crate::diagram::{Handle, Stored};
use crate::error::Outcome;
use crate::tiers::sweep::Quantification;
use crate::tiers::sweep::arcs::Unreduced;
use crate::tiers::sweep::buckets::NO_BUCKETS;
use crate::tiers::{Core, Start};
use crate::transition::Written;
use crate::tuning::{
    CACHE_EIGHTHS_OF_FREE_MEMORY, ImageAlgorithm, LOCAL_BITS_PER_WRITTEN_BIT,
    MOST_THREADS_FOR_CACHED_ORS, Strategy, Tuning,
};
use crate::{Algorithm, Version};

/// What the choice needs to know about a relation, apart from its BDD.
#[derive(Clone, Copy)]
pub(super) struct RelationFacts<'a> {
    pub(super) written: &'a Written,
    /// Whether it has at most [`Tuning::small_relation`] nodes.
    pub(super) is_small: bool,
}

/// Whether an image is likely to leave most of `states` as it is. That is usual under a small
/// relation, unless the relation writes most of the bits, which matters only for a large set.
/// `states` is `None` for a set in the shared table.
fn is_local(tuning: &Tuning, relation: RelationFacts, states: Option<&Stored>) -> Outcome<bool> {
    let large = states.filter(|states| states.node_count > tuning.flat_nodes);
    let (true, Some(states)) = (relation.is_small, large) else { return Ok(relation.is_small) };
    let [first, last] = states.form.bounds()?;
    let bits = (last - first) as usize / 2 + 1;
    Ok(LOCAL_BITS_PER_WRITTEN_BIT * relation.written.count() <= bits)
}

/// The recursion wins where it visits only a small part of its operands, and finds most of that in
/// the cache from earlier images. That is so under a local relation, and for a small set.
#[inline]
pub(super) fn start_of_image(
    tuning: &Tuning,
    facts: RelationFacts,
    [states, relation]: [&Handle; 2],
) -> Outcome<Start> {
    match tuning.image_algorithm {
        Some(ImageAlgorithm::DepthFirst) => return Ok(Start::DepthFirstToTheEnd),
        Some(_) => return Ok(Start::Sweeps),
        None if is_local(tuning, facts, states.as_stored())? => {
            return Ok(Start::DepthFirstToTheEnd);
        }
        None => {}
    }
    // Copying a large relation into the table costs several sweeps, so it waits for a second use.
    let is_first_use =
        relation.as_stored().is_some_and(|stored| !stored.used_as_relation.swap(true, Relaxed));
    let is_small = |f: &Handle| f.stored_nodes() <= tuning.flat_nodes;
    let is_worthwhile = is_small(states) && (is_small(relation) || !is_first_use);
    Ok(if is_worthwhile { Start::DepthFirst } else { Start::Sweeps })
}

/// The version of the paper's algorithm that computes the images, if one does.
pub(super) fn paper_version(algorithm: Algorithm, tuning: &Tuning) -> Option<Version> {
    match (algorithm, tuning.image_algorithm) {
        (Algorithm::Paper(version), _) => Some(version),
        (_, Some(ImageAlgorithm::AndThenExists)) => Some(Version::Shift),
        _ => None,
    }
}

/// Append comes first under a local relation, since it visits only the levels of the relation.
pub(super) fn image_strategies(
    core: &Core,
    relation: RelationFacts,
    states: &Stored,
) -> Outcome<&'static [Strategy]> {
    use Strategy::{Append, Nested, Sets};
    Ok(match core.tuning.image_algorithm {
        _ if paper_version(core.algorithm, &core.tuning).is_some() => &[Nested],
        Some(ImageAlgorithm::Append) => &[Append],
        Some(_) => exists_strategies(core),
        None if is_local(&core.tuning, relation, Some(states))? => &[Append, Sets, Nested],
        None => &[Sets, Append, Nested],
    })
}

pub(super) fn exists_strategies(core: &Core) -> &'static [Strategy] {
    use ImageAlgorithm::{CachedOrs, NestedSweeping, Stages, Subsets};
    match core.tuning.image_algorithm {
        _ if paper_version(core.algorithm, &core.tuning).is_some() => &[Strategy::Nested],
        Some(NestedSweeping) => &[Strategy::Nested],
        Some(Subsets | Stages | CachedOrs) => &[Strategy::Sets],
        _ => &[Strategy::Sets, Strategy::Nested],
    }
}

/// The patience of a product that is meant for the subset construction: see [`Tuning::patience`].
///
/// The subset construction needs every arc to pass through every level. Once arcs have waited in
/// buckets, only nested sweeping can go on, and that takes a sweep for each of the
/// `quantified_levels`. So the product puts up with as many more passes.
pub(super) fn patience(
    tuning: &Tuning,
    quantification: Quantification,
    quantified_levels: u64,
) -> u64 {
    match quantification {
        Quantification::Variables(_) => tuning.patience * (quantified_levels + 1),
        Quantification::Image(..) => NO_BUCKETS,
    }
}

/// Whether nested sweeping should start again from `pairs` if the subset construction is cut. It is
/// faster than the stages if few variables are quantified.
pub(super) fn nests_after_cut<W>(
    tuning: &Tuning,
    quantification: Quantification,
    pairs: &Unreduced<W>,
) -> bool {
    if matches!(quantification, Quantification::Image(..)) || tuning.image_algorithm.is_some() {
        return false;
    }
    // Each quantified level starts an inner sweep, which rewrites all the nodes below it.
    let (mut quantified_above, mut rewritten) = (0, 0);
    for level in &pairs.levels {
        rewritten += quantified_above * level.tags.len();
        quantified_above += u64::from(level.var.is_none());
    }
    rewritten < tuning.stages.most_nested_passes * pairs.node_count()
}

/// A test that is given each level of the subset construction in turn, and says whether to cut it
/// there. The product has so many `nodes`.
pub(super) fn first_cut(
    tuning: &Tuning,
    nodes: u64,
    nests_after_cut: bool,
) -> impl FnMut(LevelSize) -> bool {
    let mut forecast = Forecast::new(nodes);
    move |level| match tuning.image_algorithm {
        Some(ImageAlgorithm::Subsets) => false,
        Some(ImageAlgorithm::Stages | ImageAlgorithm::CachedOrs) => true,
        _ => forecast.is_too_much(&tuning.stages, level, nests_after_cut),
    }
}

/// Whether so much memory is free for a product of so many `nodes` that every level can probably
/// keep its cache of ORs.
pub(super) fn is_plentiful(context: &Context, nodes: u64) -> bool {
    let needed = nodes.saturating_mul(context.tuning.stages.plentiful_bytes_per_node);
    needed <= context.store.available() as u64
}

/// The bytes that the cached ORs may take for a product of so many `nodes`, or `None` if the stages
/// take over at once.
pub(super) fn cache_bytes(context: &Context, nodes: u64) -> Option<usize> {
    let tuning = context.tuning;
    let is_chosen = match tuning.image_algorithm {
        Some(forced) => forced == ImageAlgorithm::CachedOrs,
        None => context.threads <= MOST_THREADS_FOR_CACHED_ORS || is_plentiful(context, nodes),
    };
    let bytes = context.store.available() / 8 * CACHE_EIGHTHS_OF_FREE_MEMORY;
    Some(bytes.min(tuning.stages.most_cache_bytes)).filter(|&bytes| is_chosen && bytes > 0)
}
