//! The records of `bench`'s runs: how they are stored, which of them must agree, and their
//! statistics.
//!
//! `bench`, its reports and the manual's figures share this crate. The files that it reads and
//! writes are promised to users, and its Rust API is not. It knows tasks and backends by name only,
//! so adding a peer to a build does not compile it again.

pub mod agreement;
mod attractor_file;
mod attractor_table;
mod cell;
mod contender;
pub mod csv;
mod identity;
mod key;
mod lead;
pub mod locking;
mod machine;
pub mod manifest;
mod names;
pub mod numbers;
mod record;
pub mod runs;
pub mod summary;
pub mod units;
pub mod whole;
mod witness_path;

pub use attractor_file::AttractorFile;
pub use attractor_table::{AttractorTable, ListedAttractor};
pub use cell::{Cell, Cells};
pub use contender::{CPP_ADIAR, Contender, DEFAULT_BACKEND};
pub use identity::{BUILT_IN_PAIR, Identity, Instance, size_in_name};
pub use key::{Key, Object, Role};
pub use lead::Lead;
pub use machine::Machine;
pub use manifest::Manifest;
pub use names::{RELATION, VERSIONS};
pub use record::{NOT_RUN, Record, Status};
pub use witness_path::WitnessPath;
