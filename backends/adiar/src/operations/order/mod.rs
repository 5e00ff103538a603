//! Changing the order of a whole engine, and running operations in an order that may change.
//!
//! A change first builds every live BDD in the new order, beside the old ones. Only then does it
//! switch to them, in a step that cannot fail. So an error leaves the order as it was.

mod automatic;
mod change;
mod current;
mod images;
mod layout;
mod sift;

pub(crate) use automatic::{make, reorder_if_due};
#[cfg(test)]
pub(crate) use change::evict_all;
pub(crate) use change::set_order;
pub(crate) use current::{by_level, by_number, current, current_list, read, translated};
pub(crate) use images::{keep_pairs, unpaired_image};
pub(crate) use sift::sift;
