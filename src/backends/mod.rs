//! The backends, and how a user names them.

mod list;
mod select;

pub use list::{DEFAULT, Entry, Kind, LIST, Workload, dispatch};
pub use select::{find, is_peer, select, split_setup};
