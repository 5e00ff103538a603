//! Existential quantification, and the relational products Next and Prev, on all three tiers.

mod and_exists;
mod cached_nesting;
mod cached_ors;
mod child_sets;
mod growth;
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
