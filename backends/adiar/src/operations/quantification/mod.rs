//! Existential quantification, and the relational products Next and Prev, on all three tiers.
//!
//! Both pair the nodes of two BDDs, and then have to compute many ORs. There are seven algorithms
//! for that. [`ImageAlgorithm`](crate::tuning::ImageAlgorithm) names them, and [`choice`] chooses.
//!
//! | Algorithm | Module |
//! |---|---|
//! | `DepthFirst` | [`image`] for Next and Prev, and [`and_exists`] for Exists |
//! | `Append` | [`append`], for Next and Prev only |
//! | `Subsets` | [`subsets`] |
//! | `Stages` | [`stages`] |
//! | `CachedOrs` | [`cached_nesting`] and [`cached_ors`] |
//! | `NestedSweeping` | [`nested_sweeping`] |
//! | `AndThenExists` | [`paper`], for Next and Prev only |

mod and_exists;
mod append;
mod cached_levels;
mod cached_nesting;
mod cached_ors;
mod child_sets;
mod choice;
mod cuts;
mod image;
mod nested_sweeping;
mod paper;
mod stages;
mod subsets;
mod sweeps;
mod tables;

pub(crate) use and_exists::AndExists;
pub(crate) use image::RelationalProduct;
pub(super) use image::is_uncached;
