//! One file or folder for each operation, with its algorithms for all three tiers.
//!
//! An operation that makes a BDD implements [`Operation`](crate::tiers::Operation), and one that
//! only reads a BDD implements [`Query`](crate::tiers::Query). Equality, reordering and
//! reachability have several operands and results of their own kinds, and are plain functions.

mod apply;
mod branch;
mod complement;
mod count;
mod equals;
mod fingerprint;
mod fold;
pub(crate) mod forest;
mod intersects;
mod ite;
pub(crate) mod order;
mod paths;
mod quantification;
mod reachable;
mod reorder;
mod restrict;
mod simplify;
pub(crate) mod substitution;
mod support;
mod walk;
mod weighted;

pub(crate) use apply::Apply;
pub(crate) use branch::{branch, top_var};
pub(crate) use complement::{Complemented, complemented};
pub(crate) use count::{Count, count_by_variable};
pub(crate) use equals::equals;
pub(crate) use fingerprint::fingerprint;
pub(crate) use intersects::intersects;
pub(crate) use ite::Ite;
pub(crate) use paths::{Sampler, cheapest, sample};
pub(crate) use quantification::{AndExists, RelationalProduct};
pub(crate) use reachable::{OrderFollower, Search, Transition};
pub(crate) use reorder::reorder;
pub(crate) use restrict::Restrict;
pub(crate) use simplify::Simplify;
pub(crate) use support::support_cube;
pub(crate) use walk::{first_path, least_solution, walk};
pub(crate) use weighted::weighted_count;
